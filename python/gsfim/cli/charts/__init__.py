# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots of error rates, goodput and theory: of a study that has run, or of saved rows."""

from .. import console, plots
from ..studies.study import Study
from ..tables.table import Cells
from .drawing import draw
from .samples import Sample, sample_of
from .series import (Series, column_of, describe, flag_of, gather, number_in, usual_axis,
                     without_setting)


def plot_samples(path: str, samples: list[Sample], x: str | None = None,
                 measures: list[str] | None = None, title: str = "") -> Cells:
    """Returns what it has drawn."""
    x = x or usual_axis(samples)
    lacking = sum(number_in(sample, x) is None for sample in samples)
    if lacking == len(samples):
        raise ValueError(f"no row of the results has a number for {flag_of(x)}.")
    lines = draw(path, gather(samples, x), x, measures, title)
    if lacking:
        console.warn(f"{lacking} of the rows have no number for {flag_of(x)}, and are left out.")
    return {"x": x, "lines": lines}


def plot_rows(path: str, rows: list[Cells], x: str = "snr_db", title: str = "") -> None:
    """As 'gsfim plot' would, once tables.write_table() had saved them."""
    plot_samples(path, list(map(sample_of, rows)), x, title=title)


def swept_number(study: Study) -> str | None:
    """The option to plot against, if there is one SNR and a sweep of numbers."""
    if any(len(curve.sweep.points) > 1 for curve in study.curves):
        return None
    return next((flag for flag, value in reversed(study.curves[0].variation.swept.items())
                 if type(value) in (int, float)), None)


def plot_study(path: str, study: Study) -> None:
    """Its curves keep their labels and their panels."""
    first, against = study.curves[0], swept_number(study)
    level = "ebn0_db" if "ebn0_db" in first.scenario.given else "snr_db"
    if any(curve.link.adapts for curve in study.curves):
        level = "snr_db"
    x = column_of(against) if against else level
    series: dict[tuple[str, str], Series] = {}
    for number, curve in enumerate(study.curves):
        label = without_setting(curve.label, x) if against else curve.label
        panel = curve.variation.panel
        key = panel, label if against else str(number)
        own = series.setdefault(key, Series(label, {}, panel))
        for row in curve.rows():
            own.add(curve.variation.swept[against] if against else row[level],
                    Sample(row, curve.scenario.coding()))
    # In print, a caption says what these would.
    summary = (first.scenario.summary() * (len(study.curves) == 1)
               or f"at {describe(level, first.rows()[0][level])}" * bool(against))
    draw(path, list(series.values()), x, None,
         study.title or summary * (not plots.is_for_print(path)))
