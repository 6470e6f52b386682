# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the points of an error-rate sweep until each has enough."""

import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from functools import partial
from typing import Any

from .. import error_counts, error_rate_simulator
from .report import ratio
from .scenario import Scenario
from .waiting import interruptible

# A point does not end on the errors of a few fades, however many they are.
MIN_FADING_FRAMES = 20
SECONDS_PER_STEP = 0.3


@dataclass
class Point:
    snr_db: float
    frames: int = 0
    subblocks: int = 0
    subblock_errors: int = 0
    bits: int = 0
    bit_errors: int = 0
    budget_hits: int = 0
    packets: int = 0
    packet_errors: int = 0
    missed_frames: int = 0

    def add_frame(self, counts: error_counts) -> None:
        self.frames += 1
        for field in fields(self)[2:]:
            setattr(self, field.name, getattr(self, field.name) + getattr(counts, field.name))

    def as_dict(self) -> dict[str, Any]:
        return {"snr_db": self.snr_db, "ber": ratio(self.bit_errors, self.bits),
                "subblock_error_rate": ratio(self.subblock_errors, self.subblocks),
                "packet_error_rate": ratio(self.packet_errors, self.packets), **asdict(self)}


class Sweep:
    """Frames are counted in order, so the result is the same for any number of jobs."""

    def __init__(self, scenario: Scenario, jobs: int) -> None:
        self.errors: int = scenario.given.get("errors", 400)
        self.max_subblocks: int = scenario.given.get("max_subblocks", 2_000_000)
        self.min_frames = 1 if scenario.channel.profile == "iid" else MIN_FADING_FRAMES
        self.points = [Point(snr_db) for snr_db in scenario.snrs_db]
        self.jobs = jobs
        self.is_coded = scenario.code != "none"
        self.report_age: float = scenario.given.get("report_age", 0.0)
        if self.report_age and not scenario.is_estimated:
            raise ValueError("--report-age needs --csi estimated.")
        self.simulator = error_rate_simulator(
            scenario.channel, scenario.detector, jobs, code=scenario.code, soft=scenario.is_soft,
            estimated=scenario.is_estimated, report_age=self.report_age)

    def progress(self, point: Point) -> float:
        """From 0 to 1, which is done."""
        errors = point.packet_errors if self.is_coded else point.subblock_errors
        by_errors = min(errors / self.errors, point.frames / self.min_frames)
        return min(1.0, max(by_errors, point.subblocks / self.max_subblocks))

    def steps(self) -> Iterator[None]:
        """Works for a moment between yields. Points that are level share their frames."""
        frames = self.jobs
        while running := [point for point in self.points if self.progress(point) < 1]:
            first = min(point.frames for point in running)
            level = [point for point in running if point.frames == first]
            ahead = [point.frames - first for point in running if point.frames > first]
            start = time.perf_counter()
            results = interruptible(partial(
                self.simulator.run, first, min([frames, *ahead]),
                [point.snr_db for point in level], self.max_subblocks))
            for frame in results:
                for point, counts in zip(level, frame):
                    if self.progress(point) < 1:
                        point.add_frame(counts)
            if time.perf_counter() - start < SECONDS_PER_STEP / 2 and frames < 1 << 16:
                frames *= 2
            yield
