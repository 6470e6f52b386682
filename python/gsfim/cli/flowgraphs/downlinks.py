# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of 'gsfim link'. Each user has a source, which may be the same one."""

from typing import Any

from gnuradio import blocks

from ... import (base_station, channel_model, deinterleaver, error_counter, fec_decoder,
                 fec_encoder, iterative_decoder, ofdm_demodulator, packet_decoder, packet_encoder,
                 receiver, transmitter, user_terminal)
from ...running_counts import mcs_name
from ..blocks.chunk_source import CHUNK_BYTES, ChunkSource
from ..blocks.file_sink import FileSink
from ..blocks.packet_sink import PacketSink
from ..blocks.saved_channels import SavedChannels
from ..files.output_file import Output
from ..settings.simulation import Simulation
from .flowgraph import Flowgraph

# A user that cannot be reached must not hold up the run, in seconds on the air.
PATIENCE = 0.25


class Downlink(Flowgraph):
    """It is checked as it is made, and only then given its output files."""

    def __init__(self, scenario: Simulation, sources: list[ChunkSource]) -> None:
        super().__init__("gsfim link")
        self.scenario = scenario
        self.sources = sources
        self.users = range(scenario.config.users)
        for source in map(self.guard, sources):
            # The error counter holds on to these bytes until they have crossed the link.
            source.set_min_output_buffer(0, 4 * CHUNK_BYTES)
            source.set_output_multiple(CHUNK_BYTES // 4)  # each call into Python has its price

    def write_to(self, files: list[Output]) -> None:
        raise NotImplementedError

    def bytes_done(self) -> int:
        raise NotImplementedError

    def finish(self) -> list[dict[str, Any]]:
        """Completes the files, and gives each user's counts."""
        raise NotImplementedError

    def remarks(self) -> list[str]:
        return []

    def air_bit_rate(self) -> float:
        return self.scenario.config.bit_rate

    def wire_ideal_link(self, inputs: list[Any], receivers: list[Any]) -> None:
        channel = self.scenario.channel
        sender, air = transmitter(self.scenario.config, channel), channel_model(channel)
        self.connect(sender, air)
        for user in self.users:
            self.connect(inputs[user], (sender, user))
            self.connect((air, user), receivers[user])

    def make_receivers(self, soft: bool) -> list[Any]:
        scenario = self.scenario
        return [receiver(scenario.config, scenario.detector, scenario.channel, user, soft)
                for user in self.users]


class BitDownlink(Downlink):
    """Perfect CSI, and bytes as they are."""

    def __init__(self, scenario: Simulation, sources: list[ChunkSource]) -> None:
        super().__init__(scenario, sources)
        self.receivers = self.make_receivers(soft=False)
        self.wire_ideal_link(sources, self.receivers)
        self.counters = [error_counter() for _ in sources]
        for user, counter in enumerate(self.counters):
            self.connect(sources[user], (counter, 0))
            self.connect(self.receivers[user], (counter, 1))

    def write_to(self, files: list[Output]) -> None:
        self.sinks = [self.guard(FileSink(file)) for file in files]
        for counter, sink in zip(self.counters, self.sinks):
            self.connect(counter, sink)

    def bytes_done(self) -> int:
        return min(counter.bits() for counter in self.counters) // 8

    def finish(self) -> list[dict[str, Any]]:
        return [{"bits": counter.bits(), "bit_errors": counter.bit_errors(),
                 "budget_hits": own.budget_hits()}
                for counter, own in zip(self.counters, self.receivers)]


class Ones:
    """Counts the bits that are set."""

    count = 0

    def add(self, data: Any) -> None:
        self.count += int.from_bytes(data, "big").bit_count()


class PacketDownlink(Downlink):
    """A packet arrives intact, or its bytes are missing."""

    encoders: list[packet_encoder]
    decoders: list[Any]
    outputs: list[Any]

    def write_to(self, files: list[Output]) -> None:
        self.sinks = [PacketSink(files[user] if files else None) for user in self.users]
        self.ones: dict[Any, Ones] = {end: Ones() for end in (*self.sources, *self.sinks)}
        for end, ones in self.ones.items():
            end.tap = ones.add
        for output, sink in zip(self.outputs, self.sinks):
            self.connect(output, self.guard(sink))

    def bytes_done(self) -> int:
        return min(sink.size for sink in self.sinks)

    def finish(self) -> list[dict[str, Any]]:
        results = []
        for source, encoder, decoder, sink in zip(self.sources, self.encoders, self.decoders,
                                                  self.sinks):
            sink.skip_to(source.size)
            counts = decoder.counts()
            # The output differs from the input in the ones of the missing bytes.
            errors = self.ones[source].count - self.ones[sink].count
            results.append({"bits": 8 * source.size, "bit_errors": errors,
                            "packets": encoder.packets(),
                            "lost_packets": encoder.packets() - counts["packets"],
                            "crc_failures": counts["crc_failures"],
                            "missing_bytes": sink.missing_bytes, "missing": sink.gaps})
        return results

    def remarks(self) -> list[str]:
        return [f"User {user}: {sink.describe_gaps()}."
                for user, sink in enumerate(self.sinks) if sink.gaps]


class CodedDownlink(PacketDownlink):
    """Perfect CSI, and coded packets."""

    def __init__(self, scenario: Simulation, sources: list[ChunkSource]) -> None:
        super().__init__(scenario, sources)
        self.encoders = [packet_encoder(scenario.packet_size) for _ in self.users]
        self.decoders = self.outputs = [packet_decoder() for _ in self.users]
        self.coders: list[Any] = [fec_encoder(scenario.config, scenario.code) for _ in self.users]
        for user in self.users:
            self.connect(sources[user], self.encoders[user], self.coders[user])
        if scenario.is_soft and scenario.detector.is_iterative:
            self.decode_in_a_loop()
        else:
            self.decode_once(scenario.is_soft and scenario.detector.has_soft_output)

    def decode_in_a_loop(self) -> None:
        scenario, config = self.scenario, self.scenario.config
        demodulators = [ofdm_demodulator(config) for _ in self.users]
        self.wire_ideal_link(self.coders, demodulators)
        self.receivers: list[Any] = [
            iterative_decoder(config, scenario.code, scenario.channel, user, scenario.detector)
            for user in self.users]
        for user, own in enumerate(self.receivers):
            self.connect(demodulators[user], deinterleaver(config), own, self.decoders[user])

    def decode_once(self, soft: bool) -> None:
        self.receivers = self.make_receivers(soft)
        self.wire_ideal_link(self.coders, self.receivers)
        for own, packets in zip(self.receivers, self.decoders):
            self.connect((own, int(soft)),
                         fec_decoder(self.scenario.config, self.scenario.code, soft), packets)
            if soft:
                self.connect(own, blocks.null_sink(1))

    def air_bit_rate(self) -> float:
        return float(super().air_bit_rate() * self.sources[0].size
                     / self.coders[0].nitems_written(0))

    def finish(self) -> list[dict[str, Any]]:
        return [{**counts, "budget_hits": own.budget_hits()}
                for counts, own in zip(super().finish(), self.receivers)]


class AirDownlink(PacketDownlink):
    """The blocks that would face the radios, with their feedback as messages."""

    def __init__(self, scenario: Simulation, sources: list[ChunkSource]) -> None:
        super().__init__(scenario, sources)
        # Where the channel moves, reports are kept as young as the frames allow.
        moving = {"waits_for_reports": True,
                  "sounding_interval": scenario.given.get("sounding_interval", 0)}
        # Nor should the flowgraph's buffers slow link adaptation down.
        still = {"waits_for_reports": scenario.adapts}
        config, frames = scenario.config, scenario.frame_settings(
            patience=PATIENCE, **(moving if scenario.channel.doppler_hz else still))
        self.station = base_station(config, frames, scenario.packet_size)
        air = channel_model(scenario.channel, frames)
        self.connect(self.station, air)
        self.outputs = [user_terminal(config, user, scenario.detector, soft=scenario.is_soft,
                                      byte_output=True) for user in self.users]
        for user, terminal in enumerate(self.outputs):
            self.connect(sources[user], (self.station, user))
            self.connect((air, user), terminal)
            self.msg_connect(terminal, "report", self.station, "report")
        self.encoders = [self.station.encoder(user) for user in self.users]
        self.decoders = [terminal.decoder() for terminal in self.outputs]
        self.channels: list[SavedChannels] = []

    def save_channels(self, files: list[Output]) -> None:
        self.channels = [SavedChannels(self.scenario.config, file) for file in files]
        for terminal, saved in zip(self.outputs, self.channels):
            self.msg_connect(terminal, "report", saved.block, "report")

    def watch(self) -> None:
        for saved in self.channels:
            saved.require_written()

    def air_bit_rate(self) -> float:
        seconds = self.station.framer().counts()["samples"] / self.scenario.config.sample_rate
        return float(8 * self.sources[0].size / seconds)

    def finish(self) -> list[dict[str, Any]]:
        self.watch()
        sent = self.station.framer().counts()
        results = super().finish()
        for result, terminal, service in zip(results, self.outputs, sent["users"]):
            last = terminal.decoder().last_measurement()
            found = terminal.synchronizer().counts()["frames"]
            result.update({key: last.get(key) for key in ("snr_db", "cfo_hz", "clock_ppm")},
                          frames=sent["frames"], missed_frames=sent["frames"] - found,
                          order=service["order"], code=service["code"],
                          quality_db=service["quality_db"],
                          reports=service["reports"], lacks_rank=service["lacks_rank"],
                          frames_in_turn=sent["frames_in_turn"],
                          budget_hits=terminal.decoder().budget_hits())
        return results

    def remarks(self) -> list[str]:
        sent = self.station.framer().counts()
        lines = super().remarks()
        for user, service in enumerate(sent["users"]):
            if self.scenario.adapts and service["order"]:
                lines.append(f"User {user} ended on {mcs_name(service)}.")
            if service["dropped_bytes"]:
                lines.append(f"User {user} sent no report for {PATIENCE:g} s, so its bytes were "
                             "dropped.")
            if service["lacks_rank"]:
                lines.append(f"The channel of user {user} has rank one, where its codewords lie "
                             "too close for this SNR. Use fewer virtual antennas or a lower order.")
        if sent["frames_in_turn"]:
            lines.append(f"{sent['frames_in_turn']:,} of {sent['frames']:,} frames served one "
                         "user in turn, since the channel moved too fast for joint precoding.")
        return lines


def make_downlink(scenario: Simulation, sources: list[ChunkSource]) -> Downlink:
    if scenario.is_estimated:
        return AirDownlink(scenario, sources)
    if scenario.code != "none" or "packet_size" in scenario.given:
        return CodedDownlink(scenario, sources)
    return BitDownlink(scenario, sources)
