# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of 'gsfim rx': one user, behind a radio or a recording."""

import argparse
import contextlib
from typing import Any

from gnuradio import blocks, gr

from ... import user_terminal
from ..blocks.last_message import EvmReader
from ..blocks.packet_sink import PacketSink
from ..blocks.playback import RecordingSource
from ..blocks.recorder import Recorder
from ..blocks.saved_channels import SavedChannels
from ..files.output_set import Outputs
from ..files.recording import Recording, input_warnings
from ..report import whole
from ..settings.scenario import Scenario
from .feedback import report_publisher
from .live_flowgraph import LiveFlowgraph
from .usrp import Usrp

ENDLESS = 1 << 63
MAX_UNHEARD_BYTES = 256 << 20  # of zeros, for what was sent before this user listened
MEASURED = ("snr_db", "cfo_hz", "clock_ppm", "level_dbfs", "antenna_dbfs", "antenna_snr_db",
            "rank", "evm")


class EndingSink(PacketSink):
    """The scheduler passes a stream's end back to its source only as the buffers fill, which a
    silent radio's never do. This passes it on at once."""

    def stop(self) -> bool:
        self.end_flowgraph()
        return True


class Terminal(LiveFlowgraph):
    """It is checked as it is made, and is given its files only once its samples can come."""

    samples: Any  # the block that feeds the terminal, with set_length()

    def __init__(self, args: argparse.Namespace, scenario: Scenario, is_live: bool) -> None:
        super().__init__("gsfim rx", scenario.config)
        self.args = args
        self.terminal = user_terminal(self.config, args.user, scenario.detector,
                                      soft=scenario.is_soft, stop_at_end=True, byte_output=True,
                                      live=is_live)
        self.synchronizer, self.decoder = self.terminal.synchronizer(), self.terminal.decoder()
        self.length = round(min(ENDLESS, (args.duration or ENDLESS) * self.config.sample_rate))
        self.channels: SavedChannels | None = None
        self.evm = EvmReader()
        self.msg_connect(self.terminal, "measurement", self.evm, "in")

    def receive(self, outputs: Outputs) -> None:
        """Runs to the end, and raises any fault."""
        if self.args.save_channels is not None:
            self.channels = SavedChannels(self.config, outputs[self.args.save_channels])
            self.msg_connect(self.terminal, "report", self.channels.block, "report")
        self.sink = self.guard(EndingSink(outputs.get(self.args.output), self.most_zeros))
        self.connect(self.samples, self.terminal, self.sink)
        self.run_live()

    def most_zeros(self) -> int:
        """256-QAM on every subcarrier is a byte for each sample and virtual antenna."""
        samples: int = self.synchronizer.counts()["samples"]
        return MAX_UNHEARD_BYTES + samples * self.config.virtual_antennas

    def end(self, fault: Exception | None = None) -> None:
        super().end(fault)
        self.samples.set_length(0)

    def watch(self) -> None:
        self.evm.latest()
        if self.channels:
            self.channels.require_written()

    def finish(self) -> None:
        # Where the stream was cut off, the file ends with the last packet that came.
        counts = self.decoder.counts()
        if counts["has_ended"]:
            self.sink.skip_to(counts["bytes"] + counts["lost_bytes"])
        if self.channels:
            self.channels.require_written()

    def measurement(self) -> dict[str, Any]:
        """The last frame's, with the EVM of the last payload."""
        last = self.decoder.last_measurement()
        return {**{key: last.get(key) for key in MEASURED}, "evm": self.evm.latest()}

    def status(self) -> str:
        frames, packets = self.synchronizer.counts(), self.decoder.counts()
        last = self.measurement()
        figures = [style.format(whole(factor * last[key])) for key, style, factor in [
            ("snr_db", "SNR {}", 1), ("cfo_hz", "CFO {}", 1), ("evm", "EVM {}%", 100)]
            if last[key] is not None]
        levels = ["/".join(map(whole, last["antenna_dbfs"])) + " dBFS",
                  f"rank {last['rank']}"] if last["antenna_dbfs"] else []
        return "  ".join([f"frames {frames['frames']}", *(figures or ["searching"]),
                          f"packets {packets['packets']}", f"lost {packets['lost_packets']}",
                          f"overflows {frames['gaps']}", *levels])

    def origin(self) -> tuple[str, dict[str, Any]]:
        """For people, and for programs."""
        raise NotImplementedError

    def input_warnings(self) -> list[str]:
        return []


class RecordedTerminal(Terminal):
    def __init__(self, args: argparse.Namespace, scenario: Scenario,
                 recordings: list[Recording]) -> None:
        super().__init__(args, scenario, is_live=False)
        self.recordings = recordings
        self.samples = self.guard(RecordingSource(recordings, self.config.sample_rate, self.length))

    def origin(self) -> tuple[str, dict[str, Any]]:
        names = [recording.reader.name for recording in self.recordings]
        return ", ".join(names), {"recordings": names, "radio": None}

    def input_warnings(self) -> list[str]:
        return input_warnings(self.recordings)


class RadioTerminal(Terminal):
    def __init__(self, args: argparse.Namespace, scenario: Scenario) -> None:
        super().__init__(args, scenario, is_live=True)
        if args.feedback:
            self.publisher = report_publisher(args.feedback)
            self.msg_connect(self.terminal, "report", self.publisher, "in")
        antennas = self.config.rx_antennas
        self.radio = Usrp(args, antennas, self.config.sample_rate)
        self.join = blocks.streams_to_vector(gr.sizeof_gr_complex, antennas)
        for channel in self.radio.channels:
            self.connect((self.radio.block, channel), (self.join, channel))
        self.samples = blocks.head(gr.sizeof_gr_complex * antennas, self.length)
        self.connect(self.join, self.samples)

    def receive(self, outputs: Outputs) -> None:
        if self.args.record is None:
            return super().receive(outputs)
        recorder = Recorder(outputs, self.args.record, self.config, "rx", self.args.freq)
        self.connect(self.samples, self.guard(recorder))
        try:
            super().receive(outputs)
        except BaseException:
            with contextlib.suppress(OSError):  # the first fault is the one to report
                recorder.complete_metadata()
            raise
        recorder.complete_metadata()

    def watch(self) -> None:
        super().watch()
        # While samples wait for the receiver, it is not the radio that holds things up.
        passed = self.samples.nitems_written(0)
        self.radio.require_progress(
            is_due=self.synchronizer.counts()["samples"] == passed < self.length)

    def origin(self) -> tuple[str, dict[str, Any]]:
        return self.radio.describe(), {"recordings": [], "radio": {
            **self.radio.settings, "feedback": self.args.feedback}}
