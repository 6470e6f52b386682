# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates against the SNR, or against any setting.

It runs the C++ core in the frequency domain, through the real precoder and channel. With
--csi estimated each frame goes through the whole over-the-air loop. A packet is one user's
frame after decoding. The other error rates are of the coded bits: the detector's decisions,
or with the iterative one those after its last pass. Under mpirun the ranks share the work.
"""

import argparse
import math
import time
from typing import Any

from .. import plots, report
from ..files.output_file import STANDARD_OUTPUT, has_content
from ..files.output_set import require_distinct, require_writable
from ..settings import values
from ..settings.scenario_options import argument
from ..settings.variations import sweep_argument
from ..studies.measuring import measure
from ..studies.results_file import stored_detectors
from ..studies.study import Curve, Study, make_study

OPTION_GROUPS = ("stopping", "link", "detector", "channel", "knowledge", "coding", "ageing")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sweep", metavar="KEY=VALUES", action="append",
                        type=argument(sweep_argument),
                        help="a curve for each value of any option below, as in angle=0:15:90 "
                        "or nf+naf=4+2,8+4; --detector takes a list as it is")
    parser.add_argument("--output", metavar="CSV",
                        help="the results; the same command takes them up again")
    parser.add_argument("--plot", metavar="PNG", help="or .pdf, or .svg")
    add_work_arguments(parser)


def add_work_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true",
                        help="start afresh, whatever the output holds")
    parser.add_argument("--jobs", metavar="N", type=argument(values.positive),
                        help="threads; the counts do not depend on it (all cores, or 1 a rank)")
    parser.add_argument("--max-seconds", metavar="X", type=argument(values.above_zero),
                        default=math.inf, help="stop then, with the points as far as they are")


def rate_cells(row: dict[str, Any], rate: str) -> tuple[str, str]:
    """The rate and its interval."""
    low, high = row[f"{rate}_low"], row[f"{rate}_high"]
    interval = "" if high is None else f"{low:.1e} to {high:.1e}" if low else f"under {high:.1e}"
    return report.error_rate(row[rate]), interval


def describe(curve: Curve) -> str:
    unit = "packet" if curve.is_coded else "subblock"
    rows = curve.rows()
    lines = [f"{curve.label}: " * bool(curve.label) + curve.scenario.summary(), report.table(
        ("SNR, dB", "BER", "95%", "index", "symbol", f"{unit} rate", "errors", f"{unit}s"),
        [(f"{row['snr_db']:g}", *rate_cells(row, "ber"),
          *(report.error_rate(row[rate])
            for rate in ("index_ber", "symbol_ber", f"{unit}_error_rate")),
          f"{row[f'{unit}_errors']:,}", f"{row[f'{unit}s']:,}") for row in rows])]
    if curve.scenario.adapts:
        seconds = curve.scenario.frame_settings().longest_frame(curve.scenario.config)
        rates = (report.ratio(8e-6 * row["delivered_bytes"] / seconds, row["packets"])
                 for row in rows)
        lines.append("A user's goodput, with a sounding in every frame: "
                     f"{', '.join(f'{rate:.2f}' for rate in rates)} Mbit/s.")
    if missed := sum(row["missed_frames"] for row in rows):
        lines.append(f"{missed:,} frames were not found, and count as wrong.")
    if hits := sum(row["budget_hits"] for row in rows):
        lines.append(f"{hits:,} searches stopped at the node budget (--node-budget).")
    if curve.sweep.running():
        lines.append("The time ran out before every point had enough (--max-seconds).")
    return "\n".join(lines)


def fields_of(study: Study) -> dict[str, Any]:
    """The settings at the top are the first curve's."""
    curves = [{"label": curve.label, "swept": curve.variation.swept, **curve.scenario.as_dict(),
               **curve.limits()} for curve in study.curves]
    points = [{"curve": number, "label": curve.label, "detector": curve.scenario.detector.name,
               **row} for number, curve in enumerate(study.curves) for row in curve.rows()]
    first = study.curves[0]
    return {"points": points, **first.scenario.as_dict(), **first.limits(), "curves": curves}


def run(args: argparse.Namespace) -> report.Report:
    deadline = time.monotonic() + args.max_seconds
    # Release 0.1 decoded with near-ml by default, and the same command takes its results up.
    is_resumed = args.output is not None and not args.overwrite and has_content(args.output)
    stored = stored_detectors(args.output) if is_resumed else set()
    was_near_ml = "near-ml" in stored and "iterative" not in stored
    study = make_study(args, {"name": "near-ml"} if was_near_ml else {})
    if args.sounding_interval and not any(curve.scenario.is_estimated for curve in study.curves):
        raise ValueError("--sounding-interval needs --csi estimated.")
    if args.plot is not None:
        plots.require_plot_format(args.plot)
        require_writable(args.plot)
    require_distinct([path for path in (args.output, args.plot) if path is not None])
    if args.output == STANDARD_OUTPUT and args.json:
        raise ValueError(f"--output {args.output} and --json both need standard output. Name a "
                         "file.")
    if not measure(study, args, args.output, deadline):
        raise SystemExit(0)
    if args.plot is not None:
        plots.plot_study(args.plot, study)
    return report.Report("ber", fields_of(study), "\n\n".join(map(describe, study.curves)))
