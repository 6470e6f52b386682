# SPDX-License-Identifier: GPL-3.0-or-later
"""The over-the-air benchmarks: whole flowgraphs, on all cores, beside GNU Radio's own OFDM.

Receivers read a recording that was made beforehand, of back-to-back packets at 25 dB.
The weak cases add noise to it: as much as loses 1% of the packets, or down to -2 dB.
"""

import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pmt
from gnuradio import analog, blocks, channels, digital, gr

from ... import (base_station, channel_model, frame_settings, framer, link_config, packet_encoder,
                 simulated_channel, user_terminal)
from .. import report
from ..blocks.chunk_source import random_chunks
from ..blocks.file_sink import FileSink
from ..files.output_file import Output
from ..flowgraphs.chains import wire_station, wire_terminal
from ..flowgraphs.flowgraph import Flowgraph
from ..settings.simulation import Simulation, is_textbook
from .cases import Case, Heat, Result

PACKET_SIZE = 500
PACKETS = 1000
SNR_DB = 25
HOPELESS_SNR_DB = -2
HALVINGS = 9  # of the range of SNRs, to 0.05 dB
PASSES = 5
SAMPLE_BYTES = 8


@dataclass(order=True)
class Run:
    seconds: float
    samples: int
    packets: int
    snr_db: float = SNR_DB


def timed(graph: Any, meanwhile: Callable[[], None] = lambda: None) -> float:
    graph.handle_sigint = False  # or Ctrl-C would end this pass alone, and count it
    start = time.perf_counter()
    graph.start()
    meanwhile()
    graph.wait()
    return time.perf_counter() - start


def payload_source(user: int = 0) -> Any:
    return blocks.vector_source_b(list(b"".join(random_chunks(1, user, PACKETS * PACKET_SIZE))))


