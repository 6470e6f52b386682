#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a detector of your own in a sweep, on the same frames as the built-in ones."""

from typing import Any

import numpy as np
from gnuradio import gsfim

CONFIG = gsfim.link_config("radio-4tx")
WIDTH = CONFIG.bits_per_subblock
BITS = (np.arange(2 ** WIDTH)[:, None] >> np.arange(WIDTH)[::-1]) & 1
CODEWORDS = gsfim.map_bits(CONFIG, BITS).reshape(len(BITS), -1)


def mmse_and_slice(received: Any, channel: Any, noise_power: float) -> Any:
    """`received` is [symbol, subblock, Nf, Nrx], and `channel` [subblock, Nf, Nrx, Ns]."""
    adjoint = channel.conj().swapaxes(-1, -2)
    regulariser = noise_power / np.mean(abs(CODEWORDS) ** 2) * np.eye(CONFIG.virtual_antennas)
    equalised = np.linalg.inv(adjoint @ channel + regulariser) @ adjoint @ received[..., None]
    subblocks = gsfim.rotation_matrix(CONFIG).conj().T @ equalised[..., 0]
    # All codewords of this link have the same energy, so the nearest is the most alike.
    likeness = subblocks.reshape(-1, CODEWORDS.shape[1]) @ CODEWORDS.conj().T
    return BITS[likeness.real.argmax(axis=1)]


etu = gsfim.simulated_channel(CONFIG, "etu")
detectors: dict[str, Any] = {"mine": mmse_and_slice, "ml": "ml"}
for name, detector in detectors.items():
    for point in gsfim.error_rates(etu, [6, 12], detector, max_subblocks=40_000):
        print(f"{name:5} {point['snr_db']:4g} dB  BER {point['ber']:.1e}  "
              f"({point['ber_low']:.1e} to {point['ber_high']:.1e})")
