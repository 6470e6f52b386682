# SPDX-License-Identifier: GPL-3.0-or-later
"""Describe a configuration."""

import argparse

from ... import air_frame_version, frame_version, link_config, simd_target, simd_targets
from ..net_rate import has_packets, net_bit_rates
from ..report import Report, table
from ..settings.scenario import fields_of
from ..settings.simulation import Simulation

OPTION_GROUPS = ("link", "detector", "channel", "CSI", "coding", "frames")
DERIVED = ("bits_per_subblock", "index_bits_per_subblock", "bits_per_subcarrier",
           "subblocks_per_symbol", "bits_per_frame", "sample_rate", "bit_rate",
           "transmit_chains")
CONSTELLATIONS = {1: "none: index bits only", 2: "BPSK", 4: "QPSK"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none of its own."""


def precoder_rows(c: link_config) -> list[tuple[str, str]]:
    """Those that only some links have."""
    rows = []
    if c.precoder_traits["has_analog_stage"]:
        phases = f"{c.phase_bits}-bit" if c.phase_bits else "unquantised"
        rows.append(("analog stage", f"{c.transmit_chains} RF chains, {phases} phases"))
    if c.user_powers:
        rows.append(("power control", " : ".join(f"{power:g}" for power in c.user_powers)))
    elif c.power_control != "none":
        rows.append(("power control", c.power_control))
    return rows


def net_rate_rows(scenario: Simulation, rates: list[float]) -> list[tuple[str, str]]:
    if not has_packets(scenario):
        return []
    shown = [f"{rate / 1e6:.4g}" for rate in (rates if len(set(rates)) > 1 else rates[:1])]
    costs = ["the code"] * (scenario.codes != ["none"]) + ["packet headers"]
    costs += ["the frames' preambles, headers, soundings and pilots"] * scenario.is_estimated
    return [("net rate", f"{' / '.join(shown)} Mbit/s a user, after {', '.join(costs[:-1])}"
             + " and " * bool(costs[1:]) + costs[-1]
             + "; link adaptation will change it" * scenario.adapts)]


def run(args: argparse.Namespace) -> Report:
    scenario = Simulation(fields_of(args), default_snrs=[30])
    c = scenario.config
    if scenario.is_estimated:
        scenario.frame_settings()  # refuses a grid that cannot carry frames
    rates = net_bit_rates(scenario)
    rows = [
        ("users", f"{c.users}, with {c.rx_antennas} antennas each"),
        ("base station", f"{c.tx_antennas} antennas, {c.precoder} precoder"
         + ", power minimisation" * (c.power_min and c.precoder_traits["minimises_power"])),
        *precoder_rows(c),
        ("active", f"{c.active_antennas} of {c.virtual_antennas} virtual antennas, on "
         f"{c.active_subcarriers} of {c.subblock_size} subcarriers"),
        ("constellation", CONSTELLATIONS.get(c.order, f"{c.order}-QAM")),
        ("rotation", c.rotation + f" at {c.angle_deg:g} degrees" * (c.rotation == "crm")),
        ("bits per subblock", f"{c.bits_per_subblock}, of which "
         f"{c.index_bits_per_subblock} are index bits"),
        ("bits per subcarrier", f"{c.bits_per_subcarrier:g}"),
        ("grid", f"{c.data_subcarriers} of {c.fft_size} subcarriers, cyclic prefix of "
         f"{c.prefix_length}, {c.sample_rate / 1e6:g} Msample/s"),
        ("frame", f"{c.symbols_per_frame} OFDM symbols, {c.bits_per_frame:,} bits a user"),
        ("rate", f"{c.bit_rate / 1e6:.4g} Mbit/s a user" + ", gross" * has_packets(scenario)),
        *net_rate_rows(scenario, rates),
        ("channel", scenario.channel_summary()),
        ("CSI", "estimated, over the air" if scenario.is_estimated else "perfect"),
        ("code", ", ".join(scenario.codes)),
        ("detector", f"{scenario.detector.name}, on {simd_target()}"),
    ]
    fields = {**{name: getattr(c, name) for name in DERIVED}, **scenario.as_dict(),
              "net_bit_rate": min(rates), "user_net_bit_rates": rates,
              "transmit_energy": scenario.channel.transmit_energy,
              "frame_version": frame_version, "air_frame_version": air_frame_version,
              "simd_target": simd_target(), "simd_targets": simd_targets()}
    return Report("info", fields, table(rows[0], rows[1:], left=2))
