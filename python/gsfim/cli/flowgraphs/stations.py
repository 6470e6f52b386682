# SPDX-License-Identifier: GPL-3.0-or-later
"""The base station's flowgraph, and its kind that writes a recording."""

import argparse
import functools
import math
from typing import Any

from ... import base_station
from ...running_counts import mcs_name
from ..blocks.burst_events import COUNTS
from ..blocks.chunk_source import ChunkSource
from ..blocks.recorder import Recorder
from ..files.output_set import writing
from ..files.sigmf import recording_paths
from ..settings.scenario import Scenario
from .air_time import AirTime
from .live_flowgraph import LiveFlowgraph


class Station(LiveFlowgraph):
    """It is checked as it is made, and only then opens its radio or its files."""

    def __init__(self, args: argparse.Namespace, scenario: Scenario, sources: list[ChunkSource],
                 **frame_fields: Any) -> None:
        super().__init__("gsfim tx", scenario.config)
        self.args, self.sources = args, sources
        self.air_time = AirTime()
        self.duration = args.duration or math.inf
        self.settings = scenario.frame_settings(**{"patience": args.patience, **frame_fields})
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
        return {**self.framer.counts(), **dict.fromkeys(COUNTS, 0), **self.air_time.figures()}

    def report_age(self) -> float | None:
        """Of the oldest CSI that the last frame was precoded with."""
        return max((user["report_age"] for user in self.framer.counts()["users"]
                    if user["is_served"] and user["reports"] and user["report_age"] > 0
                    and math.isfinite(user["report_age"])), default=None)

    def destination(self) -> tuple[str, dict[str, Any]]:
        """For people, and for programs."""
        raise NotImplementedError

    def formats(self) -> str:
        """Each user's MCS as a field of the status line, where link adaptation chooses it."""
        names = ", ".join(mcs_name(user) or "-" for user in self.counts()["users"])
        return f"{names}  " * self.settings.adapt

    def status(self) -> str:
        counts, age = self.counts(), self.report_age()
        served = sum(user["is_served"] for user in counts["users"])
        return (f"frames {counts['frames']}  served {served}/{self.config.users}  "
                f"{self.formats()}CSI {'-' if age is None else f'{1e3 * age:.0f} ms'}  "
                f"air {counts['air_share']:.0%}  "
                f"late {counts['late_bursts']}  underflows {counts['underflows']}  "
                f"clipped {counts['clipped_values']}  "
                f"kB {'/'.join(str(source.size // 1000) for source in self.sources)}")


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
