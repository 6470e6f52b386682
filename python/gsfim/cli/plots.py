# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures that stay readable in black and white, for the screen or for a journal's column."""

import contextlib
import io
import os
import re
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any

from . import console
from .files.output_file import write_whole
from .files.output_set import require_writable

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9", "0.5")
MARKERS = "os^DPX*hp<>"
DASHES = ("-", "--", ":", "-.", (0, (6, 2, 1, 2, 1, 2)), (0, (9, 3)))
PRINT_ENDINGS = (".pdf", ".eps")
COLUMN_INCHES = 3.5
COLUMN_LETTERS = 50  # of a legend or a title, in a line of that width
MAX_LABEL = 160
# Type 42 is TrueType. Publishers refuse the Type 3 fonts that Matplotlib would embed.
PRINT_STYLE = {"pdf.fonttype": 42, "ps.fonttype": 42, "font.size": 8.5, "axes.linewidth": 0.6,
               "grid.linewidth": 0.5}
# In EPS, some versions add a Type 3 stand-in for printers without TrueType. Checkers flag it.
TYPE_3_FALLBACK = re.compile(rb"^systemdict/resourcestatus known\n.{0,999}?^}if\n", re.M | re.S)
PRINT_LINES = {"linewidth": 1, "markersize": 3.5}


def is_for_print(path: str) -> bool:
    return path.lower().endswith(PRINT_ENDINGS)


def require_plot_format(path: str) -> None:
    """Refuses, before the work, what could not be written."""
    if os.path.splitext(path)[1].lower() not in (".png", ".svg", *PRINT_ENDINGS):
        raise ValueError(f"the plot's name must end in .png, .pdf, .eps or .svg; got '{path}'.")
    require_writable(path)


@contextlib.contextmanager
def styled(path: str) -> Iterator[None]:
    """A figure is made and saved inside this. Matplotlib's warnings become the program's."""
    from matplotlib import rc_context  # it takes a second to load
    style: Any = PRINT_STYLE if is_for_print(path) else {}
    with rc_context(style), warnings.catch_warnings(record=True) as caught:
        yield
    for message in list(dict.fromkeys(str(one.message) for one in caught))[:3]:
        console.warn(f"{path}: {message}")


def fitted(text: str, letters: int) -> str:
    text = "".join(c if c.isprintable() else " " for c in text)
    return textwrap.fill(text if len(text) <= MAX_LABEL else text[:MAX_LABEL] + "…", letters)


def new_panels(title: str, x_label: str, y_labels: list[str], width: float,
               is_stacked: bool = False, panel_height: float = 4.2) -> list[Any]:
    from matplotlib.figure import Figure
    rows = len(y_labels) if is_stacked else 1
    figure = Figure(figsize=(width, 0.4 * bool(title) + panel_height * rows), dpi=130,
                    layout="constrained")
    if title:
        figure.suptitle(fitted(title, int(12 * width) + 8), fontsize="medium", parse_math=False)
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
    data = image.getvalue()
    write_whole(path, TYPE_3_FALLBACK.sub(b"", data) if path.lower().endswith(".eps") else data)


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


def make_legend(axes: Any, handles: list[Any], labels: list[str], **how: Any) -> Any:
    legend = axes.legend(handles, [""] * len(labels), fontsize="small", handlelength=3.5,
                         framealpha=1, **how)
    for text, label in zip(legend.get_texts(), labels):
        text.set(text=fitted(label, COLUMN_LETTERS), parse_math=False)  # it is no formula
    return legend


def add_legend(axes: Any, handles: list[Any], labels: list[str]) -> None:
    beside = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    make_legend(axes, handles, labels, ncol=1 + len(labels) // 25,
                **(beside if len(labels) > 5 else {}))


def add_legend_below(axes: Any, handles: list[Any], labels: list[str]) -> None:
    """The figure grows by its height, so that it neither hides nor squeezes a curve."""
    from matplotlib import rcParams
    from matplotlib.transforms import ScaledTranslation, blended_transform_factory
    figure = axes.figure
    width, height = figure.get_size_inches()
    # A letter is about 0.6 em wide, and a line's sample takes 6 em.
    em = 0.85 * rcParams["font.size"] / 72
    entry = em * (6 + 0.6 * min(COLUMN_LETTERS, max(map(len, labels))))
    under_label = axes.transAxes + ScaledTranslation(0, -3.6 * em, figure.dpi_scale_trans)
    legend = make_legend(
        axes, handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), frameon=False,
        bbox_transform=blended_transform_factory(figure.transFigure, under_label),
        ncol=max(1, int(width / entry)), columnspacing=1, labelspacing=0.3)
    figure.set_size_inches(width, height + legend.get_window_extent().height / figure.dpi)
