# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits each code's gap in lib/coding/channel_code.cc, which link adaptation's thresholds rest on.

For draws of ETU and EPA on four links, it bisects the SNR at which the iterative receiver first
decodes a frame, with perfect CSI. A line in the label's bits is then fitted to how far the
link_quality there lies above the table's threshold. Add the two corrections to the code's row.
"""

import argparse
from collections import defaultdict
from typing import Any

import numpy as np
from gnuradio import gsfim

ONE_USER = {"users": 1, "power_min": False}
# The radio link is where adaptation is used most, so it gets three times the draws.
LINKS = [(gsfim.link_config("radio-2tx"), 3),
         (gsfim.link_config("base", tx_antennas=5, **ONE_USER), 1),
         (gsfim.link_config("wide", tx_antennas=8, **ONE_USER), 1),
         (gsfim.link_config("radio-2tx", active_antennas=2, subblock_size=1,
                            active_subcarriers=1), 1)]
HALVINGS = 8


def excesses(config: Any, scheme: dict[str, Any], profile: str, draws: int) -> list[float]:
    link = config.replace(order=scheme["order"])
    channel = gsfim.simulated_channel(link, profile)
    detector = gsfim.detector_settings("iterative", node_budget=2000)
    simulator = gsfim.error_rate_simulator(channel, detector, code=scheme["code"])
    found = []
    for draw in range(draws):
        low, high = -14.0, 40.0
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            is_lost = simulator.run(draw, 1, [middle])[0][0].packet_errors > 0
            low, high = (middle, high) if is_lost else (low, middle)
        quality = gsfim.link_quality(link, channel.equivalent_channel(draw, 0),
                                     link.noise_power(high))
        found.append(quality - scheme["threshold_db"])
    return found


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--draws", type=int, default=2, help="of each profile (2, about a minute)")
draws = parser.parse_args().draws

points: dict[str, list[tuple[float, float]]] = defaultdict(list)
for config, weight in LINKS:
    for scheme in gsfim.mcs_table(config):
        for profile in ("etu", "epa"):
            points[scheme["code"]] += [(np.log2(scheme["order"]) - 4, excess) for excess
                                       in excesses(config, scheme, profile, weight * draws)]

print("code      with 16-QAM  per label bit  deviation left, dB")
for code, own in sorted(points.items()):
    bits, excess = np.transpose(own)
    slope, offset = np.polyfit(bits, excess, 1)
    print(f"{code:9} {offset:+11.2f} {slope:+14.2f} {np.std(excess - offset - slope * bits):19.2f}")
