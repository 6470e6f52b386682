# SPDX-License-Identifier: GPL-3.0-or-later
"""The precoders' benchmarks: an update for a new channel, and applying it to a frame."""

from dataclasses import dataclass
from typing import Any

from ... import bench_python, link_config, simulated_channel
from .. import report
from ..settings.simulation import Simulation
from .cases import Case, Heat, Result, comparison_cells

PASSES = 7


@dataclass
class PrecoderHeat(Heat):
    channel: simulated_channel
    cases: list[Case]

    def run(self, cases: list[Case]) -> list[Result]:
        """The fastest pass counts."""
        load = bench_python.precoder_workload(self.channel)
        jobs = {case.name: case.make(self.channel.config) for case in cases}
        passes = [{name: job.run(load) for name, job in jobs.items()} for _ in range(PASSES)]
        seconds = {name: min(timings[name].seconds for timings in passes) for name in jobs}
        return [{"name": case.name, "us_per_frame": 1e6 * seconds[case.name],
                 "difference": passes[0][case.name].difference, **case.comparison(seconds)}
                for case in cases]


def update_heat(channel: simulated_channel, label: str, others: tuple[str, ...]) -> Heat:
    """`others` are further precoders to time on the same link."""
    def own(name: str, continuous: bool, **changes: Any) -> Case:
        return Case(f"precoder-{name}{label}",
                    lambda config: bench_python.own_update(config.replace(**changes),
                                                           continuous),
                    tuple(case.name for case in svds))

    svds = [Case(f"precoder-jacobisvd{label}", lambda _: bench_python.jacobi_svd_update()),
            Case(f"precoder-bdcsvd{label}", lambda _: bench_python.bdc_svd_update())]
    if channel.config.users == 1:  # there is no null space to find
        svds = []
    return PrecoderHeat(channel, [*svds, own("update", True), own("update-any", False),
                                  *(own(name, True, precoder=name) for name in others)])


def apply_heat(channel: simulated_channel, label: str) -> Heat:
    cases = [Case(f"precoder-apply{label}", lambda _: bench_python.own_apply(),
                  (f"precoder-cgemm{label}",))]
    if hasattr(bench_python, "openblas_apply"):
        cases.insert(0, Case(f"precoder-cgemm{label}", lambda _: bench_python.openblas_apply()))
    return PrecoderHeat(channel, cases)


def heats(scenario: Simulation) -> list[Heat]:
    if scenario.given:
        return [update_heat(scenario.channel, "", ()), apply_heat(scenario.channel, "")]
    large = link_config(users=16, tx_antennas=64, rx_antennas=4, virtual_antennas=4)
    links = {"": link_config(), "-wide": link_config("wide"), "-64x16": large}
    channels = {label: simulated_channel(config, "etu", 8) for label, config in links.items()}
    others = tuple(name for name in link_config.precoder_names() if name not in ("bd", "none"))
    return [*(update_heat(channel, label, others)
              for label, channel in channels.items()),
            *(apply_heat(channel, label) for label, channel in channels.items())]


def describe(results: list[Result]) -> str:
    rows = [(r["name"], f"{r['us_per_frame']:,.0f}",
             "" if r["difference"] is None else f"{r['difference']:.0e}", *comparison_cells(r))
            for r in results]
    lines = [report.table(("name", "us/frame", "difference", "speed", "against"), rows, 1)]
    if any("cgemm" in r["name"] for r in results):
        lines.append(f"OpenBLAS ran its {bench_python.openblas_kernel()} kernel, which "
                     "OPENBLAS_CORETYPE chooses.")
    return "\n".join(lines)
