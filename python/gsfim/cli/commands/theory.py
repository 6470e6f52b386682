# SPDX-License-Identifier: GPL-3.0-or-later
"""Give a link's union bound, mutual information and capacity.

The union bound is an upper bound on the BER of maximum-likelihood (ML) detection over
independent Rayleigh fading. The mutual information is the most that a code could carry in a
subblock, if detection and decoding are joint, or if the decoder gets each bit's log-likelihood
ratio once (bit-wise). The capacity is that of a Gaussian input with the same power.
"""

import argparse
import contextlib
from typing import Any

from ... import __version__, theory
from .. import plots, report
from ..charts import plot_rows
from ..files.output_file import STANDARD_OUTPUT, has_content
from ..files.output_set import require_distinct
from ..settings import slips, values
from ..settings.scenario import fields_of
from ..settings.scenario_options import argument
from ..settings.simulation import Simulation
from ..tables import read_table, require_table_format, write_table

OPTION_GROUPS = ("link", "channel")
DEFAULT_SNRS = [float(snr_db) for snr_db in range(-10, 21, 2)]
# Each column's title and format.
COLUMNS = {"snr_db": ("SNR, dB", ".4g"), "ebn0_db": ("Eb/N0", ".2f"),
           "union_bound": ("BER bound", ".2e"), "mutual_information": ("joint", ".3f"),
           "bitwise_mutual_information": ("bit-wise", ".3f"), "capacity": ("capacity", ".3f")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--subblocks", metavar="N", type=argument(values.positive),
                        help="the random subblocks that the rates are averaged over (as many as "
                        "take a few seconds)")
    parser.add_argument("--output", metavar="FILE",
                        help="save the results as .csv, .json or .mat, which 'gsfim plot' reads")
    parser.add_argument("--plot", metavar="FILE", help="plot them as .png, .pdf, .eps or .svg")
    parser.add_argument("--overwrite", action="store_true",
                        help="replace an output that holds anything but theory's results")


def holds_theory(path: str) -> bool:
    with contextlib.suppress(ValueError):
        return "union_bound" in read_table(path, COLUMNS).columns
    return False


def require_outputs(args: argparse.Namespace) -> None:
    require_distinct([path for path in (args.output, args.plot) if path is not None])
    if args.plot is not None:
        plots.require_plot_format(args.plot)
    if args.output is None:
        return
    require_table_format(args.output)
    if args.output == STANDARD_OUTPUT and args.json:
        raise ValueError("--output and --json both need standard output. Name a file.")
    if has_content(args.output) and not args.overwrite and not holds_theory(args.output):
        raise ValueError(f"{args.output} is in the way: it is not theory's results. Choose "
                         "another --output, or add --overwrite.")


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
    require_outputs(args)
    slips.warn()
    warnings: list[str] = []
    points = [{"snr_db": point["snr_db"], "ebn0_db": scenario.ebn0_db(point["snr_db"]), **point}
              for point in theory(scenario.channel, scenario.snrs_db, subblocks=args.subblocks,
                                  warn=warnings.append)]
    settings = {"channel": scenario.channel.profile, "seed": scenario.channel.seed,
                **scenario.config.as_dict(), **scenario.channel_options()}
    rows = [{**point, **settings, "format_version": report.FORMAT_VERSION,
             "package_version": __version__} for point in points]
    if args.output is not None:
        write_table(args.output, rows, "theory")
    if args.plot is not None:
        plot_rows(args.plot, rows, "ebn0_db" if "ebn0_db" in scenario.given else "snr_db")
    fields = {"points": points, **scenario.as_dict(), "warnings": warnings}
    return report.Report("theory", fields, describe(scenario, points),
                         is_aside=args.output == STANDARD_OUTPUT)
