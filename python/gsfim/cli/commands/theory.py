# SPDX-License-Identifier: GPL-3.0-or-later
"""Give a link's union bound, mutual information and capacity.

The union bound is an upper bound on the BER of maximum-likelihood (ML) detection over
independent Rayleigh fading. The mutual information is the most that a code could carry in a
subblock, if detection and decoding are joint, or if the decoder gets each bit's log-likelihood
ratio once (bit-wise). The capacity is that of a Gaussian input with the same power.
"""

import argparse
from typing import Any

from ... import theory
from .. import report
from ..settings import values
from ..settings.scenario import fields_of
from ..settings.scenario_options import argument
from ..settings.simulation import Simulation

OPTION_GROUPS = ("link", "channel")
DEFAULT_SNRS = [float(snr_db) for snr_db in range(-10, 21, 2)]
# Each column's title and format.
COLUMNS = {"snr_db": ("SNR, dB", "g"), "union_bound": ("BER bound", ".2e"),
           "mutual_information": ("joint", ".3f"),
           "bitwise_mutual_information": ("bit-wise", ".3f"), "capacity": ("capacity", ".3f")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--subblocks", metavar="N", type=argument(values.positive),
                        help="to average the rates over (as many as take a few seconds)")


def describe(scenario: Simulation, points: list[dict[str, Any]]) -> str:
    shown = {key: column for key, column in COLUMNS.items() if points[0][key] is not None}
    error = max(point[key] or 0 for point in points for key in point
                if key.endswith("_error") and key != "union_bound_error")
    return "\n".join([
        f"{scenario.config.bits_per_subblock} bits a subblock, {scenario.channel.profile} channel",
        report.table([title for title, _ in shown.values()],
                     [[format(point[key], form) for key, (_, form) in shown.items()]
                      for point in points]),
        f"The rates are in bits a subblock, with standard errors of up to {error:.3f}."])


def run(args: argparse.Namespace) -> report.Report:
    scenario = Simulation({"profile": "rayleigh"} | fields_of(args), DEFAULT_SNRS)
    warnings: list[str] = []
    points = theory(scenario.channel, scenario.snrs_db, subblocks=args.subblocks,
                    warn=warnings.append)
    fields = {"points": points, **scenario.as_dict(), "warnings": warnings}
    return report.Report("theory", fields, describe(scenario, points))
