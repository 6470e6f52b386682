# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's CSV file, which is also its checkpoint.

Every row has all the settings, so that rows from several files can be put together.
"""

import argparse
import csv
import dataclasses
import io
import os
from typing import Any

from .. import __version__
from . import values
from .scenario import Scenario
from .sweep import Point, Sweep
from .text_files import decode

FORMAT_VERSION = 1
MAX_BYTES = 1 << 26
# A file without these has counted no packets.
PACKET_COLUMNS = {"packet_error_rate", "packets", "packet_errors", "missed_frames"}


def as_cell(value: Any) -> str:
    if isinstance(value, list) and not all(isinstance(row, list) for row in value):
        return " ".join(map(str, value))
    if isinstance(value, list):
        return ";".join(" ".join(map(str, row)) for row in value)
    return str(value).lower()


def settings_of(scenario: Scenario, sweep: Sweep) -> dict[str, str]:
    """All that the counts depend on."""
    detector = scenario.detector.as_dict()
    del detector["threads"]
    settings = {"detector": detector.pop("name"), "channel": scenario.channel.profile,
                "seed": scenario.channel.seed, **scenario.config.as_dict(), **detector,
                **scenario.channel_options(), **scenario.coding(),
                "report_age": sweep.report_age,
                "stop_at_errors": sweep.errors, "max_subblocks": sweep.max_subblocks,
                "format_version": FORMAT_VERSION}
    return {name: as_cell(value) for name, value in settings.items()}


def default_settings(detector: str) -> dict[str, str]:
    """What a file from before a setting existed was made with."""
    scenario = Scenario(argparse.Namespace(scenario=None, name=detector), default_snrs=[0])
    return settings_of(scenario, Sweep(scenario, jobs=1))


def require_writable(path: str) -> None:
    """Before the work, rather than after it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or not os.path.basename(path):
        raise ValueError(f"cannot write '{path}': give a file's name, not a folder's.")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise ValueError(f"cannot write {path}: its folder is missing, or is not yours.")


class ResultsFile:
    def __init__(self, path: str, scenario: Scenario, sweep: Sweep) -> None:
        require_writable(path)
        self.path = path
        self.settings = settings_of(scenario, sweep)
        self.sweep = sweep
        self.other_points: list[Point] = []
        self.is_stream = os.path.exists(path) and not os.path.isfile(path)

    def resume(self) -> None:
        """Takes up the file's counts. Its other SNRs are kept."""
        if not os.path.isfile(self.path) or os.path.getsize(self.path) == 0:
            return
        try:
            stored = {point.snr_db: point for point in self.read()}
        except (ValueError, csv.Error) as error:
            raise ValueError(f"{self.path} is in the way: {error}. Choose another "
                             "--output, or add --overwrite.") from None
        self.sweep.points = [stored.pop(p.snr_db, p) for p in self.sweep.points]
        self.other_points = list(stored.values())

    def read(self) -> list[Point]:
        if os.path.getsize(self.path) > MAX_BYTES:
            raise ValueError("it is too large to be a sweep's results")
        with open(self.path, "rb") as file:
            text = decode(file.read()).lstrip("\ufeff")
        reader = csv.DictReader(io.StringIO(text, newline=None), restval="")
        columns = set(reader.fieldnames or [])
        if not {"format_version", "detector", *Point(0).as_dict()} - PACKET_COLUMNS <= columns:
            raise ValueError("it is not a sweep's results")
        is_whole = columns >= set(self.settings)
        defaults = {} if is_whole else default_settings(self.settings["detector"])
        return [self.point_of(defaults | row) for row in reader if any(row.values())]

    def point_of(self, row: dict[str, str]) -> Point:
        for name, wanted in self.settings.items():
            if not same_cell(found := row.get(name, ""), wanted):
                raise ValueError(f"it was made with {name} {found!r:.40}, not {wanted!r:.40}")
        counts = [values.whole(row.get(field.name, "0"))
                  for field in dataclasses.fields(Point)[1:]]
        if min(counts) < 0:
            raise ValueError("it holds a negative count")
        return Point(values.number(row["snr_db"]), *counts)

    def save(self) -> None:
        """Replaces the file in one step, so that a kill leaves a whole one."""
        points = sorted(self.sweep.points + self.other_points, key=lambda p: p.snr_db)
        rows = [{**point.as_dict(), "complete": as_cell(self.sweep.progress(point) >= 1),
                 **self.settings, "package_version": __version__} for point in points]
        target = os.path.realpath(self.path)
        draft = self.path if self.is_stream else f"{target}.{os.getpid()}.part"
        try:
            with open(draft, "w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
            if not self.is_stream:
                os.replace(draft, target)
        except OSError as error:
            if not self.is_stream and os.path.exists(draft):
                os.remove(draft)
            raise OSError(error.errno, error.strerror, self.path) from None


def same_cell(found: str, wanted: str) -> bool:
    """A spreadsheet saves 2.0 as 2, and true as TRUE."""
    try:
        return values.exact(found) == values.exact(wanted)
    except ValueError:
        return found.strip().lower() == wanted
