# SPDX-License-Identifier: GPL-3.0-or-later
"""Gathers points into curves, and labels those by the settings in which they differ."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from ..settings.scenario_options import KEYS, find_option
from ..studies.stored_settings import as_cell, defaults
from ..tables.table import Cells
from .samples import LEVELS, Sample

MAX_SERIES = 256
# With more differences than this, a label names only those that it needs.
MAX_DIFFERENCES = 4
LEVEL_NAMES = {"snr_db": "SNR", "ebn0_db": "Eb/N0"}
UNITS = {"DEG": "degrees", "HZ": "Hz", "DB": "dB", "NS": "ns", "SECONDS": "s"}


@dataclass
class Series:
    label: str
    settings: Cells
    panel: str = ""
    points: dict[float, Sample] = field(default_factory=dict)  # by their x

    def add(self, x: float, sample: Sample) -> None:
        """Two runs of one point have counted the same frames, so the longer one stands."""
        def length(one: Sample) -> tuple[int, bool]:
            return one.figures.get("subblocks") or 0, one.figures.get("decoded_ber") is not None

        self.points[x] = max(self.points.get(x, sample), sample, key=length)

    @property
    def first(self) -> Sample:
        return next(iter(self.points.values()))


def flag_of(column: str) -> str:
    return KEYS[column].flag if column in KEYS else column.replace("_", "-")


def column_of(key: str) -> str:
    """Of an option, or of 'Eb/N0'."""
    return find_option(key.replace("/", "")).field


def axis_label(column: str) -> str:
    unit = UNITS.get(KEYS[column].metavar) if column in KEYS else None
    return LEVEL_NAMES.get(column, flag_of(column)) + f" ({unit})" * bool(unit)


def number_in(sample: Sample, column: str) -> float | None:
    value = (sample.figures if column in LEVELS else sample.settings).get(column)
    if isinstance(value, list) and len(value) == 1:  # one value for all users
        value = value[0]
    return value if type(value) in (int, float) else None


def usual_axis(samples: list[Sample]) -> str:
    """The SNR, unless there is only one, and a setting that is a number varies."""
    if all(len({number_in(sample, level) for sample in samples} - {None}) != 1 for level in LEVELS):
        return "snr_db"
    return next((column for column in reversed(defaults())
                 if len({number_in(sample, column) for sample in samples} - {None}) > 1
                 and not all(column in sample.at_default for sample in samples)), "snr_db")


def describe(column: str, setting: Any) -> str:
    if column in LEVELS:
        return f"{LEVEL_NAMES[column]} {setting:g} dB" if setting is not None else ""
    if column == "detector":
        return str(setting)
    if isinstance(setting, bool):
        return "no-" * (not setting) + flag_of(column)
    if setting is None or setting == []:
        return ""
    return f"{flag_of(column)} " + (f"{setting:.7g}" if isinstance(setting, float)
                                    else as_cell(setting))


def without_setting(label: str, column: str) -> str:
    return ", ".join(part for part in label.split(", ")
                     if not part.startswith(f"{flag_of(column)} "))


def own_label(sample: Sample, x: str) -> str:
    """Empty if a sweep has made it, from settings that the columns have too."""
    flags = {*map(flag_of, sample.settings)}
    is_made = all(part == sample.settings.get("detector")
                  or (part.count(" ") == 1 and part.split(" ")[0] in flags)
                  for part in sample.label.split(", "))
    return "" if is_made else without_setting(sample.label, x)


def telling_columns(series: list[Series]) -> list[str]:
    """Those in which they differ. A column that theory lacks is no difference."""
    columns = [column for column in (*defaults(), *LEVELS)
               if len({repr(one.settings[column]) for one in series if column in one.settings}) > 1]
    if len(columns) <= MAX_DIFFERENCES:
        return columns

    def kinds(chosen: list[str]) -> int:
        return len({repr([one.first.is_theory, *map(one.settings.get, chosen)]) for one in series})

    needed: list[str] = []
    while kinds(needed) < kinds(columns):
        needed.append(max(columns, key=lambda column: kinds([*needed, column])))
    return [column for column in columns if column in needed]


def name_all(series: list[Series]) -> None:
    """A label of the user's own grows only where several curves have it."""
    labels = [one.label for one in series]
    for label, count in Counter(labels).items():
        alike = [one for one, own in zip(series, labels) if own == label]
        columns = telling_columns(alike if label else series) if count > 1 or not label else []
        for one in alike:
            # A default is named where the same detector has also run with another value.
            tuned = {column: one.first.settings[column] for column in columns
                     if column in one.first.at_default and any(
                         other.settings.get("detector") == one.settings["detector"]
                         and other.settings[column] is not None for other in alike)}
            parts = [describe(column, tuned.get(column, one.settings[column]))
                     for column in columns if column in one.settings]
            one.label = ", ".join(filter(None, [label, *parts]))


def gather(samples: list[Sample], x: str) -> list[Series]:
    """Rows with the same settings are one curve, unless the user has labelled them apart."""
    level = min(LEVELS, key=lambda name: (
        any(sample.figures.get(name) is None for sample in samples),
        len({sample.figures.get(name) for sample in samples})))
    groups: dict[str, tuple[Cells, list[tuple[str, float, Sample]]]] = {}
    for sample in samples:
        if (place := number_in(sample, x)) is not None:
            settings = {name: value for name, value in sample.identity.items() if name != x}
            settings |= {} if x in LEVELS else {level: sample.figures.get(level)}
            _, members = groups.setdefault(repr((sample.is_theory, settings)), (settings, []))
            members.append((own_label(sample, x), place, sample))
    series: list[Series] = []
    for settings, members in groups.values():
        usual = next((label for label, _, _ in members if label), "")
        by_label: dict[str, Series] = {}
        for label, place, sample in members:
            by_label.setdefault(label or usual, Series(label or usual, settings)).add(place, sample)
        series += by_label.values()
    if len(series) > MAX_SERIES:
        raise ValueError(f"a plot may have up to {MAX_SERIES} curves; this one has {len(series)}.")
    name_all(series)
    return series
