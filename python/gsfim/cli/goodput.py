# SPDX-License-Identifier: GPL-3.0-or-later
"""Figure 10: each scheme's goodput with its best code, constellation and receiver.

A modulation and coding scheme (MCS) matters only if it needs less SNR than every faster one.
So they are tried from the fastest down, and most are ruled out by a single frame.
"""

import time
import zlib
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import __version__, channel_code, ergodic_capacity, simulated_channel
from ..data_rate import DataRate
from . import console, plots
from .settings import values
from .settings.simulation import Simulation
from .studies.study import Curve, Study
from .studies.waterfall import LOSS, Search, Waterfall
from .tables import read_table, write_table

Row = dict[str, Any]

FORMAT_VERSION = 1
SECONDS_PER_SAVE = 5
# One pass of near-ml is slow, and gains under this much on the loop where it gains at all.
NEAR_ML_REACH_DB = 1
CAPACITY_FRAMES = 20


@dataclass
class Mcs:
    curve: Curve
    code: str

    def __post_init__(self) -> None:
        self.link = DataRate(self.curve.scenario.config, self.code)
        self.scheme = self.curve.label.partition(", ")[0]
        self.rate = self.link.per_subcarrier(self.link.packet_bits)

    def row(self, detector: str = "", snr_db: float | None = None) -> Row:
        """With no SNR, it is beaten by a faster one."""
        scenario = self.curve.scenario
        return {"channel": scenario.channel.profile, "scheme": self.scheme,
                "label": self.curve.label, "fec": self.code,
                "bits_per_subcarrier": self.rate, "goodput": (1 - LOSS) * self.rate,
                "detector": detector, "snr_db": snr_db,
                "ebn0_db": None if snr_db is None else self.link.ebn0_db(snr_db)}


def capacities(scenario: Simulation, snrs_db: list[float]) -> dict[str, list[float]]:
    """Of a user's channel behind block diagonalization, with a stream for each antenna."""
    config = scenario.config
    channel = simulated_channel(config.replace(virtual_antennas=config.rx_antennas),
                                scenario.channel.profile)
    matrices = np.concatenate([channel.equivalent_channel(frame, user)
                               for frame in range(CAPACITY_FRAMES) for user in range(config.users)])
    return {"water-filling": ergodic_capacity(matrices, snrs_db, water_filling=True),
            "equal power": ergodic_capacity(matrices, snrs_db)}


def try_mcs(mcs: Mcs, search: Search, first: int, end: int, threads: int) -> Row:
    """Looks for its waterfall among the search's SNRs from `first` to before `end`."""
    def waterfall(detector: str) -> Waterfall:
        return Waterfall(mcs.curve.scenario, mcs.code, detector, search, threads)

    if first >= end:
        return mcs.row()
    loop, snrs_db = waterfall("iterative"), search.snrs_db
    found = loop.lowest(first, end)
    within_reach = bisect_left(snrs_db, snrs_db[end - 1] + NEAR_ML_REACH_DB, hi=len(snrs_db) - 1)
    if found is not None or loop.has_a_chance(within_reach):
        once = waterfall("near-ml").lowest(first, end if found is None else found)
        if once is not None:
            return mcs.row("near-ml", snrs_db[once])
    return mcs.row() if found is None else mcs.row("iterative", snrs_db[found])


def try_scheme(choices: list[Mcs], search: Search, capacity: list[float], threads: int,
               known: dict[tuple[str, str], tuple[str, float | None]]) -> Iterator[Row]:
    end = len(search.snrs_db)
    for mcs in sorted(choices, key=lambda mcs: -mcs.rate):
        if earlier := known.get((mcs.row()["label"], mcs.code)):
            row = mcs.row(*earlier)
        else:
            row = try_mcs(mcs, search, bisect_left(capacity, mcs.rate), end, threads)
        row["gap_db"] = None
        if row["snr_db"] is not None:
            end = bisect_left(search.snrs_db, row["snr_db"])
            if mcs.rate >= capacity[0]:
                row["gap_db"] = row["snr_db"] - float(np.interp(mcs.rate, capacity, search.snrs_db))
        yield row


