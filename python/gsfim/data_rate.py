# SPDX-License-Identifier: GPL-3.0-or-later
"""What a link carries for one user: its Eb/N0, and its goodput."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from .air_python import channel_code, frame_settings
from .gsfim_python import frame_bytes, link_config


@dataclass(frozen=True)
class DataRate:
    config: link_config
    code: Any = "none"
    is_estimated: bool = False
    adapts: bool = False  # each frame then has a constellation and a code of its own

    @cached_property
    def code_name(self) -> str:
        return (self.code if isinstance(self.code, channel_code) else channel_code(self.code)).name

    @property
    def is_coded(self) -> bool:
        return self.adapts or self.code_name != "none"

    @cached_property
    def packet_bits(self) -> int:
        """The information bits of a frame, without the code's tail, CRC and padding."""
        if not self.is_coded and not self.is_estimated:
            return self.config.bits_per_frame
        return 8 * frame_bytes(self.config, self.code)

    @cached_property
    def snr_over_ebn0_db(self) -> float:
        """The SNR is Es/N0 on a data subcarrier, so this is its information bits, in dB.

        A built-in code counts with the rate in its name, as it does in the textbooks.
        """
        if self.code_name in channel_code.names():
            rate = float(Fraction(self.code_name.partition("-")[2] or 1))
        else:
            rate = self.packet_bits / self.config.bits_per_frame
        return 10 * math.log10(self.config.bits_per_subcarrier * rate)

    def ebn0_db(self, snr_db: float) -> float | None:
        # Rounding gives back the very number that snr_db() was given, and adding 0 mends "-0".
        return None if self.adapts else round(snr_db - self.snr_over_ebn0_db, 6) + 0.0

    def snr_db(self, ebn0_db: float) -> float:
        return ebn0_db + self.snr_over_ebn0_db

    @cached_property
    def frame_seconds(self) -> float:
        """Over the air a frame has a preamble, a header, pilots and here always a sounding."""
        if self.is_estimated:
            return frame_settings().longest_frame(self.config)
        return self.config.bits_per_frame / self.config.bit_rate

    def per_subcarrier(self, bits_per_frame: float) -> float:
        return bits_per_frame / (self.config.data_subcarriers * self.config.symbols_per_frame)

    def goodput(self, packets: int, lost: int,
                delivered_bytes: int | None) -> dict[str, float | None]:
        """The bits of the intact packets: for each data subcarrier, and for each second."""
        if not packets or (self.adapts and delivered_bytes is None):
            return {"goodput": None, "goodput_bit_rate": None}
        bits = 8 * (delivered_bytes or 0) if self.adapts else (packets - lost) * self.packet_bits
        return {"goodput": self.per_subcarrier(bits / packets),
                "goodput_bit_rate": bits / packets / self.frame_seconds}
