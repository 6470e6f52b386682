# SPDX-License-Identifier: GPL-3.0-or-later
"""A scenario with a channel to simulate, which a radio has no need of."""

import math
from typing import Any

from ... import link_config, simulated_channel
from . import slips
from .scenario import Scenario


def is_textbook(preset: str) -> bool:
    return link_config(preset).precoder == "none"


class Simulation(Scenario):
    def __init__(self, given: dict[str, Any], default_snrs: list[float]) -> None:
        super().__init__(given)
        self.snrs_db: list[float] = self.asked_snrs_db(default_snrs)
        for snr_db in self.snrs_db:
            self.config.noise_power(snr_db)
        channel: dict[str, Any] = {**self.group("channel"), "snr_db": self.snrs_db[0]}
        channel.pop("ebn0_db", None)
        self.is_estimated: bool = self.given.get("csi") == "estimated"
        if is_textbook(self.given.get("preset", "base")) and not self.is_estimated:
            channel.setdefault("profile", "rayleigh")
        self.channel = simulated_channel(self.config, **channel)
        if self.adapts and not self.is_estimated:
            raise ValueError("--adapt goes by the users' reports, so it needs --csi estimated.")
        self.note_unasked_gain()

    def note_unasked_gain(self) -> None:
        """Sizes that look like a textbook's scheme still have the paper's precoder."""
        c = self.config
        looks_plain = (c.users == 1 and c.virtual_antennas == c.tx_antennas
                       and (c.subblock_size == 1 or c.rotation == "none"))
        if looks_plain and not self.given.keys() & {"power_min", "precoder"}:
            if gain := c.replace(power_min=False).noise_power(0) / c.noise_power(0) - 1:
                slips.note(f"power minimisation gains {10 * math.log10(1 + gain):.1f} dB here, "
                           "with CSI at the transmitter. For the textbook's scheme, add "
                           "--precoder none, or use a preset such as --scenario sm.")

    @property
    def code(self) -> str:
        """With perfect CSI there is no header, so all users are sent alike."""
        if len(set(self.codes)) > 1 or "user_orders" in self.given:
            raise ValueError("a code or an order for each user needs --csi estimated.")
        return self.codes[0]

    def require_one_snr(self) -> None:
        if len(self.snrs_db) > 1:
            raise ValueError(f"this command takes one SNR; got {len(self.snrs_db)}. Give "
                             "one with --snr, or sweep with 'gsfim ber'.")

    def as_dict(self) -> dict[str, Any]:
        return {"config": self.config.as_dict(), "detector": self.detector.as_dict(),
                "channel": self.channel.profile, "seed": self.channel.seed,
                "channel_options": self.channel_options(), "channel_fit": self.channel.fit,
                **self.coding()}

    def channel_options(self) -> dict[str, Any]:
        """Results from before there was a choice of scaling lack its column, and get the value
        that a profile has. So the column says whether the whole file was scaled."""
        options, fit = self.channel.options(), self.channel.fit
        del options["channel_scaling"]
        return {**options, "whole_file_scaling": bool(fit and fit["whole_file_scaling"]),
                "channel_checksum": self.channel.checksum}

    def coding(self) -> dict[str, Any]:
        return {"csi": "estimated" if self.is_estimated else "ideal",
                "fec": ",".join(self.codes), "soft": self.is_soft, "adapt": self.adapts}

    def channel_summary(self) -> str:
        if not (fit := self.channel.fit):
            return self.channel.profile
        nulls: int = fit["null_subcarriers"]
        return (f"measured: {fit['snapshots']:,} snapshots, scaled "
                + ("as a whole" if fit["whole_file_scaling"] else "one by one")
                + ", in an FFT's order" * bool(fit["fft_order"])
                + f", less {nulls} null subcarriers" * (nulls > 0)
                + f", with a misfit of {fit['misfit']:.2%}")

    def summary(self) -> str:
        config = self.config
        return (f"{config.users} user{'s' * (config.users > 1)}, "
                f"{config.bits_per_subblock} bits a subblock, "
                f"{self.channel.profile} channel, "
                f"{'separate ' * self.detector.separate}{self.detector.name}"
                + ", estimated CSI" * self.is_estimated
                + (", link adaptation" if self.adapts
                   else f", {' and '.join(self.codes)}" * (self.codes != ["none"])))
