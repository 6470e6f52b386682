# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the points of an error-rate curve until each has enough."""

import inspect
import math
import numbers
import os
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .channel_files import warn_of_unplayed
from .data_rate import DataRate
from .gsfim_python import detector_settings, error_counts, error_rate_simulator, simulated_channel
from .keywords import CHANNEL_WORDS, CSI_NAMES, LINK_WORDS, no_such_setting, translated
from .points import Point, as_rows
from .settings_as_values import (channel_fields, channel_keywords, detector_fields, link_fields,
                                 usual_channel_options)

# A point does not end on the errors of a few fades, however many they are.
MIN_FADING_FRAMES = 20
SECONDS_PER_STEP = 0.3
MAX_FRAMES_PER_STEP = 1 << 12
SIMULATOR_WORDS = ["soft", "estimated", "report_age", "window", "sounding_interval", "predict",
                   "adapt"]

# error_rate_simulator.run_as_array, or something that spreads its work.
Runner = Callable[[int, int, list[float], int], NDArray[np.int64]]


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # macOS lacks it
        return min(256, len(os.sched_getaffinity(0)))
    return min(256, os.cpu_count() or 1)


@dataclass(frozen=True)
class Stopping:
    errors: int = 400
    max_subblocks: int = 2_000_000
    stop_below: float = 0.0  # after a point with a lower BER, higher SNRs are left out


class Sweep:
    """Frames are counted in order, so the result is the same however they are shared out."""

    def __init__(self, channel: simulated_channel, snrs_db: Sequence[float], stopping: Stopping,
                 is_coded: bool) -> None:
        self.stopping = stopping
        self.counted = "packet_errors" if is_coded else "subblock_errors"
        self.min_frames = 1 if channel.profile in ("iid", "rayleigh") else MIN_FADING_FRAMES
        # The simulator counts nothing past these, even if some came with fewer subblocks.
        config = channel.config
        self.max_frames = -(-stopping.max_subblocks // (
            config.users * config.symbols_per_frame * config.subblocks_per_symbol))
        # A file's snapshots differ in power, so a point ends only after whole rounds of them.
        fit = channel.fit
        self.round: int = fit["snapshots"] if fit and fit["whole_file_scaling"] else 1
        if MIN_FADING_FRAMES <= self.max_frames < self.round:
            warn_of_unplayed(channel.snapshots, self.max_frames)
        self.points = [Point(snr_db) for snr_db in snrs_db]

    def share_done(self, frames: Any, errors: Any) -> Any:
        by_errors = np.minimum(errors / self.stopping.errors, frames / self.min_frames)
        by_errors = np.minimum(by_errors, np.where(
            frames % self.round, frames / (frames - frames % self.round + self.round), np.inf))
        return np.maximum(by_errors, frames / self.max_frames)

    def progress(self, point: Point) -> float:
        """From 0 to 1, which is done."""
        whole_frames = point["frames"] - self.has_frame_to_redo(point)
        return min(1.0, float(self.share_done(whole_frames, point[self.counted])))

    def has_frame_to_redo(self, point: Point) -> bool:
        """Whether a lower limit than this one has cut its last frame short."""
        return point.cut_at is not None and point.cut_at < self.stopping.max_subblocks

    def take_back_last_frame(self, point: Point, run: Runner) -> None:
        """Counts it again under the old limit, and subtracts that."""
        [[last]] = run(point["frames"] - 1, 1, [point.snr_db], point.cut_at or 0)
        taken = dict(zip(error_counts.names, last.tolist()), frames=1)
        point.counts = {name: 0 if name in point.uncounted else count - taken[name]
                        for name, count in point.counts.items()}
        point.cut_at = None
        if point.impossible_count():  # another machine made the file, and rounded otherwise
            point.counts, point.uncounted = dict.fromkeys(point.counts, 0), frozenset()

    def wanted(self) -> list[Point]:
        """All the points but those that stop_below has made needless."""
        last = min((point.snr_db for point in self.points if self.progress(point) == 1
                    and point["bit_errors"] < self.stopping.stop_below * point["bits"]),
                   default=np.inf)
        return [point for point in self.points if point.snr_db <= last]

    def running(self) -> list[Point]:
        points = [point for point in self.wanted() if self.progress(point) < 1]
        one_at_a_time = sorted(points, key=lambda point: point.snr_db)[:1]
        return one_at_a_time if self.stopping.stop_below else points

    def add(self, point: Point, frames: NDArray[np.int64]) -> None:
        """Takes frames, [frame, count], up to the one that completes the point."""
        sums = dict(zip(error_counts.names, np.cumsum(frames, axis=0).T),
                    frames=np.arange(len(frames)) + 1)
        is_done = self.share_done(point["frames"] + sums["frames"],
                                  point[self.counted] + sums[self.counted]) >= 1
        last = int(np.argmax(is_done)) if is_done.any() else -1
        point.counts = {name: 0 if name in point.uncounted else count + int(sums[name][last])
                        for name, count in point.counts.items()}

    def steps(self, run: Runner, workers: int) -> Iterator[None]:
        """Works for a moment between yields. Points that are level share their frames."""
        frames = workers
        while running := self.running():
            for point in filter(self.has_frame_to_redo, running):
                self.take_back_last_frame(point, run)
            first = min(point["frames"] for point in running)
            level = [point for point in running if point["frames"] == first]
            ahead = [point["frames"] - first for point in running if point["frames"] > first]
            # A point that has just begun may need few frames.
            count = min([frames, max(first, workers), *ahead])
            start = time.perf_counter()
            table = run(first, count, [point.snr_db for point in level],
                        self.stopping.max_subblocks)
            fitting = int(count * SECONDS_PER_STEP / (time.perf_counter() - start))
            frames = max(1, min(fitting, MAX_FRAMES_PER_STEP) // workers) * workers
            for column, point in enumerate(level):
                self.add(point, table[:, column])
            yield


def sorted_words(settings: dict[str, Any]) -> list[dict[str, Any]]:
    """Those of the simulator, of the link, of the channel and of the detector."""
    settings = translated(settings, LINK_WORDS | CHANNEL_WORDS)
    groups = [SIMULATOR_WORDS, link_fields()[1:], ["seed", *usual_channel_options()],
              detector_fields()[1:]]
    known = [key for group in groups for key in group]
    for key in settings.keys() - known:
        if key in link_fields() + channel_fields():
            raise TypeError(f"error_rates() cannot change the {key}. Give it to "
                            f"{'link_config' if key in link_fields() else 'simulated_channel'}().")
        raise no_such_setting("error_rates", key, [
            *inspect.signature(error_rates).parameters.keys() - {"settings"}, *known,
            *(word for word, field in (LINK_WORDS | CHANNEL_WORDS).items() if field in known)])
    return [{key: settings[key] for key in group if key in settings} for group in groups]


def limit(name: str, value: Any) -> int:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"error_rates() takes a number as {name}; got {value!r:.60}.")
    if not float(value) >= 1:
        raise ValueError(f"{name} must be 1 or more; got {value}.")
    return math.ceil(min(float(value), 2.0**62))


