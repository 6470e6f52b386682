# SPDX-License-Identifier: GPL-3.0-or-later
"""The curves of a sweep: a scenario, varied by its file and by the command line."""

import argparse
import itertools
import math
from dataclasses import dataclass, field
from typing import Any

from ... import error_rate_simulator
from ...data_rate import DataRate
from ...points import as_rows
from ...sweep import Stopping, Sweep
from ..settings.scenario import fields_of_options, fields_of_scenario, overridden
from ..settings.simulation import Simulation
from ..settings.variations import MAX_CURVES, Variation, read_sweep

MAX_POINTS = 10_000
MAX_SOUNDING_INTERVAL = 3600
DEFAULT_SNRS = [0.0, 2, 4, 6, 8]


@dataclass
class Curve:
    variation: Variation
    scenario: Simulation
    sweep: Sweep = field(init=False)

    def __post_init__(self) -> None:
        given = self.scenario.given
        self.report_age: float = given.get("report_age", 0.0)
        if self.report_age and not self.scenario.is_estimated:
            raise ValueError("--report-age needs --csi estimated.")
        interval: float = given.get("sounding_interval", 0.0)
        if not 0 <= interval <= MAX_SOUNDING_INTERVAL:
            raise ValueError(f"the sounding interval must be from 0 to {MAX_SOUNDING_INTERVAL} "
                             f"seconds; got {interval:g}.")
        # Where they change no count, these two keep their defaults, so that results match.
        is_moving = self.scenario.is_estimated and self.scenario.channel.doppler_hz
        self.sounding_interval = interval if is_moving else 0.0
        self.predict: bool = given.get("predict", True) or not self.sounding_interval
        limits = [given["max_subblocks"]] if "max_subblocks" in given else []
        if "max_bits" in given:
            limits.append(math.ceil(given["max_bits"] / self.scenario.config.bits_per_subblock))
        stopping = Stopping(given.get("errors", Stopping.errors),
                            min(limits, default=Stopping.max_subblocks),
                            given.get("stop_below", 0.0))
        self.link = DataRate(self.scenario.config, self.scenario.code, self.scenario.is_estimated,
                             self.scenario.adapts)
        self.is_coded = self.link.is_coded
        self.sweep = Sweep(self.scenario.channel, self.scenario.snrs_db, stopping, self.is_coded)

    @property
    def label(self) -> str:
        return self.variation.label

    def simulator(self, threads: int) -> error_rate_simulator:
        scenario = self.scenario
        return error_rate_simulator(scenario.channel, scenario.detector, threads,
                                    code=scenario.code, soft=scenario.is_soft,
                                    estimated=scenario.is_estimated, report_age=self.report_age,
                                    sounding_interval=self.sounding_interval, predict=self.predict,
                                    adapt=scenario.adapts)

    def limits(self) -> dict[str, Any]:
        return {"report_age": self.report_age, "sounding_interval": self.sounding_interval,
                "predict": self.predict, "stop_at_errors": self.sweep.stopping.errors,
                "max_subblocks": self.sweep.stopping.max_subblocks}

    def rows(self) -> list[dict[str, Any]]:
        points = self.sweep.wanted()
        return [{**row, "complete": self.sweep.progress(point) == 1}
                for point, row in zip(points, as_rows(points, self.link))]

    def key(self) -> str:
        """Equal for curves that would count the same errors."""
        return repr((self.scenario.as_dict(), self.limits()))


@dataclass
class Study:
    title: str
    curves: list[Curve]


def make_curve(variation: Variation, fields: dict[str, Any]) -> Curve:
    try:
        return Curve(variation, Simulation(fields, DEFAULT_SNRS))
    except ValueError as error:
        raise ValueError(f"{variation.label}: " * bool(variation.label) + str(error)) from None


def make_study(args: argparse.Namespace, defaults: dict[str, Any] | None = None) -> Study:
    """An option overrides the file's curves and sweeps, and --sweep overrides both."""
    base, options = (defaults or {}) | fields_of_scenario(args.scenario), fields_of_options(args)
    title = base.pop("title", "")
    listed: list[Variation] = base.pop("curves", [Variation()])
    swept = [axis for axis in base.pop("sweep", []) if not options.keys() & axis[0].fields]
    if "," in (names := options.get("name", base.get("name", ""))):
        swept.append(read_sweep("detector", names.split(",")))
    swept += getattr(args, "sweep", None) or []

    count = math.prod(map(len, [listed, *swept]))
    if count > MAX_CURVES:
        raise ValueError(f"a sweep may have up to {MAX_CURVES} curves; this one has {count}.")
    curves: dict[str, Curve] = {}
    for first, *others in itertools.product(listed, *swept):
        changes = sum(others, Variation())
        curve = make_curve(first + changes, overridden(base, first.fields, options, changes.fields))
        curves.setdefault(curve.key(), curve)
    if (points := sum(len(curve.sweep.points) for curve in curves.values())) > MAX_POINTS:
        raise ValueError(f"a sweep may have up to {MAX_POINTS} points; this one has {points}.")
    return Study(title, list(curves.values()))
