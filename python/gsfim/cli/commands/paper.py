# SPDX-License-Identifier: GPL-3.0-or-later
"""Redraw the paper's figures 3 to 9, and add figure 10 with codes, as PNG and CSV files.

The quick form takes about six minutes on two cores, and the full one 25. The same
command takes up an interrupted run. Each figure is a scenario file, which is copied beside
its results and which 'gsfim ber --scenario' runs.
"""

import argparse
import os
import time
from pathlib import Path
from typing import Any

from ...sweep import all_cores
from .. import report
from ..charts import plot_study
from ..complexity import draw_complexity
from ..files.output_file import write_whole
from ..files.output_set import make_folder
from ..goodput import draw_goodput
from ..settings import values
from ..settings.scenario_options import argument
from ..settings.scenario import fields_of_scenario
from ..studies.measuring import measure, open_results
from ..studies.study import make_study
from ..studies.workers import is_leader
from . import ber

OPTION_GROUPS = ()
SCENARIOS = Path(__file__).parents[2] / "figures"
FIGURES = range(3, 11)
COMPLEXITY_FIGURE = 5
GOODPUT_FIGURE = 10


def figure_numbers(text: str) -> list[int]:
    numbers = [values.whole(part) for part in text.split(",")]
    if not set(numbers) <= set(FIGURES):
        raise ValueError(f"expected figures from 3 to 9, or 10 for goodput; got {text!r:.60}")
    return numbers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--figure", metavar="N", type=argument(figure_numbers), action="extend",
                        help="draw only this figure, or these (all)")
    parser.add_argument("--full", action="store_true",
                        help="down to a BER of 1e-5, and with all of figure 10's choices")
    parser.add_argument("--output-dir", metavar="DIR",
                        help="the folder for the files (paper-quick, or with --full paper-full)")
    ber.add_work_arguments(parser)


def quick_options(number: int, scenario: str) -> dict[str, Any]:
    if number == COMPLEXITY_FIGURE:
        return {}
    if number == GOODPUT_FIGURE:
        return {"profile": "iid", "order": 4, "symbols_per_frame": 2, "snr_db": [-6.0, 3.0]}
    fields = fields_of_scenario(scenario)
    return {"errors": fields["errors"] // 2, "max_bits": fields["max_bits"] // 10,
            "stop_below": 10 * fields.get("stop_below", 0)}


def draw(number: int, stem: str, args: argparse.Namespace, deadline: float) -> dict[str, Any]:
    """Its fields for the report; none in the ranks that only help."""
    scenario = str(SCENARIOS / f"figure{number}.yaml")
    options = {} if args.full else quick_options(number, scenario)
    study = make_study(argparse.Namespace(scenario=scenario, **options))
    fields: dict[str, Any]
    if number in (COMPLEXITY_FIGURE, GOODPUT_FIGURE) and not is_leader():
        return {}
    if number == COMPLEXITY_FIGURE:
        fields = {"points": draw_complexity(study, stem)}
    elif number == GOODPUT_FIGURE:
        fields = {"points": draw_goodput(
            study, stem, step_db=0.2 if args.full else 0.5, frames=10 if args.full else 3,
            threads=args.jobs or all_cores(), resumes=not args.overwrite, deadline=deadline)}
    elif measure(study, args, open_results(f"{stem}.csv", args), deadline):
        plot_study(f"{stem}.png", study)
        fields = ber.fields_of(study)
    else:
        return {}
    if not os.path.exists(f"{stem}.yaml"):  # it may hold the user's own changes
        write_whole(f"{stem}.yaml", Path(scenario).read_bytes())
    return {"figure": number, "title": study.title, "plot": f"{stem}.png",
            "results": f"{stem}.csv", **fields}


def run(args: argparse.Namespace) -> report.Report:
    deadline = time.monotonic() + args.max_seconds
    folder = args.output_dir or ("paper-full" if args.full else "paper-quick")
    make_folder(folder)
    numbers = list(dict.fromkeys(args.figure or FIGURES))
    figures = []
    for done, number in enumerate(numbers):
        now = time.monotonic()
        figures.append(draw(number, os.path.join(folder, f"figure{number}"), args,
                            now + (deadline - now) / (len(numbers) - done)))
    if not all(figures):
        raise SystemExit(0)
    lines = [f"{figure['plot']}  {figure['title']}" for figure in figures]
    if not all(point.get("complete", True) for figure in figures for point in figure["points"]):
        lines.append("The time ran out before every point had enough. Run it again to go on.")
    return report.Report("paper", {"full": args.full, "figures": figures}, "\n".join(lines))
