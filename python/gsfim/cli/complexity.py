# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figure 5: Table IV's worst-case flops, beside the time that detectors take."""

import time
from typing import Any

from .. import __version__, detector_settings, link_config
from . import plots
from .study import Curve, Study
from .text_files import write_csv

FORMAT_VERSION = 1
SECONDS_PER_CURVE = 0.5


def table_flops(config: link_config, detector: detector_settings) -> int | None:
    """With two corrections: sMMP's sums run to Na·Naf, and OB-MMSE's first term has Ns·Nf
    columns. None for a detector that the table does not have."""
    rows = config.rx_antennas * config.subblock_size
    columns = config.virtual_antennas * config.subblock_size
    active = config.active_antennas * config.active_subcarriers
    supports = 1 << config.index_bits_per_subblock
    name = detector.name.removesuffix("-plain")
    if name == "ml":
        return (8 * rows * active + 4 * rows - 1) << config.bits_per_subblock
    if name == "obmmse":
        return 12 * rows * columns + 2 * columns + supports * (
            active - 1 + 4 * active**3 + (12 * rows + 7) * active**2 + 14 * active * rows
            + 4 * rows - 1)
    if name == "smmp":
        nodes = [int(detector.children ** level) for level in range(active + 1)]
        return ((8 * rows + 1) * columns * sum(nodes[:-1]) + (5 * rows - 2) * nodes[-1]
                + sum((4 * k**3 + k * k * (4 * rows + 15) + k * (20 * rows - 5)) * nodes[k]
                      for k in range(1, active + 1)))
    if name == "admm":
        return (4 * columns**3 + columns**2 * (4 * rows + 7) + columns * (12 * rows - 1)
                + (detector.iterations or 0)
                * (8 * columns**2 + 59 * columns - 6 * config.subblock_size)
                + 4 * active**3 + active**2 * (4 * rows + 15) + active * (12 * rows - 3))
    return None


def microseconds(curve: Curve) -> float:
    """Per subblock, on one thread, with each channel's preparation."""
    simulator, snrs_db = curve.simulator(1), curve.scenario.snrs_db[:1]
    subblocks, frame, start = 0, 0, time.monotonic()
    while time.monotonic() < start + SECONDS_PER_CURVE:
        subblocks += simulator.run(frame, 1, snrs_db)[0][0].subblocks
        frame += 1
    return 1e6 * simulator.seconds()["detector"] / subblocks


def draw_complexity(study: Study, stem: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {"detector": curve.label.partition(", nf ")[0],
         "subblock_size": curve.scenario.config.subblock_size,
         "active_subcarriers": curve.scenario.config.active_subcarriers,
         "flops": table_flops(curve.scenario.config, curve.scenario.detector),
         "us_per_subblock": microseconds(curve), "snr_db": curve.scenario.snrs_db[0],
         "format_version": FORMAT_VERSION, "package_version": __version__}
        for curve in study.curves]
    write_csv(f"{stem}.csv", rows)

    left, right = plots.new_panels(study.title, "subcarriers in a subblock, Nf",
                                   ["flops a subblock, by Table IV", "measured µs a subblock"], 10)
    labels = list(dict.fromkeys(row["detector"] for row in rows))
    handles = []
    for label, style in zip(labels, plots.styles_of(labels)):
        own = [row for row in rows if row["detector"] == label]
        sizes = [row["subblock_size"] for row in own]
        left.semilogy(sizes, [float(row["flops"] or "nan") for row in own], **style)
        handles += right.semilogy(sizes, [row["us_per_subblock"] for row in own], **style)
    plots.add_legend(right, handles, labels)
    right.figure.savefig(f"{stem}.png")
    return rows
