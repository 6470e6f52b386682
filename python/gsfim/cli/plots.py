# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots that stay readable in black and white."""

import math
import os
from typing import Any

from .sweep import Point


def require_plot_format(path: str) -> None:
    if os.path.splitext(path)[1].lower() not in (".png", ".pdf", ".svg"):
        raise ValueError(f"the plot's name must end in .png, .pdf or .svg; got '{path}'.")


def new_axes(title: str, x_label: str, y_label: str) -> Any:
    from matplotlib.figure import Figure  # it takes a second to load
    axes = Figure(figsize=(7, 4.6), dpi=130, layout="constrained").subplots()
    axes.set_title(title, fontsize="medium", parse_math=False)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(which="major", color="0.8")
    axes.grid(which="minor", color="0.93")
    axes.set_axisbelow(True)
    return axes


def plot_error_rates(path: str, title: str, points: list[Point], is_coded: bool) -> None:
    axes = new_axes(title, "SNR (dB)", "error rate")
    points = sorted((p for p in points if p.subblocks and math.isfinite(p.snr_db)),
                    key=lambda point: point.snr_db)
    erring = [point.as_dict() for point in points if point.subblock_errors]
    for key, style, label in [("subblock_error_rate", "s--", "subblocks"),
                              ("ber", "o-", "bits")]:
        axes.plot([p["snr_db"] for p in erring], [p[key] for p in erring], style,
                  label=label)
    if is_coded:
        lossy = [p for p in erring if p["packet_errors"]]
        axes.plot([p["snr_db"] for p in lossy], [p["packet_error_rate"] for p in lossy], "^:",
                  label="packets, after decoding")
    if clean := [point for point in points if not point.subblock_errors]:
        axes.plot([p.snr_db for p in clean], [min(1, 3 / p.subblocks) for p in clean], "kv",
                  fillstyle="none", label="no error: a bound of 3 / subblocks")
    axes.set_yscale("log")
    axes.legend()
    axes.figure.savefig(path)
