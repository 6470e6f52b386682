# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the counters of running blocks, and tells what they did lately."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from .air_python import (base_station, frame_decoder, framer, packet_decoder, payload_decoder,
                         scheduler, user_terminal)
from .gsfim_python import error_counter

COUNTING_BLOCKS = (error_counter, user_terminal, frame_decoder, payload_decoder, packet_decoder,
                   base_station, framer, scheduler)


@dataclass(frozen=True)
class Totals:
    """Since the start. A trial is a bit or a packet, and a sender has none."""

    bits: int
    trials: int = 0
    errors: int = 0
    status: str = ""


@dataclass(frozen=True)
class Reading:
    """Error rates are None where nothing was counted."""

    bits_per_second: float
    recent_error_rate: float | None
    total_error_rate: float | None
    status: str


class RunningCounts:
    """One user's counters. `error_name` says what its error rate is, if it has one."""

    def __init__(self, totals: Callable[[], Totals], error_name: str, window: float) -> None:
        self.error_name = error_name
        self._totals = totals
        self._window = window
        self._past: deque[tuple[float, Totals]] = deque()

    def read(self, now: float) -> Reading:
        """Compares with the last reading that is a whole window old, or else with the first."""
        new = self._totals()
        if self._past and new.bits < self._past[-1][1].bits:  # the counter was reset
            self._past.clear()
        self._past.append((now, new))
        while len(self._past) > 1 and self._past[1][0] <= now - self._window:
            self._past.popleft()
        then, old = self._past[0]
        return Reading(_ratio(new.bits - old.bits, now - then) or 0,
                       _ratio(new.errors - old.errors, new.trials - old.trials),
                       _ratio(new.errors, new.trials), new.status)


def running_counts(block: object, window: float) -> list[RunningCounts]:
    """One for each user that the block counts for."""
    if isinstance(block, error_counter):
        return [RunningCounts(partial(_bit_totals, block), "BER", window)]
    if isinstance(block, user_terminal):
        block = block.decoder()
    if isinstance(block, (frame_decoder, payload_decoder, packet_decoder)):
        return [RunningCounts(partial(_packet_totals, block), "PER", window)]
    if isinstance(block, base_station):
        block = block.framer()
    if isinstance(block, (framer, scheduler)):
        return [RunningCounts(partial(_sent_totals, block, user), "", window)
                for user in range(len(block.counts()["users"]))]
    raise TypeError(f"a link meter reads {', '.join(kind.__name__ for kind in COUNTING_BLOCKS)}; "
                    f"got {type(block).__name__}.")


def mcs_name(facts: dict[str, Any]) -> str:
    """Of a user's service or of a measurement, such as '64-QAM cc-3/4'; empty before a payload."""
    order = facts["order"]
    constellation = {1: "index only", 2: "BPSK", 4: "QPSK"}.get(order, f"{order}-QAM")
    return f"{constellation} {facts['code']}" if order else ""


def _bit_totals(counter: error_counter) -> Totals:
    errors, bits = counter.bit_errors(), counter.bits()
    return Totals(bits, bits, errors)


def _packet_totals(decoder: frame_decoder | payload_decoder | packet_decoder) -> Totals:
    counts: dict[str, Any] = decoder.counts()
    status = ""
    if not isinstance(decoder, packet_decoder):
        measured = decoder.last_measurement()
        status = (f"SNR {measured['snr_db']:.1f} dB, {mcs_name(measured)}".removesuffix(", ")
                  if measured else "searching")
    return Totals(8 * counts["bytes"], counts["packets"] + counts["lost_packets"],
                  counts["lost_packets"], status)


def _sent_totals(sender: framer | scheduler, user: int) -> Totals:
    service = sender.counts()["users"][user]
    status = f"served, {mcs_name(service)}" if service["is_served"] else "not served"
    return Totals(8 * service["bytes"], status=status.removesuffix(", "))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None
