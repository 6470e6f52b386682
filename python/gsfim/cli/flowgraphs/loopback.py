# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of 'gsfim loopback': the base station and all its users on one radio."""

import argparse
import functools
from collections import deque
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from ... import user_terminal
from ..blocks.chunk_source import ChunkSource
from ..blocks.last_message import EvmReader, LastMessage
from ..blocks.packet_sink import PacketSink
from ..blocks.peak_meter import PeakMeter
from ..files.output_file import Output
from ..report import whole
from ..settings.scenario import Scenario
from .radio_station import RadioStation
from .usrp import Usrp

WEAKEST_MODE = 10 ** (-25 / 20)  # of the strongest, as in a receiver's own measure of rank
LOOKS = 15  # at the last frames, whose medians one damaged frame does not move
LAST_FRAME_SECONDS = 0.2  # in which it gets through a receiver


class User:
    def __init__(self, graph: "Loopback", scenario: Scenario, number: int,
                 has_output: bool) -> None:
        antennas = scenario.config.rx_antennas
        self.terminal = user_terminal(scenario.config, number, scenario.detector,
                                      soft=scenario.is_soft, byte_output=has_output, live=True)
        self.synchronizer, self.decoder = self.terminal.synchronizer(), self.terminal.decoder()
        self.evm, self.report = EvmReader(), LastMessage()
        self.measurements: deque[dict[str, Any]] = deque(maxlen=LOOKS)
        self.reports: deque[Any] = deque(maxlen=LOOKS)
        self.sink: PacketSink | None = None
        self.join = blocks.streams_to_vector(gr.sizeof_gr_complex, antennas)
        for antenna in range(antennas):
            graph.connect((graph.receiver.block, number * antennas + antenna), (self.join, antenna))
        graph.connect(self.join, self.terminal)
        graph.msg_connect(self.terminal, "report", graph.station, "report")
        graph.msg_connect(self.terminal, "report", self.report, "in")
        graph.msg_connect(self.terminal, "measurement", self.evm, "in")

    def has_ended(self) -> bool:
        counts = self.decoder.counts()
        return bool(counts["has_ended"] and (
            self.sink is None or self.sink.size - self.sink.missing_bytes == counts["bytes"]))

    def look(self) -> None:
        self.evm.fetch()
        last = self.decoder.last_measurement()
        if last and not (self.measurements and last["sample"] == self.measurements[-1]["sample"]):
            self.measurements.append(last)
            if (report := self.report.fetch()) is not None:
                self.reports.append(report)

    def median(self, key: str) -> Any:
        """A number, or a list of them; None if no frame was found."""
        values = [measurement[key] for measurement in self.measurements]
        return np.median(values, axis=0).tolist() if values else None

    def channels(self, rx_antennas: int, tx_antennas: int, count: int) -> Any:
        """The last so many that it reported, over the noise's amplitude."""
        return np.concatenate([
            pmt.to_python(pmt.cdr(report)).reshape(-1, rx_antennas, tx_antennas)
            / np.sqrt(pmt.to_python(pmt.car(report))["noise_power"])
            for report in list(self.reports)[-count:]])


class Loopback(RadioStation):
    """The first inputs are user 0's antennas, the next user 1's, and so on."""

    def __init__(self, args: argparse.Namespace, scenario: Scenario,
                 sources: list[ChunkSource]) -> None:
        super().__init__(args, scenario, sources, has_feedback=True)
        config = self.config
        inputs = config.users * config.rx_antennas
        if self.radio.is_b200_series and inputs + config.tx_antennas == 3:
            raise ValueError("this radio must send and receive on the same number of channels. "
                             "Give --scenario radio-2tx or radio-2users.")
        self.receiver = Usrp(args, inputs, config.sample_rate, beside=self.radio)
        self.users = [User(self, scenario, number, args.output_dir is not None)
                      for number in range(config.users)]
        self.meters = [PeakMeter() for _ in self.receiver.channels]
        for channel, meter in enumerate(self.meters):
            self.connect((self.receiver.block, channel), meter)
        self.last_frame = (0, 0.0)  # the count of frames, and since when it has stood
        for source in set(sources):
            source.room = functools.partial(self.room_once_listening, source.room)

    def room_once_listening(self, room: Any) -> int | None:
        """The radio begins to receive later than to send."""
        return room() if self.is_ending or self.receiver.block.nitems_written(0) else 0

    def write_to(self, outputs: list[Output]) -> None:
        for user, output in zip(self.users, outputs):
            user.sink = self.guard(PacketSink(output))
            self.connect(user.terminal, user.sink)

    def watch(self) -> None:
        super().watch()
        for meter in self.meters:
            meter.fetch()
        for user in self.users:
            user.look()
        self.receiver.require_progress(is_due=all(
            user.synchronizer.counts()["samples"] == self.receiver.block.nitems_written(0)
            for user in self.users))
        if all(user.has_ended() for user in self.users) or self.has_fallen_silent():
            self.stop()

    def has_fallen_silent(self) -> bool:
        """The framer sounds even while it waits for users, so its frames stop only at the end."""
        frames, timing = self.framer.counts()["frames"], self.timing
        if frames != self.last_frame[0] or not frames:
            self.last_frame = (frames, self.radio_seconds())
        return bool(self.radio_seconds() - self.last_frame[1] > LAST_FRAME_SECONDS
                    + timing.sounding_interval + timing.max_lead + 2 * timing.frame_seconds)

    def finish(self) -> None:
        super().finish()
        for user, source in zip(self.users, self.sources):
            user.look()
            if user.sink:
                user.sink.skip_to(source.size)

    def rank(self) -> int | None:
        """Of the channel to all users together, on most subcarriers."""
        if len(self.users) == 1:
            return round(self.users[0].median("rank") or 0) or None
        config, count = self.config, min(len(user.reports) for user in self.users)
        if not count:
            return None
        channels = np.hstack([user.channels(config.rx_antennas, config.tx_antennas, count)
                              for user in self.users])
        modes = np.median(np.linalg.svd(channels, compute_uv=False), axis=0)
        return int(sum(modes > max(WEAKEST_MODE * modes[0], np.sqrt(config.tx_antennas))))

    def status(self) -> str:
        counts, age = self.counts(), self.report_age()
        last = [user.decoder.last_measurement() for user in self.users]
        packets = [user.decoder.counts() for user in self.users]
        snrs = "/".join(whole(one["snr_db"]) if "snr_db" in one else "-" for one in last)
        return (f"frames {counts['frames']}  SNR {snrs}  {self.formats()}"
                f"packets {sum(one['packets'] for one in packets)}  "
                f"lost {sum(one['lost_packets'] for one in packets)}  "
                f"CSI {'-' if age is None else f'{1e3 * age:.0f} ms'}  "
                f"underflows {counts['underflows']}  "
                f"overflows {self.users[0].synchronizer.counts()['gaps']}")
