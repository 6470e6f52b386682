# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's figure 5: Table IV's worst-case flops, beside the time that detectors take."""

import time
from typing import Any

from .. import __version__, detector_settings, error_rate_simulator, link_config, simulated_channel
from . import plots
from .settings.simulation import Simulation
from .studies.study import Curve, Study
from .tables import write_table

FORMAT_VERSION = 1
SUBBLOCK_SIZES = (2, 4, 8, 16)
SECONDS_PER_POINT = 0.5
SLOWEST = 100  # in µs; after that, the next size would take minutes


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


def microseconds(scenario: Simulation, config: link_config) -> float | None:
    """Per subblock, on one thread, with each channel's preparation. None if the detector
    refuses a link so large."""
    try:
        simulator = error_rate_simulator(simulated_channel(config, scenario.channel.profile),
                                         scenario.asked_detector)
    except ValueError:
        return None
    subblocks, frame, start = 0, 0, time.monotonic()
    while time.monotonic() < start + SECONDS_PER_POINT:
        subblocks += simulator.run(frame, 1, scenario.snrs_db[:1])[0][0].subblocks
        frame += 1
    return 1e6 * simulator.seconds()["detector"] / subblocks


def rows_of(curve: Curve) -> list[dict[str, Any]]:
    scenario, rows = curve.scenario, []
    last: float | None = 0
    for size in SUBBLOCK_SIZES:
        config = scenario.config.replace(subblock_size=size, active_subcarriers=3 * size // 4)
        last = microseconds(scenario, config) if last is not None and last < SLOWEST else None
        rows.append({"detector": curve.label, "subblock_size": size,
                     "active_subcarriers": config.active_subcarriers,
                     "flops": table_flops(config, scenario.detector), "us_per_subblock": last,
                     "snr_db": scenario.snrs_db[0], "format_version": FORMAT_VERSION,
                     "package_version": __version__})
    return rows


def draw_complexity(study: Study, stem: str) -> list[dict[str, Any]]:
    rows = [row for curve in study.curves for row in rows_of(curve)]
    write_table(f"{stem}.csv", rows, "paper")

    left, right = plots.new_panels(study.title, "subcarriers in a subblock, Nf",
                                   ["flops a subblock, by Table IV", "measured µs a subblock"], 10)
    labels = list(dict.fromkeys(row["detector"] for row in rows))
    handles = []
    for label, style in zip(labels, plots.styles_of(labels)):
        own = [row for row in rows if row["detector"] == label]
        for axes, key in [(left, "flops"), (right, "us_per_subblock")]:
            [handle] = axes.semilogy(SUBBLOCK_SIZES, [float(row[key] or "nan") for row in own],
                                     **style)
            axes.set_xticks(SUBBLOCK_SIZES)
        handles.append(handle)
    left.set_ylim(1e3, 1e20)
    plots.add_legend(right, handles, labels)
    plots.save(right, f"{stem}.png")
    return rows
