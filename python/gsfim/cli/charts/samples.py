# SPDX-License-Identifier: GPL-3.0-or-later
"""The points to be plotted, from rows of results in a file or in memory."""

import contextlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any

from ... import detector_settings
from ...data_rate import DataRate
from ...points import RATES, as_rows
from ..settings.link_options import DETECTOR
from ..studies.stored_points import (StoredPoint, missing_columns, read_curves, read_figure,
                                     read_version, usual_columns)
from ..studies.stored_settings import LIMITS, defaults, read_setting
from ..tables import read_table
from ..tables.table import Cells, Row, as_text
from .measures import MEASURES, THEORY

LEVELS = ("snr_db", "ebn0_db")
FIGURES = (*LEVELS, *MEASURES, *(rate + end for rate in RATES for end in ("_low", "_high")))
TUNING = [option.field for option in DETECTOR if option.field not in ("name", "threads")]
NOT_OF_THEORY = ("detector", *TUNING, "csi", "fec", "soft", "adapt")

Warn = Callable[[str], None]


@dataclass
class Sample:
    figures: Cells
    settings: Cells
    label: str = ""
    at_default: Collection[str] = ()  # among the detector's parameters

    @property
    def is_theory(self) -> bool:
        return any(name in self.figures for name in THEORY)

    @property
    def is_coded(self) -> bool:
        return bool(self.settings.get("fec", "none") != "none")

    @property
    def identity(self) -> Cells:
        """A detector's defaults follow from it and the link, so they tell no curves apart."""
        return self.settings | dict.fromkeys(self.at_default)


def rounded(setting: Any) -> Any:
    """To the digits that a spreadsheet keeps, so that its copy is the same curve."""
    if isinstance(setting, list):
        return list(map(rounded, setting))
    return float(f"{setting:.7g}") if isinstance(setting, float) else setting


def settings_in(cells: Cells) -> Cells:
    return {name: rounded(cells[name]) for name in defaults()
            if name in cells and name not in LIMITS}


def default_tuning(settings: Cells, link: DataRate | None) -> list[str]:
    if link:
        with contextlib.suppress(ValueError, TypeError):
            usual = detector_settings(settings["detector"]).resolved(link.config).as_dict()
            return [name for name in TUNING if settings[name] == usual[name]]
    return []


def sample_of(row: Cells) -> Sample:
    """From a row in memory, which has its settings among its columns."""
    sample = Sample(row, settings_in(row), row.get("curve") or "")
    if sample.is_theory:
        sample.settings = {name: setting for name, setting in sample.settings.items()
                           if name not in NOT_OF_THEORY}
    return sample


def figures_in(row: Row) -> Cells:
    if not row.text("snr_db"):
        raise row.fault("snr_db", "the cell is empty")
    return {name: read_figure(row, name) for name in FIGURES if name in row.cells}


def without_counts(row: Row) -> Sample:
    """A row of theory, or of a sheet that has been cut down to some columns."""
    if "format_version" in row.cells:
        read_version(row)
    settings = {name: read_setting(row, name) for name in defaults() if name in row.cells}
    return sample_of(figures_in(row) | settings | {"curve": as_text(row.cells.get("curve"))})


def with_counts(curve: list[StoredPoint], warn: Warn) -> Iterator[Sample]:
    """The rates are worked out anew, since those in the file may have been rounded."""
    link = curve[0].link
    settings = settings_in(curve[0].settings)
    at_default = default_tuning(settings, link)
    rows = iter(as_rows([one.point for one in curve if not one.doubt], link) if link else [])
    for one in curve:
        yield Sample(figures_in(one.row) if one.doubt else next(rows), settings, one.label,
                     at_default)
    if doubts := [one.doubt for one in curve if one.doubt]:
        warn(f"{doubts[0]}, so the rates are drawn as the file has them.")


def read_samples(path: str, warn: Warn) -> list[Sample]:
    try:
        table = read_table(path, {*usual_columns(), *THEORY})
        if "search_checksum" in table.columns or not MEASURES.keys() & table.columns:
            raise ValueError("it has no results of 'gsfim ber' or 'gsfim theory'")
        rows = [row for row in table.rows if not table.is_note(row)]
        if bare := [row for row in table.rows if table.is_note(row) and row.has_snr()]:
            warn(f"row {bare[0].number} has no channel or detector, and is left out. "
                 "Put figures of your own in a file of their own.")
        if missing_columns(table):
            return list(map(without_counts, rows))
        return [sample for curve in read_curves(rows) for sample in with_counts(curve, warn)]
    except ValueError as error:
        raise ValueError(f"{path}: {str(error).rstrip('.')}.") from None
