# SPDX-License-Identifier: GPL-3.0-or-later
"""The base station on a USRP."""

import argparse
import contextlib
import os
import time
from typing import Any

from gnuradio import blocks, gr

from ..blocks.burst_events import BurstEvents
from ..blocks.chunk_source import ChunkSource
from ..settings.scenario import Scenario
from ..settings.stream_timing import StreamTiming
from .feedback import ReportListener
from .stations import Station
from .uhd_calls import radio_errors
from .usrp import Usrp

EVENT_DELAY = 0.3  # gr-uhd looks for a burst's events this late, by the host's clock


def ask_for_realtime(args: argparse.Namespace) -> str:
    """For the threads that start from now on. Whoever runs this under `nice` wants none."""
    if args.no_realtime or os.nice(0) > 0:
        return "not asked"
    return "granted" if gr.enable_realtime_scheduling() == gr.RT_OK else "refused"


class RadioStation(Station):
    """Its duration and its waits are in the radio's seconds."""

    def __init__(self, args: argparse.Namespace, scenario: Scenario, sources: list[ChunkSource],
                 has_feedback: bool) -> None:
        config = scenario.config
        timing = self.timing = StreamTiming(args, scenario, has_feedback)
        super().__init__(args, scenario, sources, **timing.frame_fields)
        if timing.is_timed:  # checks the leads before a radio is opened
            self.framer.set_time(0, timing.lead, max_lead=timing.max_lead)
        self.listener = args.feedback and ReportListener(args.feedback, config, self.framer)
        self.radio = Usrp(args, config.tx_antennas, config.sample_rate, stream=timing.kind)
        self.grace_seconds += timing.max_lead + 12 * timing.frame_seconds
        self.grace_seconds /= self.radio.clock.speed
        self.realtime = "not asked"

        self.events = BurstEvents(timing.frame_seconds)
        self.split = blocks.vector_to_streams(gr.sizeof_gr_complex, config.tx_antennas)
        if not timing.is_timed:
            self.split.set_tag_propagation_policy(gr.TPP_DONT)
        self.connect(self.station, self.split)
        for channel in self.radio.channels:
            self.connect((self.split, channel), (self.radio.block, channel))
        self.msg_connect(self.radio.block, "async_msgs", self.events, "events")
        self.msg_connect(self.radio.block, "async_msgs", self.station, "radio")

    def radio_seconds(self) -> float:
        return self.seconds * self.radio.clock.speed

    def follow_radio_clock(self) -> None:
        if self.timing.is_timed:
            with radio_errors("the radio no longer answers"):
                self.radio.clock.pace(self.framer, self.timing.lead, self.timing.max_lead)
        self.clock_read_at = self.seconds

    def transmit(self) -> None:
        self.realtime = ask_for_realtime(self.args)
        with self.listener or contextlib.nullcontext():
            self.follow_radio_clock()
            try:
                self.run_live()
            except OSError:  # of an input; the users are still told that their streams end
                self.finish()
                raise

    def finish(self) -> None:
        # The last frames are still in the radio, and closing it would cut them off.
        lead = self.framer.counts()["lead"] if self.timing.is_timed else self.timing.max_lead
        time.sleep((lead + self.timing.frame_seconds) / self.radio.clock.speed + EVENT_DELAY)
        self.events.fetch()

    def watch(self) -> None:
        self.events.fetch()
        if self.seconds - self.clock_read_at >= 1:
            self.follow_radio_clock()
        self.radio.require_progress(
            is_due=self.framer.nitems_written(0) > self.radio.block.nitems_read(0))
        counts = self.framer.counts()
        is_busy = any(service["is_served"]
                      and self.encoders[user].nitems_written(0) > self.framer.nitems_read(user)
                      for user, service in enumerate(counts["users"]))
        self.air_time.look(counts, is_busy, self.report_age())
        if self.radio_seconds() >= self.duration:
            self.end()

    def counts(self) -> dict[str, Any]:
        counts = {**super().counts(), **self.events.counts()}
        counts["malformed_reports"] += self.listener.malformed if self.listener else 0
        return counts

    def destination(self) -> tuple[str, dict[str, Any]]:
        return self.radio.describe(), {"recording": None, "radio": {
            **self.radio.settings, **self.timing.as_dict(), "realtime": self.realtime,
            "feedback": self.args.feedback}}
