# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a USRP's clock from the host's, for a framer or a scheduler to follow."""

import time
from typing import Any, NamedTuple

ATTEMPTS = 5  # of which the quickest counts, since the host may be held up during any one
FIRST_SPAN = 0.05  # seconds between the two readings that first give the clock's speed
SAME_SPEED = 0.2  # real clocks differ by ppm, and the rest of this is the readings' error


class Reading(NamedTuple):
    round_trip: float
    asked_at: float  # by the host's clock
    radio_time: float


class RadioClock:
    """`radio` is gr-uhd's sink or source, whose time has been set.

    `speed` is the radio's seconds in one of the host's: 1, but for a simulated radio that has
    been slowed down.
    """

    def __init__(self, radio: Any) -> None:
        self.radio = radio
        self.speed = 1.0
        self.first = self.last = self.read()
        time.sleep(FIRST_SPAN)
        self.renew()

    def read(self) -> Reading:
        def attempt() -> Reading:
            asked_at = time.monotonic()
            radio_time = self.radio.get_time_now(0).get_real_secs()
            return Reading(time.monotonic() - asked_at, asked_at, radio_time)

        return min(attempt() for _ in range(ATTEMPTS))

    def renew(self) -> None:
        self.last = self.read()
        speed = ((self.last.radio_time - self.first.radio_time)
                 / (self.last.asked_at - self.first.asked_at))
        self.speed = speed if 0 < speed < 1 - SAME_SPEED else 1.0

    def now(self) -> float:
        """It errs ahead, by less than a round trip, which makes no frame late."""
        return self.last.radio_time + self.speed * (time.monotonic() - self.last.asked_at)

    def pace(self, framer: Any, lead: float, max_lead: float = 0) -> None:
        """Call this before the flowgraph starts, and then about once a second."""
        self.renew()
        framer.set_time(self.now(), lead, max_lead=max_lead, speed=self.speed)
