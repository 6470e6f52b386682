# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares link adaptation with the best fixed constellation and code, through the channel model.

Each runs on the same draw of the fading, with bytes always waiting. The adaptive run counts from
its first frame. The fixed choices are tried from the fastest that could work down, until no
slower one can win, and each user may have its own.
"""

import argparse
import functools
import itertools
from typing import Any

import numpy as np
from gnuradio import blocks, gr, gsfim

SNRS_DB = (3, 8, 13, 18, 25, 35)
FIXED_FRAMES = 60
# A fixed choice is tried if its threshold is up to this far above the reported quality.
REACH_DB = 1


def run(channel: Any, frames: int, **fields: Any) -> list[dict[str, Any]]:
    """Each user's counts at both ends."""
    config = channel.config
    settings = gsfim.frame_settings(waits_for_reports=True, **fields)
    top, station = gr.top_block(), gsfim.base_station(config, settings, 500)
    air = gsfim.channel_model(channel, settings)
    samples = int(frames * settings.longest_frame(config) * config.sample_rate)
    top.connect(station, blocks.head(8 * config.tx_antennas, samples), air)
    terminals = [gsfim.user_terminal(config, user) for user in range(config.users)]
    for user, terminal in enumerate(terminals):
        top.connect(blocks.null_source(1), (station, user))
        top.connect((air, user), terminal)
        top.msg_connect(terminal, "report", station, "report")
    top.run()
    return [{**service, **terminal.decoder().counts(), "seconds": samples / config.sample_rate}
            for service, terminal in zip(station.framer().counts()["users"], terminals)]


def loss(counts: dict[str, Any]) -> float:
    """A packet has 520 bytes with its header."""
    damaged: int = counts["damaged_bytes"]
    return float(damaged / max(1, damaged + 520 * counts["packets"]))


def best_fixed(channel: Any, qualities_db: list[float]) -> Any:
    """Each user's intact bytes in a frame."""
    best = np.zeros(channel.config.users)
    for scheme in sorted(gsfim.mcs_table(channel.config), key=lambda row: -float(row["bytes"])):
        if any(scheme["threshold_db"] < quality + REACH_DB and scheme["bytes"] > 1.01 * most
               for quality, most in zip(qualities_db, best)):
            users = run(channel, FIXED_FRAMES, code=scheme["code"], order=scheme["order"])
            best = np.maximum(best, [scheme["bytes"] * (1 - loss(user)) for user in users])
    return best


@functools.cache
def payload_frames(preset: str, frames: int) -> float:
    """How many full payloads a run has room for, less the packets' headers."""
    config = gsfim.link_config(preset)
    counts = run(gsfim.simulated_channel(config, "epa", 40), frames, code="cc")[0]
    return float(counts["bytes"] / gsfim.frame_bytes(config, "cc"))


def compare(preset: str, channel: Any, frames: int) -> str:
    users = run(channel, frames, adapt=True)
    qualities_db = [user["quality_db"] for user in users]
    best = payload_frames(preset, frames) * best_fixed(channel, qualities_db)
    return "   ".join(f"{8e-6 * user['bytes'] / user['seconds']:5.2f} Mbit/s "
                      f"{user['bytes'] / most:4.0%} lost {loss(user):4.1%}"
                      for user, most in zip(users, best))


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--frames", type=int, default=400, help="of the adaptive run (400)")
parser.add_argument("--seed", type=int, default=1, help="of the fading (1)")
args = parser.parse_args()

print("Each user's goodput, its share of the best fixed choice's, and its loss")
for preset, profile, snr_db in itertools.product(("radio-2tx", "radio-4tx"), ("etu", "epa"),
                                                 SNRS_DB):
    link = gsfim.simulated_channel(gsfim.link_config(preset), profile, snr_db, args.seed)
    print(f"{preset} {profile} {snr_db:2} dB  {compare(preset, link, args.frames)}", flush=True)
