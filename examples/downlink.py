#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends random bytes to four users through urban fading, and prints their error rates."""

import numpy as np
from gnuradio import blocks, gr, gsfim

FRAMES = 10


def main() -> None:
    config = gsfim.link_config("base")
    # Every block that holds this object knows each frame's channel exactly.
    channel = gsfim.simulated_channel(config, "etu", snr_db=8, seed=1)
    size = FRAMES * config.bits_per_frame // 8
    data = np.random.default_rng(1).integers(0, 256, (config.users, size))

    flowgraph = gr.top_block()
    transmitter = gsfim.transmitter(config, channel)
    air = gsfim.channel_model(channel)
    flowgraph.connect(transmitter, air)

    counters = [gsfim.error_counter() for _ in range(config.users)]
    for user, counter in enumerate(counters):
        source = blocks.vector_source_b(data[user].tolist())
        receiver = gsfim.receiver(config, "near-ml", channel, user)
        flowgraph.connect(source, (transmitter, user))
        flowgraph.connect(source, (counter, 0))
        flowgraph.connect((air, user), receiver, (counter, 1))
    flowgraph.run()

    for user, counter in enumerate(counters):
        print(f"user {user}: {counter.bits()} bits, {counter.bit_errors()} errors, "
              f"BER {counter.ber():.2e}")


if __name__ == "__main__":
    main()