def error_rates(channel: simulated_channel, snrs_db: float | Sequence[float] | None = None,
                detector: str | detector_settings | Callable[..., Any] | None = None, *,
                errors: int = Stopping.errors, max_subblocks: int | None = None,
                max_bits: int | None = None, stop_below: float = 0.0, jobs: int | None = None,
                code: Any = None, fec: Any = None, csi: str | None = None,
                snr: float | Sequence[float] | None = None,
                ebn0: float | Sequence[float] | None = None,
                **settings: Any) -> list[dict[str, Any]]:
    """Measures a curve as 'gsfim ber' does, and returns its points as dictionaries.

    The detector is `iterative` by default, which without a built-in code is `near-ml`.
    It may be your own function (received, channel, noise_power). `received` is
    [OFDM symbol, subblock, Nf, Nrx], still rotated, and `channel` is [subblock, Nf, Nrx, Ns].
    It returns each subblock's bits in order, or (bits, llrs) with ln(P(1)/P(0)) for each,
    where bits may be None. Several threads may call it.

    Every detector sees the same bits, fading and noise. The keywords are the options of
    'gsfim ber', such as fec="cc", csi="estimated" and report_age=0.002. Those of the link, the
    channel and the detector, such as order=16, doppler=30 and passes=4, change a copy of it.
    Without SNRs, it measures at the channel's own.
    """
    if not isinstance(channel, simulated_channel):
        raise TypeError(f"error_rates() takes a simulated_channel first; got {channel!r:.60}.")
    named = {"snrs_db": snrs_db, "snr": snr, "code": code, "fec": fec}
    named = translated({key: value for key, value in named.items() if value is not None},
                       {"snr": "snrs_db", "fec": "code"})
    trial, of_link, of_channel, of_detector = sorted_words(settings)
    if csi is not None:
        if str(csi).lower() not in CSI_NAMES or "estimated" in trial:
            raise ValueError("csi is 'ideal' or 'estimated', and takes the place of the keyword "
                             f"estimated; got {csi!r:.60}.")
        trial["estimated"] = csi.lower() == "estimated"
    if trial.get("report_age") and not trial.get("estimated"):
        warnings.warn("report_age has no effect without csi='estimated'.", stacklevel=2)
    if of_link or of_channel:
        fields = channel_keywords(channel) | of_channel
        fields["config"] = channel.config.replace(**of_link)
        channel = simulated_channel(**fields)
    if of_detector:
        detector = detector_settings("iterative" if detector is None else detector, **of_detector)
    if ebn0 is not None and ("snrs_db" in named or trial.get("adapt")):
        raise ValueError("ebn0 takes the place of the SNRs, and needs a fixed rate, so no adapt.")
    snrs = named.get("snrs_db", channel.snr_db if ebn0 is None else ebn0)
    try:
        points = [float(x) for x in ([snrs] if isinstance(snrs, (str, numbers.Real)) else snrs)]
    except (TypeError, ValueError):
        raise TypeError(f"error_rates() takes a list of SNRs in dB; got {snrs!r:.60}.") from None
    limits = [] if max_subblocks is None else [limit("max_subblocks", max_subblocks)]
    if max_bits is not None:
        limits.append(-(-limit("max_bits", max_bits) // channel.config.bits_per_subblock))
    if not isinstance(stop_below, numbers.Real):
        raise TypeError(f"error_rates() takes a BER as stop_below; got {stop_below!r:.60}.")
    stopping = Stopping(limit("errors", errors), min(limits, default=Stopping.max_subblocks),
                        stop_below)

    threads = all_cores() if jobs is None else limit("jobs", jobs)
    code = named.get("code", "none")
    simulator = error_rate_simulator(channel, detector, threads, code=code, **trial)
    link = DataRate(channel.config, code, trial.get("estimated", False), trial.get("adapt", False))
    points = points if ebn0 is None else [link.snr_db(point) for point in points]
    sweep = Sweep(channel, points, stopping, link.is_coded)
    for _ in sweep.steps(simulator.run_as_array, threads):
        pass
    return as_rows(sweep.wanted(), link)
