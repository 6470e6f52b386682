# SPDX-License-Identifier: GPL-3.0-or-later
"""The Eb/N0 that the layered LDPC decoder needs, and how much less sum-product does.

Both get the same blocks of BPSK in AWGN. Each block's noise is scaled until it just decodes,
and the table has the means of those thresholds.
"""

from bisect import bisect_left
from fractions import Fraction
from typing import Any

import numpy as np
from gnuradio import gsfim

BLOCKS = {1000: 30, 8424: 8}  # by their data bits
# 50 flooding iterations match the layered decoder's 25.
DECODERS: list[dict[str, Any]] = [{}, {"plain": True, "iterations": 50}]
STEPS_DB = np.arange(64) * 0.04


def threshold(codec: gsfim.ldpc_codec, rate: float, seed: int, **effort: Any) -> float:
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, codec.data_bits)
    signs, noise = 2.0 * codec.encode(bits) - 1, random.normal(size=codec.coded_bits)

    def decodes(eb_n0_db: float) -> bool:
        mean = 4 * codec.data_bits / codec.coded_bits * 10 ** (eb_n0_db / 10)
        found, _ = codec.decode(mean * signs + np.sqrt(2 * mean) * noise, **effort)
        return np.array_equal(found, bits)

    tried = (5 * rate - 2.6 + STEPS_DB).tolist()  # around the waterfall
    place = bisect_left(tried, True, key=decodes)
    if not 0 < place < len(tried):
        raise RuntimeError("a block's threshold lies outside the range that is searched.")
    return float(tried[place])


for size, count in BLOCKS.items():
    for name in (name for name in gsfim.channel_code.names() if name.startswith("ldpc")):
        rate = float(Fraction(name[-3:]))
        codec = gsfim.ldpc_codec(size, gsfim.encode(name, np.zeros(size)).size, rate)
        layered, plain = (np.mean([threshold(codec, rate, seed, **effort) for seed in range(count)])
                          for effort in DECODERS)
        print(f"{size} bits, {name}: {layered:.2f} dB, {layered - plain:.2f} over sum-product")
