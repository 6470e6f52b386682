# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's CSV file, which is also its checkpoint.

Every row has all the settings, so that rows from several files can be put together.
"""

import csv
import io
import os
from typing import Any

from ... import __version__
from ...points import COUNTS, Point, as_rows
from ..files.output_file import has_content, is_stream
from ..files.output_set import require_writable
from ..files.text_files import as_text_cell, decode, write_csv
from ..settings import values
from ..settings.simulation import Simulation
from ..settings.variations import Variation
from .study import Curve

FORMAT_VERSION = 1
MAX_BYTES = 1 << 26
# A file with these counts alone has no intervals.
PLAIN_COUNTS = ("frames", "subblocks", "subblock_errors", "bits", "bit_errors", "budget_hits")


def as_cell(value: Any) -> str:
    if isinstance(value, list) and not all(isinstance(row, list) for row in value):
        return " ".join(map(str, value))
    if isinstance(value, list):
        return ";".join(" ".join(map(str, row)) for row in value)
    return str(value).lower()


def settings_of(curve: Curve) -> dict[str, str]:
    """All that the counts depend on."""
    scenario = curve.scenario
    detector = scenario.detector.as_dict()
    del detector["threads"]
    settings = {"detector": detector.pop("name"), "channel": scenario.channel.profile,
                "seed": scenario.channel.seed, **scenario.config.as_dict(), **detector,
                **scenario.channel_options(), **scenario.coding(), **curve.limits(),
                "format_version": FORMAT_VERSION}
    return {name: as_cell(value) for name, value in settings.items()}


def same_cell(found: str, wanted: str) -> bool:
    """A spreadsheet saves 2.0 as 2, and true as TRUE."""
    try:
        return found == wanted or values.exact(found) == values.exact(wanted)
    except ValueError:
        return found.strip().lower() == wanted


def read_rows(path: str) -> list[dict[str, str]]:
    """A column that the file lacks has its default."""
    if os.path.getsize(path) > MAX_BYTES:
        raise ValueError("it is too large to be a sweep's results")
    with open(path, "rb") as file:
        text = decode(file.read()).lstrip("\ufeff")
    reader = csv.DictReader(io.StringIO(text, newline=None), restval="")
    if not {"format_version", "detector", "snr_db", *PLAIN_COUNTS} <= set(reader.fieldnames or []):
        raise ValueError("it is not a sweep's results")
    defaults = settings_of(Curve(Variation(), Simulation({}, [0]))) | dict.fromkeys(COUNTS, "0")
    return [defaults | row for row in reader if any(row.values())]


def point_of(row: dict[str, str]) -> Point:
    point = Point(values.number(row["snr_db"]), {name: values.whole(row[name]) for name in COUNTS})
    if not point.is_possible():
        raise ValueError(f"it holds impossible counts at {point.snr_db:g} dB")
    return point


def stored_detectors(path: str) -> set[str]:
    try:
        return {row["detector"].strip().lower() for row in read_rows(path)}
    except (ValueError, csv.Error, OSError):
        return set()  # ResultsFile names the fault


class ResultsFile:
    def __init__(self, path: str, curves: list[Curve]) -> None:
        require_writable(path)
        self.path = path
        self.curves = curves
        self.settings = [settings_of(curve) for curve in curves]
        self.other_points: list[list[Point]] = [[] for _ in curves]
        self.is_stream = is_stream(path)

    def resume(self) -> None:
        """Takes up the file's counts. Its other SNRs are kept."""
        if not has_content(self.path):
            return
        stored: list[dict[float, Point]] = [{} for _ in self.curves]
        try:
            for row in read_rows(self.path):
                point = point_of(row)
                stored[self.curve_of(row)][point.snr_db] = point
        except (ValueError, csv.Error) as error:
            raise ValueError(f"{self.path} is in the way: {error}. Choose another "
                             "--output, or add --overwrite.") from None
        for curve, points, others in zip(self.curves, stored, self.other_points):
            for place, blank in enumerate(curve.sweep.points):
                point = points.pop(blank.snr_db, blank)
                # Plain counts cannot be added to, but starting again ends on the same ones.
                if point["clusters"] or curve.sweep.progress(point) == 1:
                    curve.sweep.points[place] = point
            others += points.values()

    def curve_of(self, row: dict[str, str]) -> int:
        for number, settings in enumerate(self.settings):
            if all(same_cell(row[name], wanted) for name, wanted in settings.items()):
                return number
        name, wanted = min(([item for item in settings.items()
                             if not same_cell(row[item[0]], item[1])]
                            for settings in self.settings), key=len)[0]
        raise ValueError(f"it was made with {name} {row[name]!r:.40}, not {wanted!r:.40}")

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for curve, settings, others in zip(self.curves, self.settings, self.other_points):
            wanted = {point.snr_db for point in curve.sweep.wanted()}
            own = [p for p in curve.sweep.points if p["frames"] or p.snr_db in wanted]
            points = sorted(own + others, key=lambda point: point.snr_db)
            rows += [{"curve": as_text_cell(curve.label), **row,
                      "complete": as_cell(curve.sweep.progress(point) == 1), **settings,
                      "package_version": __version__}
                     for point, row in zip(points, as_rows(points))]
        return rows

    def save(self) -> None:
        write_csv(self.path, self.rows())
