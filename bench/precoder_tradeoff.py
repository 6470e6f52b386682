# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws docs/precoders.png, and prints the SNRs of docs/precoders.md.

    ./run python bench/precoder_tradeoff.py docs/precoders.png
"""

import math
import sys
from functools import cache
from typing import Any

from gnuradio import gsfim
from gnuradio.gsfim.cli.plots import new_axes

# With few paths, a handful of bad channels would decide a lower BER.
TARGET_BER = 1e-2
FRAMES = 200
CHAINS = (16, 18, 20, 24, 28, 32)

BASE, WIDE, RADIO = map(gsfim.link_config, ("base", "wide", "radio-4tx"))
LINKS: dict[str, tuple[gsfim.link_config, dict[str, Any]]] = {
    "base": (BASE, {}),
    "base, correlation 0.7": (BASE, {"tx_correlation": 0.7}),
    "wide": (WIDE, {}),
    "wide, few-path": (WIDE, {"profile": "few-path"}),
    "radio-4tx": (RADIO, {}),
    "radio-4tx, correlation 0.9": (RADIO, {"tx_correlation": 0.9}),
}


def needed_snr(config: gsfim.link_config, guess_db: float, **channel: Any) -> float:
    """Interpolates the logarithm of the BER, between whole numbers of dB."""
    # Short frames, since it is the number of channels that limits the accuracy.
    simulator = gsfim.error_rate_simulator(
        gsfim.simulated_channel(config.replace(symbols_per_frame=1), **channel))

    @cache
    def ber(snr_db: int) -> float:
        frames = simulator.run(0, FRAMES, [snr_db])
        counts = sum((frame[0] for frame in frames), gsfim.error_counts())
        return float(counts.bit_errors / counts.bits)

    snr = math.floor(guess_db)
    while not ber(snr) >= TARGET_BER > ber(snr + 1):
        snr += 1 if ber(snr) >= TARGET_BER else -1
    return snr + math.log(ber(snr) / TARGET_BER) / math.log(ber(snr) / ber(snr + 1))


def compare_precoders() -> None:
    for label, (config, channel) in LINKS.items():
        snr = 4.0
        for name in ("bd", "matched", "regularized"):
            snr = needed_snr(config.replace(precoder=name), snr, **channel)
            print(f"{label:28} {name:12} {snr:6.2f} dB", flush=True)


def plot_hybrid(path: str) -> None:
    axes = new_axes("The hybrid precoder on the wide link: 32 antennas, 4 users", "RF chains",
                    f"SNR over that of bd, for a BER of {TARGET_BER:g} (dB)")
    axes.set_xticks(CHAINS)
    for profile, marker in (("etu", "o"), ("few-path", "s")):
        digital = needed_snr(WIDE, 0, profile=profile)
        print(f"{profile}: bd needs {digital:.2f} dB", flush=True)
        for bits, phases, style in ((0, "any phase", "-"), (2, "2-bit phases", "--")):
            snr, costs = digital, {}
            for chains in reversed(CHAINS):
                config = WIDE.replace(precoder="hybrid", rf_chains=chains, phase_bits=bits)
                snr = needed_snr(config, snr, profile=profile)
                costs[chains] = snr - digital
            print(f"  {phases:14}", *(f"{costs[chains]:5.2f}" for chains in CHAINS), flush=True)
            axes.plot(list(costs), list(costs.values()), f"k{marker}{style}",
                      fillstyle="none" if bits else "full", label=f"{profile}, {phases}")
    axes.legend()
    axes.figure.savefig(path)


if __name__ == "__main__":
    plot_hybrid(sys.argv[1])
    compare_precoders()
