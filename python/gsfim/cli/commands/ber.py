# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates against the SNR, or against any setting.

It runs the C++ core in the frequency domain, through the real precoder and channel. With
--csi estimated each frame goes through the whole over-the-air loop. A packet is one user's
frame after decoding. The decoded BER is of its information bits. The other error rates are of
the coded bits: the detector's decisions, or with the iterative one those after its last pass.
Under mpirun the ranks share the work.
"""

import argparse
import math
import time
from typing import Any

from .. import plots, report
from ..charts import plot_study
from ..files.output_file import STANDARD_OUTPUT
from ..files.output_set import require_distinct
from ..settings import values
from ..settings.scenario_options import argument
from ..settings.variations import sweep_argument
from ..studies.measuring import measure, open_results
from ..studies.results_file import ResultsFile
from ..studies.study import Curve, Study, make_study

OPTION_GROUPS = ("stopping", "link", "detector", "channel", "CSI", "coding", "CSI age")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sweep", metavar="KEY=VALUES", action="append",
                        type=argument(sweep_argument),
                        help="a curve for each value of any option below, as in angle=0:15:90 "
                        "or nf+naf=4+2,8+4; --detector takes a list as it is")
    parser.add_argument("--output", metavar="FILE",
                        help="save the results as .csv, .json or .mat; a later run refines the "
                        "file's points and adds curves")
    parser.add_argument("--plot", metavar="FILE", help="plot them as .png, .pdf, .eps or .svg")
    add_work_arguments(parser)


def add_work_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true",
                        help="start afresh, whatever the output holds")
    parser.add_argument("--jobs", metavar="N", type=argument(values.positive),
                        help="threads; the counts do not depend on it (all cores, or 1 a rank)")
    parser.add_argument("--max-seconds", metavar="X", type=argument(values.above_zero),
                        default=math.inf, help="stop after this long, with the counts so far")


def rate_cell(row: dict[str, Any], rate: str) -> str:
    return "-" if row[rate] is None else report.error_rate(row[rate])


def interval_cell(row: dict[str, Any], rate: str) -> str:
    low, high = row[f"{rate}_low"], row[f"{rate}_high"]
    return "" if high is None else f"{low:.1e} to {high:.1e}" if low else f"under {high:.1e}"


def cells_of(curve: Curve, row: dict[str, Any]) -> dict[str, str]:
    """By their titles. With a code, what comes out of the decoder takes the most room."""
    unit = "packet" if curve.is_coded else "subblock"
    cells = {"SNR, dB": f"{row['snr_db']:.4g}"}
    if row["ebn0_db"] is not None:
        cells["Eb/N0"] = f"{round(row['ebn0_db'], 2):g}"
    cells["BER"] = rate_cell(row, "ber")
    if curve.is_coded:
        cells |= {"decoded": rate_cell(row, "decoded_ber"),
                  "95%": interval_cell(row, "decoded_ber")}
    else:
        cells |= {"95%": interval_cell(row, "ber"), "index": rate_cell(row, "index_ber"),
                  "symbol": rate_cell(row, "symbol_ber")}
    cells |= {f"{unit} rate": rate_cell(row, f"{unit}_error_rate"),
              "errors": f"{row[f'{unit}_errors'] or 0:,}", f"{unit}s": f"{row[f'{unit}s'] or 0:,}"}
    if curve.is_coded:
        goodput = row["goodput_bit_rate"]
        cells["Mbit/s"] = "-" if goodput is None else f"{goodput / 1e6:.2f}"
    return cells


def describe(curve: Curve) -> str:
    rows = curve.rows()
    cells = [cells_of(curve, row) for row in rows]
    lines = [f"{curve.label}: " * bool(curve.label) + curve.scenario.summary(),
             report.table(list(cells[0]), [list(row.values()) for row in cells])]
    if curve.is_coded:
        lines.append("Mbit/s is a user's goodput"
                     + ", with a sounding in every frame" * curve.scenario.is_estimated + ".")
    if missed := sum(row["missed_frames"] or 0 for row in rows):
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


def choose_study(args: argparse.Namespace, results: ResultsFile | None) -> Study:
    """Release 0.1 decoded with near-ml by default, and the same command takes its results up."""
    study = make_study(args)
    if not (results and results.stored and any(curve.is_coded for curve in study.curves)):
        return study
    stored = results.places_of
    return max(study, make_study(args, {"name": "near-ml"}),
               key=lambda own: sum(curve.is_coded and bool(stored(curve)) for curve in own.curves))


def run(args: argparse.Namespace) -> report.Report:
    deadline = time.monotonic() + args.max_seconds
    if args.plot is not None:
        plots.require_plot_format(args.plot)
    require_distinct([path for path in (args.output, args.plot) if path is not None])
    if args.output == STANDARD_OUTPUT and args.json:
        raise ValueError(f"--output {args.output} and --json both need standard output. Name a "
                         "file.")
    results = open_results(args.output, args)
    study = choose_study(args, results)
    if args.sounding_interval and not any(curve.scenario.is_estimated for curve in study.curves):
        raise ValueError("--sounding-interval needs --csi estimated.")
    if not measure(study, args, results, deadline):
        raise SystemExit(0)
    if args.plot is not None:
        plot_study(args.plot, study)
    parts = list(map(describe, study.curves))
    if results and (others := results.other_curves()):
        parts.append(f"{args.output} also keeps {others} curve{'s' * (others > 1)} with other "
                     "settings. 'gsfim plot' draws them all.")
    return report.Report("ber", fields_of(study), "\n\n".join(parts))
