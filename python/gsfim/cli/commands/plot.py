# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw and merge saved results of ber and theory, without running anything.

A file is CSV, JSON or .mat as --output writes it, or the saved output of --json. Rows with the
same settings make one curve, whichever file they are in. Each kind of measure has a panel of
its own. PDF and EPS have the width of a journal's column.
"""

import argparse

from .. import plots, report
from ..charts import plot_samples
from ..charts.measures import MEASURES, measure_names
from ..charts.samples import read_samples
from ..charts.series import column_of
from ..files.output_set import require_distinct
from ..settings.scenario_options import argument
from ..tables.table import MAX_ROWS

OPTION_GROUPS = ()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [OPTION]..."
    parser.add_argument("files", metavar="FILE", nargs="+", help="saved results")
    parser.add_argument("--output", "--plot", metavar="FILE", default="plot.png",
                        help="the plot, as .png, .pdf, .eps or .svg (plot.png)")
    parser.add_argument("--x", metavar="KEY", type=argument(column_of),
                        help="the horizontal axis: snr, ebn0, or a setting that was swept, such as "
                        "angle (snr, or with only one SNR the setting that varies)")
    parser.add_argument("--y", "--measure", metavar="NAMES", type=argument(measure_names),
                        action="extend",
                        help=f"what to draw: {', '.join(MEASURES)} (ber, or with a code "
                        "decoded_ber and packet_error_rate; and all of theory's)")
    parser.add_argument("--title", metavar="TEXT", default="", help="the plot's title (none)")


def run(args: argparse.Namespace) -> report.Report:
    plots.require_plot_format(args.output)
    samples = []
    warnings: list[str] = []
    for path in dict.fromkeys(args.files):
        require_distinct([path, args.output])
        samples += read_samples(path, lambda text: warnings.append(f"{path}, {text}"))
        if len(samples) > MAX_ROWS:
            raise ValueError(f"a plot may have up to {MAX_ROWS:,} points.")
    if not samples:
        raise ValueError("the results have no rows.")
    drawn = plot_samples(args.output, samples, args.x, args.y, args.title)
    table = report.table(("measure", "curve", "points"),
                         [(line["measure"], line["label"], str(len(line["x"])))
                          for line in drawn["lines"]], left=2)
    return report.Report("plot", {"plot": args.output, **drawn, "warnings": warnings},
                         f"{table}\nDrawn in {args.output}.")
