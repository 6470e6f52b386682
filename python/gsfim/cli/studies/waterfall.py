# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the lowest SNR at which a coded link loses few packets, from few frames."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import partial

from ... import error_counts, error_rate_simulator
from ..interrupts import interruptible
from ..settings.simulation import Simulation

LOSS = 0.1  # the share of packets that 3GPP's link adaptation aims at


@dataclass(frozen=True)
class Search:
    snrs_db: list[float]  # rising
    frames: int  # that an SNR must pass


class Waterfall:
    """SNRs are places in the search's list. Each sees the same frames, whatever the threads."""

    def __init__(self, scenario: Simulation, code: str, detector: str, search: Search,
                 threads: int) -> None:
        self.search, self.threads = search, threads
        self.users = scenario.config.users
        self.simulator = error_rate_simulator(
            scenario.channel, scenario.asked_detector.replace(name=detector), threads, code=code)
        self.losses: dict[int, list[int]] = {}

    def lost(self, place: int, frame: int) -> int:
        """The packets of one frame. Frames are asked for in order."""
        known = self.losses.setdefault(place, [])
        if frame == len(known):
            count = min(self.threads, self.search.frames - frame) if frame else 1
            counts: list[list[error_counts]] = interruptible(
                partial(self.simulator.run, frame, count, [self.search.snrs_db[place]]))
            known += [row[0].packet_errors for row in counts]
        return known[frame]

    def has_a_chance(self, place: int) -> bool:
        """Whether any packet of the first frame arrives."""
        return self.lost(place, 0) < self.users

    def passes(self, place: int) -> bool:
        allowed = LOSS * self.users * self.search.frames
        for frame in range(self.search.frames):
            if (allowed := allowed - self.lost(place, frame)) < -1e-9:
                return False
        return True

    def lowest(self, first: int, end: int) -> int | None:
        """The lowest place from `first` that passes, if one does before `end`.

        One frame finds the waterfall. The climb from there is cheap, as failures end early.
        """
        if first >= end or not self.has_a_chance(end - 1):
            return None
        start = bisect_left(range(end), True, first, end - 1, key=self.has_a_chance)
        return next((place for place in range(start, end) if self.passes(place)), None)
