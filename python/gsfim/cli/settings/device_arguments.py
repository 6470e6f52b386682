# SPDX-License-Identifier: GPL-3.0-or-later
"""The device arguments that each kind of USRP is given, unless the user names them."""

from .hertz import is_same_rate

# These share 61.44 MHz of master clock among their channels, and divide it by up to 512.
B200_SERIES = ("b200", "b210", "b200mini", "b205mini", "b206mini")
B200_CLOCK = 61.44e6
B200_MOST_DIVISOR = 512
# UHD's 16 frames of 2040 samples last two channels 2 ms at 7.68 Msample/s, and these 34 ms.
B200_FRAMES = "256"
# By the product's name in UHD's discovery.
MASTER_CLOCKS = {"x300": [200e6, 184.32e6], "x310": [200e6, 184.32e6],
                 "n300": [125e6, 122.88e6, 153.6e6], "n310": [125e6, 122.88e6, 153.6e6],
                 "n320": [250e6, 245.76e6, 200e6]}


def parse(address: str) -> dict[str, str]:
    pairs = (part.partition("=") for part in address.split(","))
    return {key.strip(): value.strip() for key, _, value in pairs if key.strip()}


def master_clock(product: str, rate: float, channels: int) -> float | None:
    """A multiple of the rate, and if possible an even one, for the half-band filters."""
    if product in B200_SERIES:
        # Left to itself, it would change its clock, and so its time, as two channels start.
        clocks = [rate * (B200_MOST_DIVISOR >> halvings) for halvings in range(10)]
        return next((clock for clock in clocks if clock * channels <= B200_CLOCK), None)
    return next((clock for step in (2 * rate, rate) for clock in MASTER_CLOCKS.get(product, ())
                 if is_same_rate(round(clock / step) * step, clock)), None)


def with_defaults(address: str, product: str, rate: float, channels: int,
                  is_timed: bool) -> str:
    """An untimed stream keeps its buffers full, so deep ones would only age the CSI."""
    usual = {}
    if clock := master_clock(product, rate, channels):
        usual["master_clock_rate"] = f"{clock:.12g}"
    if product in B200_SERIES:
        usual["num_recv_frames"] = B200_FRAMES
        if is_timed:
            usual["num_send_frames"] = B200_FRAMES
    given = parse(address)
    added = [f"{key}={value}" for key, value in usual.items() if key not in given]
    return ",".join(filter(None, [address.rstrip(", "), *added]))
