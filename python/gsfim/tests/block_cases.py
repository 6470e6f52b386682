# SPDX-License-Identifier: GPL-3.0-or-later
"""Every stream block, with the input that it has in a link."""

from collections.abc import Callable
from dataclasses import dataclass

from gnuradio import gr, gsfim

from stream_support import Sink, Stream, through
from support import pdu, post, random_bytes

# An OFDM symbol has 121 bits and a frame 1573, so neither is whole bytes.
GRID = dict(fft_size=64, data_subcarriers=44, prefix_length=16, symbols_per_frame=13)
SINGLE = gsfim.link_config("radio-2tx", **GRID)
PAIR = gsfim.link_config("radio-4tx", **GRID)


@dataclass
class Case:
    name: str
    make: Callable
    inputs: list
    outputs: list


class Chain:
    """Runs blocks one after the other, and keeps each as a case."""

    def __init__(self):
        self.cases = []

    def add(self, name, make, *inputs):
        self.cases.append(Case(name, make, list(inputs), through(make(), inputs)))
        return self.cases[-1].outputs


def ideal_cases(config, size, profile="iid", snr_db=60, detector="ep", code="cc"):
    """With `size` bytes for each user."""
    def channel():
        return gsfim.simulated_channel(config, profile, snr_db)

    chain, users = Chain(), config.users
    data = Stream.of(random_bytes(size))
    [coded] = chain.add("fec_encoder", lambda: gsfim.fec_encoder(config, code), data)
    [mapped] = chain.add("mapper", lambda: gsfim.mapper(config), coded)
    [rotated] = chain.add("rotator", lambda: gsfim.rotator(config), mapped)
    [spread] = chain.add("interleaver", lambda: gsfim.interleaver(config), rotated)
    [precoded] = chain.add("precoder", lambda: gsfim.precoder(config, channel()), *[spread] * users)
    chain.add("ofdm_modulator", lambda: gsfim.ofdm_modulator(config), precoded)
    [sent] = chain.add("transmitter", lambda: gsfim.transmitter(config, channel()),
                       *[coded] * users)
    heard, *_ = chain.add("channel_model", lambda: gsfim.channel_model(channel()), sent)
    [grid] = chain.add("ofdm_demodulator", lambda: gsfim.ofdm_demodulator(config), heard)
    [gathered] = chain.add("deinterleaver", lambda: gsfim.deinterleaver(config), grid)
    chain.add("demapper", lambda: gsfim.demapper(config, detector, channel()), gathered)
    hard, soft = chain.add(
        "receiver", lambda: gsfim.receiver(config, detector, channel(), soft=True), heard)
    chain.add("fec_decoder, hard", lambda: gsfim.fec_decoder(config, code, soft=False), hard)
    [decoded] = chain.add("fec_decoder", lambda: gsfim.fec_decoder(config, code), soft)
    chain.add("iterative_decoder", lambda: gsfim.iterative_decoder(config, code, channel()),
              gathered)
    chain.add("error_counter", gsfim.error_counter, data, decoded)
    return chain.cases


def air_cases(config, size, packet_size=50):
    """For one user, who needs no feedback."""
    frames = gsfim.frame_settings()
    chain = Chain()
    data = Stream.of(random_bytes(size))
    [packets] = chain.add("packet_encoder", lambda: gsfim.packet_encoder(packet_size), data)
    chain.add("packet_decoder", gsfim.packet_decoder, packets)
    chain.add("framer", lambda: gsfim.framer(config, frames), packets)
    [coded] = through(gsfim.scheduler(config, frames), [packets])
    [mapped] = chain.add("mapper, for frames", lambda: gsfim.mapper(config), coded)
    [piloted] = chain.add("pilot_inserter", lambda: gsfim.pilot_inserter(config), mapped)
    [precoded] = chain.add("precoder, for frames", lambda: gsfim.precoder(config), piloted)
    [framed] = chain.add("frame_assembler", lambda: gsfim.frame_assembler(config), precoded)
    chain.add("ofdm_modulator, for frames", lambda: gsfim.ofdm_modulator(config), framed)
    [sent] = chain.add("base_station", lambda: gsfim.base_station(config, frames, packet_size),
                       data)
    [heard] = chain.add("channel_model, for frames", lambda: gsfim.channel_model(
        gsfim.simulated_channel(config, "epa", 50, cfo_hz=3e3, clock_ppm=20, delay=7.5), frames),
        sent)
    [found] = chain.add("synchronizer", lambda: gsfim.synchronizer(config), heard)
    [payloads] = chain.add("estimator", lambda: gsfim.estimator(config), found)
    chain.add("frame_decoder", lambda: gsfim.frame_decoder(config), payloads)
    [gathered] = through(gsfim.deinterleaver(config), [payloads])
    _, llrs = chain.add("demapper, for frames", lambda: gsfim.demapper(config, "ep"), gathered)
    chain.add("payload_decoder", lambda: gsfim.payload_decoder(config), llrs)
    chain.add("user_terminal", lambda: gsfim.user_terminal(config, byte_output=True), heard)
    return chain.cases


class IdealLink:
    """Both users of PAIR, from their sources through a channel with perfect CSI."""

    def __init__(self, sources, stall_after=None):
        self.top, self.sources = gr.top_block(), sources
        self.channel = gsfim.simulated_channel(PAIR, "epa", 60)
        self.transmitter = gsfim.transmitter(PAIR, self.channel)
        self.air = gsfim.channel_model(self.channel)
        self.receivers = [gsfim.receiver(PAIR, "ml", self.channel, user) for user in range(2)]
        self.sinks = [Sink(1, stall_after) for _ in range(2)]
        self.top.connect(self.transmitter, self.air)
        for user, source in enumerate(sources):
            self.top.connect(source, (self.transmitter, user))
            self.top.connect((self.air, user), self.receivers[user], self.sinks[user])


class AirLink:
    """Both users of PAIR over the air. Without sources, the base station takes PDUs."""

    def __init__(self, sources=(), stall_after=None, frames=None, reporting=(0, 1),
                 packet_size=100, **channel):
        self.top, self.sources = gr.top_block(), sources
        frames = frames or gsfim.frame_settings(max_report_age=1e3)
        self.station = gsfim.base_station(PAIR, frames, packet_size if sources else 0)
        self.air = gsfim.channel_model(gsfim.simulated_channel(PAIR, "epa", 50, **channel), frames)
        self.terminals = [gsfim.user_terminal(PAIR, user, byte_output=True) for user in range(2)]
        self.sinks = [Sink(1, stall_after) for _ in range(2)]
        self.top.connect(self.station, self.air)
        for user, source in enumerate(sources):
            self.top.connect(source, (self.station, user))
        for user, terminal in enumerate(self.terminals):
            self.top.connect((self.air, user), terminal, self.sinks[user])
        for user in reporting:
            self.top.msg_connect(self.terminals[user], "report", self.station, "report")

    def post(self, user, packets):
        for packet in packets:
            post(self.station.encoder(user), "packets", pdu(packet))

    def finish(self):
        for user in range(2):
            self.station.encoder(user).finish()

    def counts(self, user):
        return self.terminals[user].decoder().counts()
