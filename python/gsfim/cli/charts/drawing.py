# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws curves, with a panel for each kind of measure."""

import math
from dataclasses import dataclass
from typing import Any

from .. import console, plots
from ..tables.table import Cells
from .measures import BER_AXIS, MEASURES, THEORY
from .series import Series, axis_label

PRINT_PANEL_INCHES = 2.5
MAX_LEGEND_BESIDE = 20
# Beyond these a figure is none that a link could have, and an axis could not hold it.
SMALLEST, LARGEST = 1e-100, 1e100
# A bound that no simulation is drawn beside is followed down to here.
LOWEST_BOUND = 1e-12
TRIALS = {"index_ber": "index_bits", "symbol_ber": "symbol_bits"}


@dataclass
class Line:
    series: Series
    measure: str
    points: list[tuple[float, float, float | None, float | None]]  # x, y and y's interval
    label: str = ""

    @property
    def is_theory(self) -> bool:
        return MEASURES[self.measure].is_theory

    def as_dict(self) -> Cells:
        return {"label": self.label, "measure": self.measure, "axis": MEASURES[self.measure].axis,
                "x": [point[0] for point in self.points], "y": [point[1] for point in self.points]}


def usual_measures(series: list[Series]) -> list[str]:
    is_coded = any(one.first.is_coded for one in series)
    simulated = ["decoded_ber", "packet_error_rate"] if is_coded else ["ber"]
    return simulated + THEORY


def line_of(series: Series, measure: str) -> Line:
    def figure(row: Cells, name: str) -> float | None:
        value: float | None = row.get(name)
        if value is None or not (value == 0 or SMALLEST < abs(value) < LARGEST):
            return None
        return value * MEASURES[measure].scale

    # Without a code the two are the same bits, and this one counts unfinished frames too.
    column = "ber" if measure == "decoded_ber" and not series.first.is_coded else measure
    points = []
    for x, sample in sorted(series.points.items()):
        row = sample.figures
        y = figure(row, column)
        if y is not None and abs(x) < LARGEST and row.get(TRIALS.get(column, "")) != 0:
            points.append((x, y, figure(row, f"{column}_low"), figure(row, f"{column}_high")))
    return Line(series, measure, points)


def panels_of(series: list[Series], measures: list[str]) -> dict[tuple[str, str], list[Line]]:
    """By the scenario's name for the panel, and the axis."""
    panels: dict[tuple[str, str], list[Line]] = {
        (one.panel, MEASURES[measure].axis): [] for one in series for measure in measures}
    for one in series:
        for measure in measures:
            if (line := line_of(one, measure)).points:
                panels[one.panel, MEASURES[measure].axis].append(line)
    for lines in panels.values():
        is_mixed = len({line.measure for line in lines if not line.is_theory}) > 1
        for line in lines:
            is_named = is_mixed or line.is_theory
            parts = [line.series.label, MEASURES[line.measure].name * is_named]
            line.label = ", ".join(filter(None, parts)) or (
                "simulated" if any(other.is_theory for other in lines)
                else "default" * (len(lines) > 1))
    return {key: lines for key, lines in panels.items() if lines}


def y_label(axis: str, lines: list[Line]) -> str:
    measures = {line.measure for line in lines if not line.is_theory}
    is_coded = any(line.series.first.is_coded for line in lines)
    if axis != BER_AXIS or len(measures) != 1:
        return axis
    return {"ber": "BER of the coded bits" if is_coded else axis, "index_ber": "BER of index bits",
            "decoded_ber": "BER after decoding", "symbol_ber": "BER of symbol bits"}[measures.pop()]


def styles_of(series: list[Series], lines: list[Line]) -> list[dict[str, Any]]:
    """A curve keeps its colour in every panel. Theory takes that of its link's simulation."""
    def style(one: Series) -> dict[str, Any]:
        twins = (other for other in series if not other.first.is_theory and all(
            other.settings.get(name, value) == value for name, value in one.settings.items()))
        twin = next(twins, one) if one.first.is_theory else one
        return dict(own[id(twin)])

    measures = list(dict.fromkeys(line.measure for line in lines if not line.is_theory))
    bounds = list(dict.fromkeys(line.measure for line in lines if line.is_theory))
    peers = [one for one in series if one.panel == lines[0].series.panel]
    labels = [one.label for one in peers]
    # Dashes cannot tell both the measures and the labels' second parts apart.
    is_plain = (len(measures) > 1 or len(set(labels)) < len(labels)
                or any(one.first.is_theory for one in peers))
    own = dict(zip(map(id, peers), map(plots.style_of, range(len(peers))) if is_plain
                   else plots.styles_of(labels)))
    styles = [style(line.series) for line in lines]
    for line, look in zip(lines, styles):
        if line.is_theory:
            look.update(marker="", linestyle=plots.DASHES[
                bounds.index(line.measure) + (len(measures) if len(bounds) == 1 else 0)])
        elif variant := measures.index(line.measure):
            look.update(linestyle=plots.DASHES[variant], markerfacecolor="white")
    return styles


