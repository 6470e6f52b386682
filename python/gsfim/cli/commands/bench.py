# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the detectors, precoders, LDPC decoder, receiver and simulator beside their baselines.

With no scenario options it runs the standard set, on the presets and on links of other
sizes. With any, it times each of these parts on that scenario.
"""

import argparse
import importlib

from ... import simd_target
from .. import console, report
from ..benchmarks.cases import Case, Heat, Result
from ..settings.scenario import fields_of
from ..settings.simulation import Simulation

OPTION_GROUPS = ("link", "detector", "channel")

# The modules of benchmarks/, with heats(scenario) and describe(results). They are loaded late,
# as only this command needs the baselines' libraries.
KINDS = ("detectors", "precoders", "codes", "air", "simulator")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", metavar="TEXT", default="",
                        help="time the cases whose names contain this, and their baselines")


def chosen_cases(heat: Heat, text: str) -> list[Case]:
    wanted = [case for case in heat.cases if text.lower() in case.name]
    baselines = {name for case in wanted for name in case.baselines}
    return [case for case in heat.cases if case in wanted or case.name in baselines]


def run(args: argparse.Namespace) -> report.Report:
    scenario = Simulation(fields_of(args), default_snrs=[8])
    scenario.require_one_snr()
    kinds = [importlib.import_module(f"..benchmarks.{name}", __package__) for name in KINDS]
    heats = [(kind, heat) for kind in kinds for heat in kind.heats(scenario)]
    only = args.only or (scenario.detector.name if "name" in scenario.given else "")
    plan = [(kind, heat, cases) for kind, heat in heats if (cases := chosen_cases(heat, only))]
    if not plan:
        names = ", ".join(case.name for _, heat in heats for case in heat.cases)
        raise ValueError(f"no case's name holds '{only}'. They are: {names}.")

    results: dict[object, list[Result]] = {kind: [] for kind in kinds}
    with console.progress_bar(len(plan)) as bar:
        for kind, heat, cases in plan:
            shown = {result["name"] for result in results[kind]}  # heats may share a baseline
            results[kind] += [result for result in heat.run(cases) if result["name"] not in shown]
            bar.update()
    tables = [kind.describe(results[kind]) for kind in kinds if results[kind]]
    fields = {"results": [result for kind in kinds for result in results[kind]],
              "simd_target": simd_target()}
    return report.Report("bench", fields, "\n\n".join(tables) + f"\nOn {simd_target()}.")
