# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates against the SNR.

It runs the C++ core in the frequency domain, through the real precoder and channel. With
--csi estimated each frame goes through the whole over-the-air loop. A packet is one user's
frame after decoding; the other error rates are before it.
"""

import argparse
import os
import time
from typing import Any

from . import plots, report, values
from .options import argument
from .results_file import ResultsFile, require_writable
from .scenario import Scenario
from .sweep import Sweep

OPTION_GROUPS = ("stopping", "link", "detector", "channel", "knowledge", "coding", "ageing")
SECONDS_PER_SAVE = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", metavar="CSV",
                        help="the results; the same command takes them up again")
    parser.add_argument("--overwrite", action="store_true",
                        help="start afresh, whatever the output holds")
    parser.add_argument("--plot", metavar="PNG", help="or .pdf, or .svg")
    parser.add_argument("--jobs", metavar="N",
                        type=argument(values.positive),
                        default=min(256, len(os.sched_getaffinity(0))),
                        help="threads; the counts do not depend on it (all cores)")


def work(sweep: Sweep, results: ResultsFile | None) -> None:
    saved = time.monotonic()
    with report.progress_bar(len(sweep.points), bar_format="{l_bar}{bar}| {elapsed}") as bar:
        try:
            for _ in sweep.steps():
                bar.update(sum(map(sweep.progress, sweep.points)) - bar.n - 1e-9)
                due = time.monotonic() - saved > SECONDS_PER_SAVE
                if results and due and not results.is_stream:
                    results.save()
                    saved = time.monotonic()
        finally:
            if results:
                results.save()


def point_table(points: list[dict[str, Any]], unit: str) -> str:
    return report.table(
        ("SNR, dB", "BER", f"{unit} error rate", "errors", f"{unit}s"),
        [(f"{p['snr_db']:g}", report.error_rate(p["ber"]),
          report.error_rate(p[f"{unit}_error_rate"]), f"{p[f'{unit}_errors']:,}",
          f"{p[f'{unit}s']:,}") for p in points])


def run(args: argparse.Namespace) -> report.Report:
    scenario = Scenario(args, default_snrs=[0, 2, 4, 6, 8])
    if args.jobs > 256:
        raise ValueError(f"--jobs may be up to 256; got {args.jobs}.")
    if args.plot is not None:
        plots.require_plot_format(args.plot)
        require_writable(args.plot)
        if args.output and os.path.realpath(args.output) == os.path.realpath(args.plot):
            raise ValueError("--output and --plot name the same file. Change one.")
    sweep = Sweep(scenario, args.jobs)
    results = None if args.output is None else ResultsFile(args.output, scenario, sweep)
    if results and not args.overwrite:
        results.resume()

    work(sweep, results)
    if args.plot is not None:
        plots.plot_error_rates(args.plot, scenario.summary(), sweep.points, sweep.is_coded)

    points = [point.as_dict() for point in sweep.points]
    lines = [scenario.summary(), point_table(points, "packet" if sweep.is_coded else "subblock")]
    if missed := sum(point.missed_frames for point in sweep.points):
        lines.append(f"{missed:,} frames were not found, and count as wrong.")
    for user, frames in enumerate(sweep.simulator.deficient_frames()):
        if frames:
            report.complain(f"warning: the channel of user {user} was rank-deficient in "
                            f"{frames:,} frames.")
    if hits := sum(point.budget_hits for point in sweep.points):
        lines.append(f"{hits:,} searches stopped at the node budget (--node-budget).")
    return report.Report("ber", {"points": points, **scenario.as_dict(),
                                 "stop_at_errors": sweep.errors,
                                 "max_subblocks": sweep.max_subblocks,
                                 "report_age": sweep.report_age}, "\n".join(lines))