class Recording:
    """A file of samples that has no name, so that nothing is left however the program ends."""

    def __init__(self, antennas: int) -> None:
        self.file = tempfile.TemporaryFile()
        self.path = f"/dev/fd/{self.file.fileno()}"
        self.item_size = antennas * SAMPLE_BYTES

    def record(self, graph: Flowgraph, source: Any) -> None:
        output = Output(self.path)
        output.name = f"the benchmark's recording in {tempfile.gettempdir()}"
        sink = graph.guard(FileSink(output, self.item_size))
        graph.connect(source, sink)
        graph.run_to_end()
        output.close()

    def play_into(self, receiver: Any) -> Run:
        def wire(graph: Any, source: Any) -> Any:
            graph.connect(source, receiver)
            return receiver

        return self.play(wire)

    def play(self, wire: Callable[[Any, Any], Any]) -> Run:
        """`wire` connects a receiver to a source, and returns its last block."""
        graph, sink = gr.top_block(), blocks.null_sink(1)
        graph.connect(wire(graph, blocks.file_source(self.item_size, self.path)), sink)
        seconds = timed(graph)
        return Run(seconds, os.path.getsize(self.path) // self.item_size,
                   sink.nitems_read(0) // PACKET_SIZE)


class StockReceiver:
    """64 points, QPSK and no code, with noise alone."""

    def __init__(self, _: link_config) -> None:
        graph, self.recording = Flowgraph("recording"), Recording(1)
        # A subcarrier has the energy 64 in a sample's units.
        air = channels.channel_model(noise_voltage=8 * 10 ** (-SNR_DB / 20), noise_seed=1)
        graph.connect(payload_source(),
                      blocks.stream_to_tagged_stream(1, 1, PACKET_SIZE, "packet_length"),
                      digital.ofdm_tx(bps_payload=2), air)
        self.recording.record(graph, air)

    def run(self) -> Run:
        return self.recording.play_into(digital.ofdm_rx(bps_payload=2))


class OwnReceiver:
    """User 0, with its reports and measurements, on ETU with both offsets."""

    def __init__(self, config: link_config, code: str, detector: Any) -> None:
        self.config, self.detector = config, detector
        graph, self.recording = Flowgraph("recording"), Recording(config.rx_antennas)
        frames = frame_settings(code, patience=1)
        station = base_station(config, frames, PACKET_SIZE)
        air = channel_model(simulated_channel(config, "etu", SNR_DB, cfo_hz=1000, clock_ppm=5),
                            frames)
        graph.connect(station, air)
        for user in range(config.users):
            terminal = user_terminal(config, user, "ep", soft=False)
            graph.connect(payload_source(user), (station, user))
            graph.connect((air, user), terminal)
            graph.msg_connect(terminal, "report", station, "report")
        self.recording.record(graph, (air, 0))

    def run(self) -> Run:
        return self.recording.play_into(
            user_terminal(self.config, 0, self.detector, byte_output=True))


class ChainReceiver(OwnReceiver):
    """The same of single blocks."""

    def run(self) -> Run:
        return self.recording.play(
            lambda graph, source: wire_terminal(graph, self.config, 0, self.detector, source)[1])


class WeakReceiver(OwnReceiver):
    """Without `snr_db`, at the highest SNR that loses 1% of the packets or more."""

    def __init__(self, config: link_config, detector: Any, snr_db: float | None = None) -> None:
        super().__init__(config, "cc", detector)
        self.clean = self.recording
        self.add_noise(self.find_threshold() if snr_db is None else snr_db)

    def find_threshold(self) -> float:
        low, high = float(HOPELESS_SNR_DB), float(SNR_DB)
        for _ in range(HALVINGS):
            self.add_noise((low + high) / 2)
            if self.run().packets > 0.99 * PACKETS:
                high = self.snr_db
            else:
                low = self.snr_db
        return low

    def add_noise(self, snr_db: float) -> None:
        config, antennas = self.config, self.config.rx_antennas
        power = config.noise_power(snr_db) - config.noise_power(SNR_DB)
        noise = analog.fastnoise_source_c(
            analog.GR_GAUSSIAN, frame_settings().dac_gain(config) * power ** 0.5, 1, 1 << 16)
        graph, add = Flowgraph("recording"), blocks.add_cc(antennas)
        graph.connect(blocks.file_source(self.clean.item_size, self.clean.path), add)
        graph.connect(noise, blocks.stream_to_vector(SAMPLE_BYTES, antennas), (add, 1))
        self.snr_db, self.recording = snr_db, Recording(antennas)
        self.recording.record(graph, add)

    def run(self) -> Run:
        return replace(super().run(), snr_db=self.snr_db)


class OwnTransmitter:
    """The base station for all users. It gets one report from each, so the precoder's
    updates, which run beside the stream, are left out."""

    def __init__(self, config: link_config, is_chain: bool = False) -> None:
        self.config, self.is_chain = config, is_chain
        response = simulated_channel(config).response(0)
        self.reports = [
            pmt.cons(pmt.to_pmt({"version": 1, "user": user, "frame": 0, "noise_power": 1e-3}),
                     pmt.to_pmt(response[:, user * config.rx_antennas:][:, :config.rx_antennas]
                                .ravel()))
            for user in range(config.users)]

    def run(self) -> Run:
        graph, frames = gr.top_block(), frame_settings(max_report_age=3600)
        encoders = [packet_encoder(PACKET_SIZE) for _ in range(self.config.users)]
        for user, encoder in enumerate(encoders):
            graph.connect(payload_source(user), encoder)
        if self.is_chain:
            planner, last = wire_station(graph, self.config, frames, encoders)
        else:
            planner = last = framer(self.config, frames)
            for user, encoder in enumerate(encoders):
                graph.connect(encoder, (planner, user))
        graph.connect(last, blocks.null_sink(self.config.tx_antennas * SAMPLE_BYTES))

        def answer_the_first_sounding() -> None:
            while planner.counts()["frames"] == 0:
                time.sleep(1e-4)
            for message in self.reports:
                planner.to_basic_block()._post(pmt.intern("report"), message)

        seconds = timed(graph, answer_the_first_sounding)
        return Run(seconds, planner.counts()["samples"], encoders[0].packets())


@dataclass
class AirHeat(Heat):
    config: link_config
    cases: list[Case]

    def run(self, cases: list[Case]) -> list[Result]:
        """The fastest pass counts."""
        jobs = {case.name: case.make(self.config) for case in cases}
        passes = [{name: job.run() for name, job in jobs.items()} for _ in range(PASSES)]
        best = {name: min(runs[name] for runs in passes) for name in jobs}
        per_packet = {name: run.seconds / max(1, run.packets) for name, run in best.items()}
        per_sample = {name: run.seconds / run.samples for name, run in best.items()}
        return [{"name": case.name, "snr_db": best[case.name].snr_db,
                 "mbit_per_s": 8e-6 * PACKET_SIZE / per_packet[case.name],
                 "msample_per_s": 1e-6 / per_sample[case.name],
                 "lost_packets": PACKETS - best[case.name].packets,
                 "sample_speedup": case.comparison(per_sample)["speedup"],
                 **case.comparison(per_packet)} for case in cases]


def link_heat(config: link_config, label: str, detector: Any) -> Heat:
    """Each has the stock receiver's turns among its own."""
    makers: dict[str, Callable[[link_config], Any]] = {}
    if label in ("", "-base"):
        makers["receiver-cc34"] = partial(OwnReceiver, code="cc-3/4", detector=detector)
    makers["receiver"] = partial(OwnReceiver, code="cc", detector=detector)
    if label.startswith("-radio"):
        makers["receiver-weak"] = partial(WeakReceiver, detector=detector)
        makers["receiver-hopeless"] = partial(WeakReceiver, detector=detector,
                                              snr_db=HOPELESS_SNR_DB)
    makers["transmitter"] = OwnTransmitter
    return AirHeat(config, [Case("receiver-stock", StockReceiver), *(
        Case(name + label, make, ("receiver-stock",)) for name, make in makers.items())])


def chain_heat(config: link_config, label: str, detector: Any) -> Heat:
    """The single blocks beside the fused ones, with the same detector."""
    receiver, transmitter = f"fused-rx{label}", f"fused-tx{label}"
    return AirHeat(config, [
        Case(receiver, partial(OwnReceiver, code="cc", detector=detector)),
        Case(f"chain-rx{label}", partial(ChainReceiver, code="cc", detector=detector), (receiver,)),
        Case(transmitter, OwnTransmitter),
        Case(f"chain-tx{label}", partial(OwnTransmitter, is_chain=True), (transmitter,))])


def heats(scenario: Simulation) -> list[Heat]:
    if not scenario.given:
        return [heat(link_config(name), f"-{name}", detector)
                for heat, detector in ((link_heat, "iterative"), (chain_heat, "admm"))
                for name in link_config.preset_names() if not is_textbook(name)]
    try:
        frame_settings().require_valid(scenario.config)
        simulated_channel(scenario.config)
    except ValueError:
        return []  # this grid carries no frames
    detector = scenario.asked_detector.replace(name=scenario.given.get("name", "iterative"))
    once = detector.replace(name=scenario.given.get("name", "admm"))
    return [link_heat(scenario.config, "", detector), chain_heat(scenario.config, "", once)]


def describe(results: list[Result]) -> str:
    def ratio(value: float | None) -> str:
        return f"{value:.2f}x" if value else ""

    rows = [(r["name"], f"{r['snr_db']:.1f}", f"{r['mbit_per_s']:.1f}", ratio(r["speedup"]),
             f"{r['msample_per_s']:.1f}", ratio(r["sample_speedup"]), str(r["lost_packets"]),
             r["baseline"] or "")
            for r in results]
    return report.table(("name", "SNR, dB", "Mbit/s a user", "speed", "Msample/s", "speed",
                         f"lost of {PACKETS}", "against"), rows, 1)
