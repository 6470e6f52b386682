# SPDX-License-Identifier: GPL-3.0-or-later
"""The points of an error-rate curve."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from .data_rate import DataRate
from .gsfim_python import error_counts, error_interval

COUNTS = ("frames", *error_counts.names)
# Each rate, and what it is a rate of.
RATES = {"ber": "bit", "subblock_error_rate": "subblock", "packet_error_rate": "packet",
         "index_ber": "index_bit", "symbol_ber": "symbol_bit", "decoded_ber": "decoded_bit"}
# Only a user's whole frame counts for these, and every frame is a cluster.
FRAME_UNITS = ("packet", "decoded_bit")
# With fewer, a point says little of the size of its bursts.
TELLING_SUBBLOCK_ERRORS = 30
TELLING_PACKET_ERRORS = 10


@dataclass
class Point:
    snr_db: float
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTS, 0))
    uncounted: frozenset[str] = frozenset()  # what an older file lacks, and so stays unknown
    cut_at: int | None = None  # an earlier run's limit on subblocks, if it fell inside a frame

    def __getitem__(self, name: str) -> int:
        if name in ("symbol_bits", "symbol_bit_errors"):
            whole = name.removeprefix("symbol_")
            return (self[whole] - self[f"index_{whole}"]) if self["clusters"] else 0
        return self.counts[name]

    def known(self, name: str) -> int | None:
        is_derived = name not in self.counts
        return None if ("clusters" if is_derived else name) in self.uncounted else self[name]

    def burst(self, unit: str) -> float:
        """How many errors come together, in the mean; 0 if there are none."""
        errors, squares = self[f"{unit}_errors"], self[f"{unit}_error_squares"]
        return max(1, squares / errors - errors / self.clusters(unit)) if squares else 0

    def clusters(self, unit: str) -> int:
        return self["frames" if unit in FRAME_UNITS else "clusters"]

    def impossible_count(self) -> str | None:
        """The name of one that no run could have counted."""
        for name, count in self.counts.items():
            if not 0 <= count < 1 << 62:
                return name
        for unit in RATES.values():
            errors, squares = self[f"{unit}_errors"], self[f"{unit}_error_squares"]
            if not 0 <= errors <= self[f"{unit}s"]:
                return f"{unit}_errors".replace("symbol", "index")
            if squares > (errors ** 2 if self.clusters(unit) else 0):
                return f"{unit}_error_squares"
        return None

    def rate(self, unit: str, least_burst: float) -> tuple[float | None, ...]:
        """With the ends of its interval. What was not counted is None."""
        trials, errors = self.known(f"{unit}s"), self.known(f"{unit}_errors")
        if trials is None or errors is None or not self["packets" if unit in FRAME_UNITS
                                                        else "bits"]:
            return None, None, None
        interval = error_interval(trials, errors, self.clusters(unit),
                                  self[f"{unit}_error_squares"],
                                  least_burst) if self["clusters"] else (None, None)
        return errors / trials if trials else 0.0, *interval

    def as_dict(self, link: DataRate, least_burst: Callable[[str], float]) -> dict[str, Any]:
        row: dict[str, Any] = {"snr_db": self.snr_db, "ebn0_db": link.ebn0_db(self.snr_db)}
        for rate, unit in RATES.items():
            row.update(zip((rate, f"{rate}_low", f"{rate}_high"),
                           self.rate(unit, least_burst(unit))))
        row |= link.goodput(self["packets"], self["packet_errors"], self.known("delivered_bytes"))
        return row | {name: self.known(name)
                      for name in (*COUNTS, "symbol_bits", "symbol_bit_errors")}


def as_rows(points: Iterable[Point], link: DataRate) -> list[dict[str, Any]]:
    """Their counts, rates and 95% intervals.

    Few errors say little of the size of their bursts, and none say nothing. Such a point
    takes it from the nearest lower SNR that has enough, where bursts are larger.
    """
    points = list(points)
    rising = sorted(points, key=lambda point: point.snr_db)
    with_errors = [point for point in rising if point["subblock_errors"] >= TELLING_SUBBLOCK_ERRORS]
    with_losses = [point for point in rising if point["packet_errors"] >= TELLING_PACKET_ERRORS
                   and "decoded_bits" not in point.uncounted]

    def least_burst(point: Point, unit: str) -> float:
        is_decoded = unit == "decoded_bit"
        if is_decoded and not link.is_coded:
            return least_burst(point, "bit")
        telling = with_losses if is_decoded else with_errors
        if place := bisect_right(telling, point.snr_db, key=lambda other: other.snr_db):
            return max(1, telling[place - 1].burst(unit))
        # Half the bits of a subblock may be wrong at once, or of a packet that fails to decode.
        half = point[f"{unit}s"] / max(1, point["packets" if is_decoded else "subblocks"]) / 2
        return (is_decoded and point.burst(unit)) or max(1, half)

    return [point.as_dict(link, partial(least_burst, point)) for point in points]
