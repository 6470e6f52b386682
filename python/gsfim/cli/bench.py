# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the detectors beside their baselines.

With no scenario options it runs the standard set: base on iid at 8 dB, and then other
sizes. With any, it times every detector on that scenario. Each channel's preparation
is counted.
"""

import argparse
from typing import TYPE_CHECKING, Any

from .. import error_counts, link_config, simd_target
from . import report
from .scenario import Scenario

if TYPE_CHECKING:
    from .bench_cases import Case, Heat

OPTION_GROUPS = ("link", "detector", "channel")
PASSES = 3
FRAMES_PER_TURN = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", metavar="TEXT", default="",
                        help="the cases whose names hold this, and their baselines")


def chosen_cases(heat: "Heat", text: str) -> "list[Case]":
    wanted = [case for case in heat.cases if text.lower() in case.name]
    baselines = {case.baseline for case in wanted}
    return [case for case in heat.cases if case in wanted or case.name in baselines]


def run_heat(heat: "Heat", cases: "list[Case]") -> list[dict[str, Any]]:
    """Cases take short turns, so that a busy moment slows them all. Each turn's fastest
    pass counts."""
    from .. import bench_python  # only this command needs the baselines' libraries
    load = bench_python.workload(heat.channel, heat.frames)
    contenders = {case.name: case.make(heat.channel.config) for case in cases}
    seconds = dict.fromkeys(contenders, 0.0)
    counts = {name: error_counts() for name in contenders}

    def take_turn(case: "Case", first: int, frames: int) -> Any:
        if case.has_threads:  # in a stream they do not fall asleep between frames
            contenders[case.name].run(load, 0, heat.frames)
        return contenders[case.name].run(load, first, frames)

    for first in range(0, heat.frames, FRAMES_PER_TURN):
        frames = min(FRAMES_PER_TURN, heat.frames - first)
        passes = [{case.name: take_turn(case, first, frames) for case in cases}
                  for _ in range(PASSES)]
        for name in contenders:
            seconds[name] += min(timings[name].seconds for timings in passes)
            counts[name] += passes[0][name].counts

    return [{"name": case.name,
             "us_per_subblock": 1e6 * seconds[case.name] / counts[case.name].subblocks,
             "mbit_per_s": counts[case.name].bits / seconds[case.name] / 1e6,
             "ber": report.ratio(counts[case.name].bit_errors, counts[case.name].bits),
             "subblocks": counts[case.name].subblocks, "snr_db": heat.channel.snr_db,
             "baseline": case.baseline if case.baseline in seconds else None,
             "speedup": seconds[case.baseline] / seconds[case.name]
             if case.baseline in seconds else None}
            for case in cases]


def run(args: argparse.Namespace) -> report.Report:
    from .bench_cases import detector_heats, standard_heats
    scenario = Scenario(args, default_snrs=[8])
    scenario.require_one_snr()
    heats = (detector_heats(scenario.channel, scenario.asked_detector) if scenario.given
             else standard_heats())
    only = args.only or (scenario.detector.name if "name" in scenario.given else "")
    plan = [(heat, cases) for heat in heats if (cases := chosen_cases(heat, only))]
    if not plan:
        names = ", ".join(case.name for heat in heats for case in heat.cases)
        raise ValueError(f"no case's name holds '{only}'. They are: {names}.")

    results = []
    with report.progress_bar(len(plan)) as bar:
        for heat, cases in plan:
            results += run_heat(heat, cases)
            bar.update()
    rows = [(r["name"], f"{r['us_per_subblock']:.3f}", f"{r['mbit_per_s']:.3f}",
             report.error_rate(r["ber"]), f"{r['speedup']:.1f}x" if r["baseline"] else "",
             r["baseline"] or "") for r in results]
    needed = link_config(fft_size=2048, data_subcarriers=1200, prefix_length=256).bit_rate
    text = "\n".join([
        report.table(("name", "us/subblock", "Mbit/s", "BER", "speed", "against"), rows, 1),
        f"On {simd_target()}. One base user receives {needed / 1e6:.0f} Mbit/s on the "
        "20 MHz grid."])
    return report.Report("bench", {"results": results, "simd_target": simd_target()}, text)
