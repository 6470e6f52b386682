# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots that stay readable in black and white."""

import io
import math
import os
from dataclasses import dataclass, field
from typing import Any

from .files.output_file import write_whole
from .settings.scenario_options import find_option
from .studies.study import Curve, Study

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9", "0.5")
MARKERS = "os^DPX*hp<>"
DASHES = ("-", "--", ":", "-.", (0, (6, 2, 1, 2, 1, 2)), (0, (9, 3)))
UNITS = {"DEG": "degrees", "HZ": "Hz", "DB": "dB", "NS": "ns", "SECONDS": "s"}


@dataclass
class Line:
    label: str
    rate: str
    xs: list[float] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)


def require_plot_format(path: str) -> None:
    if os.path.splitext(path)[1].lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"the plot's name must end in .png, .pdf or .svg; got '{path}'.")


def new_panels(title: str, x_label: str, y_labels: list[str], width: float,
               is_stacked: bool = False) -> list[Any]:
    from matplotlib.figure import Figure  # it takes a second to load
    rows = len(y_labels) if is_stacked else 1
    figure = Figure(figsize=(width, 0.4 + 4.2 * rows), dpi=130, layout="constrained")
    figure.suptitle(title, fontsize="medium", parse_math=False)
    panels = list(figure.subplots(rows, len(y_labels) // rows, squeeze=False, sharex=True).flat)
    for axes, y_label in zip(panels, y_labels):
        axes.set(xlabel=x_label, ylabel=y_label)
        axes.tick_params(labelbottom=True)
        axes.grid(which="major", color="0.8")
        axes.grid(which="minor", color="0.93")
        axes.set_axisbelow(True)
    return panels


def new_axes(title: str, x_label: str, y_label: str, width: float = 7) -> Any:
    return new_panels(title, x_label, [y_label], width)[0]


def save(axes: Any, path: str) -> None:
    """The figure that they are in."""
    image = io.BytesIO()
    axes.figure.savefig(image, format=os.path.splitext(path)[1][1:].lower())
    write_whole(path, image.getvalue())


def style_of(family: int, variant: int = 0) -> dict[str, Any]:
    return {"color": COLOURS[family % len(COLOURS)], "marker": MARKERS[family % len(MARKERS)],
            "linestyle": DASHES[variant % len(DASHES)], "linewidth": 1.3, "markersize": 5,
            "markerfacecolor": "white" if variant else None}


def styles_of(labels: list[str]) -> list[dict[str, Any]]:
    """A label's part before its first comma picks the marker, and the rest the dashes."""
    parts = [label.partition(", ")[::2] for label in labels]
    families, variants = (list(dict.fromkeys(names)) for names in zip(*parts))
    return [style_of(families.index(family), variants.index(variant))
            for family, variant in parts]


def add_legend(axes: Any, handles: list[Any], labels: list[str]) -> None:
    beside = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    legend = axes.legend(handles, [""] * len(labels), fontsize="small", handlelength=3.5,
                         ncol=1 + len(labels) // 25, **(beside if len(labels) > 5 else {}))
    for text, label in zip(legend.get_texts(), labels):
        text.set(text=label, parse_math=False)  # the user's own text is no formula


def swept_number(study: Study) -> str | None:
    """The setting to plot against, if there is one SNR and a sweep of numbers."""
    if any(len(curve.sweep.points) > 1 for curve in study.curves):
        return None
    return next((flag for flag, value in reversed(study.curves[0].variation.swept.items())
                 if type(value) in (int, float)), None)


def lines_of(curves: list[Curve], against: str | None) -> list[Line]:
    def main_rate(curve: Curve) -> str:
        return "packet_error_rate" if curve.is_coded else "ber"

    if len(curves) == 1 and not against and not curves[0].variation.panel:
        rows = curves[0].rows()
        rates = {"ber": "bits", "subblock_error_rate": "subblocks"}
        rates |= {"packet_error_rate": "packets after decoding"} if curves[0].is_coded else {}
        return [Line(label, rate, [row["snr_db"] for row in rows], rows)
                for rate, label in rates.items()]
    lines: dict[str, Line] = {}
    for number, curve in enumerate(curves):
        label = ", ".join(part for part in curve.label.split(", ")
                          if not against or not part.startswith(f"{against} "))
        line = lines.setdefault(label if against else str(number), Line(label, main_rate(curve)))
        for row in curve.rows():
            line.xs.append(curve.variation.swept[against] if against else row["snr_db"])
            line.rows.append(row)
    return list(lines.values())


def draw_line(axes: Any, line: Line, style: dict[str, Any]) -> tuple[Any, bool]:
    """Returns its handle, and whether any of its points is a bound."""
    points = sorted((x, row[line.rate], row[f"{line.rate}_low"], row[f"{line.rate}_high"])
                    for x, row in zip(line.xs, line.rows) if math.isfinite(x) and row["frames"])
    erring = [point for point in points if point[1]]
    [handle] = axes.plot([point[0] for point in erring], [point[1] for point in erring], **style)
    for x, _, low, high in erring:
        if low:
            axes.plot([x, x], [low, high], color=style["color"], linewidth=0.7, marker="_",
                      markersize=3, markeredgewidth=0.7, scaley=False)
    bounds = [(x, high) for x, rate, _, high in points if not rate and high]
    axes.plot([x for x, _ in bounds], [high for _, high in bounds], "v", fillstyle="none",
              color=style["color"])
    return handle, bool(bounds)


def draw_panel(axes: Any, lines: list[Line]) -> None:
    axes.set_yscale("log")
    axes.locator_params(axis="x", steps=[1, 2, 5, 10])
    labels = [line.label or "bits" for line in lines]
    drawn = [draw_line(axes, line, style) for line, style in zip(lines, styles_of(labels))]
    handles = [handle for handle, _ in drawn]
    if any(has_bounds for _, has_bounds in drawn):
        handles += axes.plot([], [], "kv", fillstyle="none")
        labels.append("no error: an upper bound")
    # The wide intervals of a few errors should not squeeze the curves.
    shown = [row[line.rate] or row[f"{line.rate}_high"] for line in lines for row in line.rows]
    shown = [rate for rate in shown if rate] or [0.5]
    axes.set_ylim(min(shown) / 2.5, min(1.2, max(shown) * 2))
    add_legend(axes, handles, labels)


def axis_label(flag: str) -> str:
    unit = UNITS.get(find_option(flag).metavar)
    return f"{flag} ({unit})" if unit else flag


def plot_study(path: str, study: Study) -> None:
    against = swept_number(study)
    panels = {name: lines_of([c for c in study.curves if c.variation.panel == name], against)
              for name in dict.fromkeys(curve.variation.panel for curve in study.curves)}
    rates = "".join({line.rate for lines in panels.values() for line in lines})
    y_label = ({"ber": "bit ", "packet_error_rate": "packet "}.get(rates, "")
               + "error rate, with 95% intervals")
    first = study.curves[0].scenario
    title = (study.title or first.summary() * (len(study.curves) == 1)
             or f"at {first.snrs_db[0]:g} dB" * bool(against))
    all_axes = new_panels(title, axis_label(against) if against else "SNR (dB)",
                          [y_label] * len(panels),
                          9 if max(map(len, panels.values())) > 4 else 7, is_stacked=True)
    for axes, (name, lines) in zip(all_axes, panels.items()):
        axes.set_title(name, fontsize="medium", parse_math=False)
        draw_panel(axes, lines)
    save(all_axes[0], path)
