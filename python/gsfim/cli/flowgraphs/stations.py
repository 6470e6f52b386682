# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of 'gsfim tx': the base station, into a radio or a recording."""

import argparse
import contextlib
import functools
import math
import time
from typing import Any

from gnuradio import blocks, gr

from ... import base_station
from ..blocks.burst_events import KINDS, BurstEvents
from ..blocks.chunk_source import ChunkSource
from ..blocks.recorder import Recorder
from ..files.output_set import writing
from ..files.sigmf import recording_paths
from ..settings.scenario import Scenario
from .feedback import ReportListener
from .live_flowgraph import LiveFlowgraph
from .usrp import Usrp

DEFAULT_LEAD = 0.05
BURST_GAP = 50e-6  # in which a radio ends one burst and awaits the next
FEEDBACK_DELAY = 0.25  # what a report may take, beyond the lead and the frames themselves
EVENT_DELAY = 0.3  # gr-uhd looks for a burst's events this late


class Station(LiveFlowgraph):
    """It is checked as it is made, and only then opens its radio or its files."""

    def __init__(self, args: argparse.Namespace, scenario: Scenario, sources: list[ChunkSource],
                 **frame_fields: float) -> None:
        super().__init__("gsfim tx", scenario.config)
        self.args, self.sources = args, sources
        self.duration = args.duration or math.inf
        self.settings = scenario.frame_settings(patience=args.patience, **frame_fields)
        self.station = base_station(self.config, self.settings, scenario.packet_size)
        self.framer: Any = self.station.framer()
        self.encoders: list[Any] = [self.station.encoder(user) for user in range(len(sources))]
        # Few bytes are let in ahead of the frames, so that the streams can end promptly.
        self.window = int(max(self.config.bit_rate * 0.05, 3 * self.config.bits_per_frame)) // 8
        for user, source in enumerate(sources):
            self.connect(self.guard(source), (self.station, user))
            source.room = functools.partial(
                self.room, [own for own, same in enumerate(sources) if same is source])

    def waiting_bytes(self, user: int) -> int:
        encoder = self.encoders[user]
        return int(self.sources[user].size - encoder.nitems_read(0)
                   + encoder.nitems_written(0) - self.framer.nitems_read(user))

    def room(self, users: list[int]) -> int | None:
        return None if self.is_over() else self.window - max(map(self.waiting_bytes, users))

    def is_over(self) -> bool:
        return self.is_ending

    def transmit(self) -> None:
        """Runs to the end, and raises any fault."""
        raise NotImplementedError

    def counts(self) -> dict[str, Any]:
        return {**self.framer.counts(), **dict.fromkeys(KINDS.values(), 0)}

    def destination(self) -> tuple[str, dict[str, Any]]:
        """For people, and for programs."""
        raise NotImplementedError

    def status(self) -> str:
        counts = self.counts()
        served = sum(user["is_served"] for user in counts["users"])
        return (f"frames {counts['frames']}  served {served}/{self.config.users}  "
                f"kB {'/'.join(str(source.size // 1000) for source in self.sources)}  "
                f"late {counts['late_bursts']}  underflows {counts['underflows']}  "
                f"clipped {counts['clipped_values']}")


class RecordedStation(Station):
    """Its duration is that of the signal."""

    def is_over(self) -> bool:
        return (self.is_ending
                or bool(self.framer.nitems_written(0) >= self.duration * self.config.sample_rate))

    def transmit(self) -> None:
        self.grace_seconds = math.inf  # a file always takes the rest
        with writing(recording_paths(self.args.output)) as outputs:
            self.recorder = Recorder(outputs, self.args.output, self.config, "tx", self.args.freq)
            self.connect(self.station, self.guard(self.recorder))
            self.run_live()

    def finish(self) -> None:
        self.recorder.complete_metadata()

    def destination(self) -> tuple[str, dict[str, Any]]:
        return self.recorder.data.name, {"recording": self.recorder.data.name, "radio": None}


class RadioStation(Station):
    def __init__(self, args: argparse.Namespace, scenario: Scenario,
                 sources: list[ChunkSource]) -> None:
        config, frames = scenario.config, scenario.frame_settings()
        self.lead = args.lead or DEFAULT_LEAD
        self.frame_seconds = frames.longest_frame(config)
        least_age = self.lead + frames.sounding_interval + 2 * self.frame_seconds
        age = scenario.given.get("max_report_age", least_age + FEEDBACK_DELAY)
        if args.feedback and age <= least_age:
            raise ValueError(f"with this --lead and --sounding-interval a report can be "
                             f"{least_age:.3g} s old in use. Give a --max-report-age above that.")
        super().__init__(args, scenario, sources, max_report_age=age, burst_gap=BURST_GAP)
        self.grace_seconds += self.lead + 12 * self.frame_seconds
        self.framer.set_time(0, self.lead)  # checks the lead before a radio is opened
        self.listener = args.feedback and ReportListener(args.feedback, config, self.framer)
        self.radio = Usrp(args, config.tx_antennas, config.sample_rate, transmits=True)
        self.events = BurstEvents()
        self.split = blocks.vector_to_streams(gr.sizeof_gr_complex, config.tx_antennas)
        self.connect(self.station, self.split)
        for channel in self.radio.channels:
            self.connect((self.split, channel), (self.radio.block, channel))
        self.msg_connect(self.radio.block, "async_msgs", self.events, "events")

    def follow_radio_clock(self) -> None:
        self.framer.set_time(self.radio.time(), self.lead)
        self.clock_read_at = self.seconds

    def transmit(self) -> None:
        with self.listener or contextlib.nullcontext():
            self.follow_radio_clock()
            try:
                self.run_live()
            except OSError:  # of an input; the users are still told that their streams end
                self.finish()
                raise

    def finish(self) -> None:
        # The last burst is still in the radio, and closing it would cut that off.
        time.sleep(self.lead + self.frame_seconds + EVENT_DELAY)
        self.events.fetch()

    def watch(self) -> None:
        self.events.fetch()
        if self.seconds - self.clock_read_at >= 1:
            self.follow_radio_clock()
        self.radio.require_progress(
            is_due=self.framer.nitems_written(0) > self.radio.block.nitems_read(0))
        if self.seconds >= self.duration:
            self.end()

    def counts(self) -> dict[str, Any]:
        counts = {**super().counts(), **self.events.counts()}
        counts["malformed_reports"] += self.listener.malformed if self.listener else 0
        return counts

    def destination(self) -> tuple[str, dict[str, Any]]:
        return self.radio.describe(), {"recording": None, "radio": {
            **self.radio.settings, "lead": self.lead, "feedback": self.args.feedback}}
