# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate of a user's own bytes in a long stream with no losses."""

import math

from .. import frame_bytes
from .settings.simulation import Simulation

PACKET_OVERHEAD = 20  # bytes: a header of 12, and a CRC-32 each for it and for the payload
MAX_FRAME_BYTES = 2**19 - 1  # the most that an over-the-air header can state for a user


def has_packets(scenario: Simulation) -> bool:
    return scenario.is_estimated or scenario.codes != ["none"] or "packet_size" in scenario.given


def mean_frame_seconds(scenario: Simulation) -> float:
    """Over the air, a frame has a sounding once the interval since the last one is over."""
    config = scenario.config
    symbol = (config.fft_size + config.prefix_length) / config.sample_rate
    if not scenario.is_estimated:
        return config.symbols_per_frame * symbol
    frames = scenario.frame_settings()
    usual = 0 if scenario.channel.doppler_hz else frames.sounding_interval
    sounded = frames.longest_frame(config)
    plain = sounded - (config.tx_antennas + 1) * symbol
    between = max(0, math.ceil((scenario.given.get("sounding_interval", usual) - sounded) / plain))
    return float((sounded + between * plain) / (1 + between))


def net_bit_rates(scenario: Simulation) -> list[float]:
    """One for each user, after the code, the packets' headers and the frames' overhead."""
    config = scenario.config
    if not has_packets(scenario):
        return [config.bit_rate] * config.users
    orders = scenario.given.get("user_orders", [config.order])
    sizes = [frame_bytes(config.replace(order=orders[user % len(orders)]),
                         scenario.codes[user % len(scenario.codes)])
             for user in range(config.users)]
    if scenario.is_estimated:
        sizes = [min(size, MAX_FRAME_BYTES) for size in sizes]
    share = scenario.packet_size / (scenario.packet_size + PACKET_OVERHEAD)
    return [8 * size * share / mean_frame_seconds(scenario) for size in sizes]
