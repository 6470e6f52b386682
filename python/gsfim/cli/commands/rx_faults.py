# SPDX-License-Identifier: GPL-3.0-or-later
"""Names the faults of a bench from what the receiver measured."""

from typing import Any

from ... import link_config
from ..settings.hertz import show_hertz

MAX_OFFSET_SPACINGS = 6
MAX_RATE_ERROR = 1e-3  # the least that the symbols' length shows for sure
MAX_CLOCK_PPM = 200  # more than two radios' oscillators and a noisy estimate give
WEAK_DB = 15  # under the best antenna, which fading over a whole band seldom gives
SURE_RANK_DB = 10  # at a lower SNR, a weak mode hides in the noise


def why_no_frames(facts: dict[str, Any], config: link_config) -> str | None:
    if facts["is_mirrored"]:
        return ("I and Q are swapped, which mirrors the spectrum. Swap them back, or conjugate "
                "the samples.")
    if offset := facts["far_offset_hz"]:
        most = MAX_OFFSET_SPACINGS * config.subcarrier_spacing
        return (f"the carrier frequency offset is about {offset / 1e3:+.0f} kHz, and a receiver "
                f"corrects ±{most / 1e3:.0f} kHz. Check --freq and --data-subcarriers at both "
                "ends, raise --rate, or share a reference clock.")
    ratio = facts["rate_ratio"]
    if ratio and abs(ratio - 1) > MAX_RATE_ERROR:
        sent = float(f"{config.sample_rate / ratio:.3g}")
        return (f"the signal's OFDM symbols are {ratio:.3f} times as long as this link's, so the "
                f"sample rates differ: these samples would suit a sender at {show_hertz(sent)}Hz. "
                "Check --rate and --fft-size at both ends.")
    return None


def antenna_warnings(facts: dict[str, Any], config: link_config) -> list[str]:
    levels, snrs = facts["antenna_dbfs"], facts["antenna_snr_db"]
    if not levels:
        return []
    found = []
    for antenna, (level, snr) in enumerate(zip(levels, snrs)):
        if level < max(levels) - WEAK_DB:
            found.append(f"antenna {antenna} is {min(max(levels) - level, 99):.0f} dB weaker than "
                         "the best. Check its cable, attenuator and --antenna.")
        elif snr < min(max(snrs) - WEAK_DB, SURE_RANK_DB):
            found.append(f"antenna {antenna} hears mostly noise or interference: its SNR is "
                         f"{snr:.0f} dB. Check its cable and its gain.")
    full = min(config.rx_antennas, config.virtual_antennas)
    is_losing = facts["lost_packets"] or not facts["packets"]
    if not found and is_losing and 0 < facts["rank"] < full and facts["snr_db"] > SURE_RANK_DB:
        found.append(f"the channel has rank {facts['rank']}, and this link needs {full}. Check "
                     "each transmit antenna's cable, and that the paths are not all combined. "
                     "If they must be, use feedback, a lower order or a stronger code.")
    return found


def clock_warnings(facts: dict[str, Any]) -> list[str]:
    ppm = facts["clock_ppm"] or 0
    if abs(ppm) > MAX_CLOCK_PPM and (facts["lost_packets"] or not facts["packets"]):
        return [f"the sample rates differ by about {ppm:+.0f} ppm. Check --rate at both ends."]
    return []
