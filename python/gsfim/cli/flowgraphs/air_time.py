# SPDX-License-Identifier: GPL-3.0-or-later
"""Averages what a framer does while it has bytes to send, from a look at every tick."""

from typing import Any


class AirTime:
    """The framer's own `air_share` also counts the waits at a run's start and end."""

    def __init__(self) -> None:
        self.last: tuple[int, float] | None = None  # samples in frames, and in all
        self.filled, self.passed = 0, 0.0
        self.age_sum, self.ages = 0.0, 0

    def look(self, counts: dict[str, Any], is_busy: bool, report_age: float | None) -> None:
        now = None
        if is_busy and counts["air_share"]:
            now = (counts["samples"], counts["samples"] / counts["air_share"])
        if now and self.last:
            self.filled += now[0] - self.last[0]
            self.passed += now[1] - self.last[1]
        self.last = now
        if is_busy and report_age is not None:
            self.age_sum += report_age
            self.ages += 1

    def figures(self) -> dict[str, float | None]:
        return {"busy_air_share": min(1, self.filled / self.passed) if self.passed else None,
                "mean_report_age": self.age_sum / self.ages if self.ages else None}