def draw_rate(axes: Any, line: Line, style: dict[str, Any]) -> tuple[Any, bool]:
    """Returns its handle, and whether any of its points is a bound."""
    erring = [point for point in line.points if point[1] > 0]
    [handle] = axes.plot([point[0] for point in erring], [point[1] for point in erring], **style)
    # One line with gaps, since a thousand lines are slow.
    bars = [end for x, _, low, high in erring if low and high
            for end in ((x, low), (x, high), (x, math.nan))]
    axes.plot([x for x, _ in bars], [y for _, y in bars], color=style["color"], linewidth=0.7,
              marker="_", markersize=3, markeredgewidth=0.7, scaley=False)
    bounds = [(x, high) for x, rate, _, high in line.points if not rate and high]
    axes.plot([x for x, _ in bounds], [high for _, high in bounds], "v", fillstyle="none",
              color=style["color"], markersize=1.2 * style["markersize"])
    return handle, bool(bounds)


def draw_panel(axes: Any, axis: str, lines: list[Line],
               styles: list[dict[str, Any]]) -> tuple[list[Any], list[str]]:
    """Returns the legend's handles and labels."""
    axes.locator_params(axis="x", steps=[1, 2, 5, 10])
    labels = [line.label for line in lines]
    if not axis.endswith("error rate"):
        handles = [axes.plot(*list(zip(*line.points))[:2], **style)[0]
                   for line, style in zip(lines, styles)]
        axes.set_ylim(bottom=0)
        return handles, labels
    # The wide intervals of a few errors should not squeeze the curves, nor should a bound.
    simulated = [y or high or 0 for line in lines if not line.is_theory
                 for _, y, _, high in line.points]
    bounds = [max(LOWEST_BOUND, y) for line in lines if line.is_theory for _, y, *_ in line.points]
    shown = [min(1, rate) for rate in simulated if rate > 0] or [min(1, y) for y in bounds] or [0.5]
    axes.set(yscale="log", ylim=(min(shown) / 2.5, min(1.2, max(shown + bounds) * 2)))
    drawn = [draw_rate(axes, line, style) for line, style in zip(lines, styles)]
    handles = [handle for handle, _ in drawn]
    if any(has_bounds for _, has_bounds in drawn):
        handles += axes.plot([], [], "kv", fillstyle="none",
                             markersize=1.2 * styles[0]["markersize"])
        labels.append("no error: an upper bound")
    return handles, labels


def warn_of_gaps(series: list[Series], measures: list[str], is_asked: bool) -> None:
    for measure in measures:
        lacking = [one for one in series if one.first.is_theory == MEASURES[measure].is_theory
                   and not line_of(one, measure).points]
        if lacking and (is_asked or (measure == "decoded_ber" and len(lacking) < len(series))):
            console.warn(f"{measure} is blank in {len(lacking)} of the curves, which are left out "
                         "of its panel.")


def draw(path: str, series: list[Series], x: str, measures: list[str] | None,
         title: str) -> list[Cells]:
    """Returns the lines that it has drawn."""
    chosen = list(dict.fromkeys(measures or usual_measures(series)))
    bound = ["union_bound"] * ("ber" in chosen and "union_bound" not in chosen)
    panels = panels_of(series, chosen + bound)
    if measures and not panels:
        raise ValueError(f"the results have no {' or '.join(chosen)} to draw.")
    warn_of_gaps(series, chosen, bool(measures))
    is_print, most = plots.is_for_print(path), max(map(len, panels.values()), default=0)
    with plots.styled(path):
        all_axes = plots.new_panels(
            title, axis_label(x),
            [y_label(axis, lines) for (_, axis), lines in panels.items()] or [BER_AXIS],
            plots.COLUMN_INCHES if is_print else 9 if most > 4 else 7, is_stacked=True,
            panel_height=PRINT_PANEL_INCHES if is_print else 4.2)
        sizes = plots.PRINT_LINES if is_print else {}
        legends = [draw_panel(axes, axis, lines, [own | sizes for own in styles_of(series, lines)])
                   for axes, ((_, axis), lines) in zip(all_axes, panels.items())]
        for place, (axes, (name, _)) in enumerate(zip(all_axes, panels)):
            handles, labels = legends[place]
            axes.set_title(plots.fitted(name, plots.COLUMN_LETTERS), fontsize="medium",
                           parse_math=False)
            entries = [entry for entry in zip(handles, labels) if entry[1]]
            is_repeated = is_print and [labels] == [later for _, later in legends[place + 1:][:1]]
            if entries and not is_repeated:
                is_below = is_print or len(entries) > MAX_LEGEND_BESIDE
                (plots.add_legend_below if is_below else plots.add_legend)(
                    axes, [handle for handle, _ in entries], [label for _, label in entries])
        plots.save(all_axes[0], path)
    return [line.as_dict() for lines in panels.values() for line in lines]