def earlier_results(path: str, checksum: int) -> dict[tuple[str, str], tuple[str, float | None]]:
    """Those of an interrupted run of the same search."""
    try:
        table = read_table(path, ("label", "fec", "detector", "snr_db", "search_checksum"))
        return {(row.cells["label"], row.text("fec")):
                (row.text("detector"),
                 row.read("snr_db", values.number) if row.text("snr_db") else None)
                for row in table.rows if row.single("search_checksum") == str(checksum)}
    except (KeyError, ValueError):
        return {}


def plot(path: str, title: str, rows: list[Row], snrs_db: list[float],
         bounds: dict[str, dict[str, list[float]]]) -> None:
    panels = plots.new_panels(title, "SNR (dB)", ["bits a subcarrier and user"] * len(bounds), 8,
                              is_stacked=True)
    for axes, (channel, capacity) in zip(panels, bounds.items()):
        handles = [axes.plot(snrs_db, bits, color="black", linestyle=dashes, linewidth=1)[0]
                   for bits, dashes in zip(capacity.values(), (":", "--"))]
        schemes = list(dict.fromkeys(row["scheme"] for row in rows))
        for number, scheme in enumerate(schemes):
            own = [row for row in rows if row["snr_db"] is not None
                   and (row["channel"], row["scheme"]) == (channel, scheme)][::-1]
            handles += axes.plot([row["snr_db"] for row in own], [row["goodput"] for row in own],
                                 drawstyle="steps-post",
                                 **plots.style_of(number) | {"markersize": 3.5})
        axes.set(title=f"{channel}, with up to {LOSS:.0%} of the packets lost", ylim=(0, None),
                 xlim=(snrs_db[0], snrs_db[-1]))
        plots.add_legend(axes, handles, [f"capacity, {name}" for name in capacity] + schemes)
    plots.save(panels[0], path)


def draw_goodput(study: Study, stem: str, *, step_db: float, frames: int, threads: int,
                 resumes: bool, deadline: float) -> list[Row]:
    """Returns the MCSs that matter."""
    span = study.curves[0].scenario.snrs_db
    search = Search(np.arange(min(span), max(span) + step_db / 2, step_db).round(6).tolist(),
                    frames)
    checksum = zlib.crc32(repr((search, [curve.key() for curve in study.curves])).encode())
    known = earlier_results(f"{stem}.csv", checksum) if resumes else {}
    groups: dict[tuple[str, str], list[Mcs]] = {}
    bounds = {}
    for curve in study.curves:
        if (channel := curve.scenario.channel.profile) not in bounds:
            bounds[channel] = capacities(curve.scenario, search.snrs_db)
        for mcs in (Mcs(curve, code) for code in channel_code.names() if code != "none"):
            groups.setdefault((channel, mcs.scheme), []).append(mcs)

    rows: list[Row] = []
    total, saved = sum(map(len, groups.values())), time.monotonic()
    with console.progress_bar(total, bar_format="{l_bar}{bar}| {elapsed}") as bar:
        for row in (row for (channel, _), choices in groups.items() for row in try_scheme(
                choices, search, bounds[channel]["equal power"], threads, known)):
            rows.append(row | {"search_checksum": checksum, "format_version": FORMAT_VERSION,
                               "package_version": __version__})
            bar.update()
            if len(rows) > len(known) and time.monotonic() > deadline:
                break
            if len(rows) > len(known) and time.monotonic() > saved + SECONDS_PER_SAVE:
                write_table(f"{stem}.csv", rows, "paper")
                saved = time.monotonic()
    write_table(f"{stem}.csv", rows, "paper")
    plot(f"{stem}.png", study.title, rows, search.snrs_db, bounds)
    is_complete = len(rows) == total
    return [row | {"complete": is_complete} for row in rows
            if row["snr_db"] is not None or not is_complete]
