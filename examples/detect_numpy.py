#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the detectors on NumPy arrays, without a flowgraph."""

import numpy as np
from gnuradio import gsfim
from numpy.typing import NDArray

SUBBLOCKS = 1000
SNR_DB = 7


def gaussian(rng: np.random.Generator, *shape: int) -> NDArray[np.complex128]:
    """Complex Gaussian values of unit mean power."""
    real, imaginary = rng.standard_normal((2, *shape)) / np.sqrt(2)
    return np.asarray(real + 1j * imaginary)


def main() -> None:
    rng = np.random.default_rng(1)
    config = gsfim.link_config("base")
    bits = rng.integers(0, 2, SUBBLOCKS * config.bits_per_subblock)
    sent = gsfim.rotate(config, gsfim.map_bits(config, bits))  # [subcarrier, antenna]

    # One user's channel through the precoder: a matrix for each subcarrier.
    channel = gaussian(rng, len(sent), config.rx_antennas, config.virtual_antennas)
    noise_power = config.noise_power(SNR_DB)
    noise = np.sqrt(noise_power) * gaussian(rng, len(sent), config.rx_antennas)
    received = np.einsum("frv,fv->fr", channel, sent) + noise

    for name in ("admm", "obmmse", "smmp", "ep", "near-ml", "ml"):
        detector = gsfim.detector(config, name)
        detector.set_channel(channel, noise_power)
        print(f"{name:8} BER {np.mean(detector.detect(received) != bits):.2e}")


if __name__ == "__main__":
    main()
