# SPDX-License-Identifier: GPL-3.0-or-later
"""A preset or a scenario file, with the command line's options on top."""

import argparse
import os
from collections.abc import Collection
from typing import Any

from ... import detector_settings, frame_settings, link_config
from ...data_rate import DataRate
from . import slips, values
from .scenario_options import GROUPS, OPTIONS

MAX_PACKET_SIZE = 65536
LEVELS = {"snr_db", "ebn0_db"}


def fields_of_scenario(name: str | None) -> dict[str, Any]:
    if name is None:
        return {}
    presets = link_config.preset_names()
    if values.bare(name) in map(values.bare, presets):
        return {"preset": name}
    if not os.path.exists(name):
        raise ValueError(f"the scenario '{name}' is neither a file nor a preset "
                         f"({', '.join(presets)}).")
    from .scenario_file import read_scenario  # YAML takes a moment to load
    return read_scenario(name)


def fields_of_options(args: argparse.Namespace) -> dict[str, Any]:
    return {option.field: getattr(args, option.field) for option in OPTIONS
            if getattr(args, option.field, None) is not None}


def overridden(*layers: dict[str, Any]) -> dict[str, Any]:
    """Later fields replace earlier ones. An SNR replaces an Eb/N0 too, and the reverse."""
    fields: dict[str, Any] = {}
    for layer in layers:
        if LEVELS & layer.keys():
            fields = {name: value for name, value in fields.items() if name not in LEVELS}
        fields |= layer
    return fields


def fields_of(args: argparse.Namespace) -> dict[str, Any]:
    fields = overridden(fields_of_scenario(args.scenario), fields_of_options(args))
    if fields.keys() & {"curves", "sweep"}:
        raise ValueError(f"{args.scenario} describes several curves, and this command takes "
                         "one link. Run it with 'gsfim ber', or remove its curves and sweep.")
    return fields


class Scenario:
    """The link, its detector and its packets. Everything is checked as it is made.

    `derived` names the fields that the user did not type, and so hold no slip.
    """

    def __init__(self, given: dict[str, Any], default_code: str = "none",
                 derived: Collection[str] = ()) -> None:
        slips.note_values({name: value for name, value in given.items() if name not in derived})
        self.given = given
        self.config = link_config(self.given.get("preset", "base"), **self.group("link"))
        self.adapts: bool = self.given.get("adapt", False)
        if self.adapts and self.given.keys() & {"fec", "user_orders"}:
            raise ValueError("--adapt chooses the codes and the orders. Leave out --fec and "
                             "--user-orders.")
        self.codes: list[str] = self.given.get("fec", ["cc-1/2" if self.adapts else default_code])
        self.is_soft: bool = self.given.get("soft", True)
        can_iterate = self.is_soft and set(self.codes) != {"none"} and not given.get("separate")
        usual = {"name": "iterative"} if can_iterate else {}
        self.asked_detector = detector_settings(**usual | self.group("detector"))
        self.detector = self.asked_detector.resolved(self.config)
        self.packet_size: int = self.given.get("packet_size", 500)
        if not 1 <= self.packet_size <= MAX_PACKET_SIZE:
            raise ValueError(f"the packet size must be from 1 to {MAX_PACKET_SIZE} bytes; "
                             f"got {self.packet_size}.")

    def data_rate(self) -> DataRate | None:
        """None if the users differ in it."""
        if len(set(self.codes)) > 1 or "user_orders" in self.given:
            return None
        return DataRate(self.config, self.codes[0], self.given.get("csi") == "estimated",
                        self.adapts)

    def asked_snrs_db(self, default: list[float]) -> list[float]:
        if LEVELS <= self.given.keys():
            raise ValueError("--snr and --ebn0 both set the noise. Give one of them.")
        if "ebn0_db" not in self.given:
            return list(self.given.get("snr_db", default))
        if (rate := self.data_rate()) is None or self.adapts:
            raise ValueError("--ebn0 needs one code and one constellation for all users and "
                             "frames. Give --snr.")
        return [rate.snr_db(ebn0_db) for ebn0_db in self.given["ebn0_db"]]

    def ebn0_db(self, snr_db: float) -> float | None:
        rate = self.data_rate()
        return rate.ebn0_db(snr_db) if rate else None

    def frame_settings(self, **more: Any) -> frame_settings:
        fields = {**self.group("frames"), "adapt": self.adapts, **more}
        settings = frame_settings(self.codes, order=fields.pop("user_orders", None), **fields)
        settings.require_valid(self.config)
        return settings

    def group(self, title: str) -> dict[str, Any]:
        return {option.field: self.given[option.field] for option in GROUPS[title]
                if option.field in self.given}
