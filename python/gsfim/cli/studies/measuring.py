# SPDX-License-Identifier: GPL-3.0-or-later
"""Works through a study's curves, and saves the results as it goes."""

import argparse
import time
from functools import partial

from .. import console
from ..settings import slips
from .results_file import ResultsFile
from .study import Curve, Study
from .workers import Threads, hire, is_leader

SECONDS_PER_SAVE = 2
# A large file is saved less often, so that saving takes at most this share of the time.
SAVING_SHARE = 0.1


def work(curves: list[Curve], workers: Threads, results: ResultsFile | None,
         deadline: float) -> None:
    """With a deadline, a curve may take its share of the time that is left."""
    next_save = time.monotonic() + SECONDS_PER_SAVE
    slips.warn()
    with console.progress_bar(len(curves), bar_format="{l_bar}{bar}| {elapsed}") as bar:
        try:
            for number, curve in enumerate(curves):
                sweep, now = curve.sweep, time.monotonic()
                left = max(1, sum(bool(other.sweep.running()) for other in curves[number:]))
                own_deadline = now + (deadline - now) / left
                bar.set_description(curve.label, refresh=False)
                for _ in sweep.steps(partial(workers.run, number), workers.count):
                    done = sum(map(sweep.progress, sweep.wanted())) / len(sweep.wanted())
                    bar.update(number + done - bar.n - 1e-9)
                    now = time.monotonic()
                    if results and not results.is_stream and now > next_save:
                        results.save()
                        next_save = now + max(SECONDS_PER_SAVE,
                                              (time.monotonic() - now) / SAVING_SHARE)
                    if now > own_deadline:
                        break
        finally:
            if results:
                results.save()


def open_results(path: str | None, args: argparse.Namespace) -> ResultsFile | None:
    """Every rank reads them, since they may choose the detector. Only the leader names a fault."""
    try:
        return None if path is None else ResultsFile(path, args.overwrite)
    except ValueError:
        if is_leader():
            raise
        raise SystemExit(0) from None


def measure(study: Study, args: argparse.Namespace, results: ResultsFile | None,
            deadline: float) -> bool:
    """False in the ranks that only help."""
    workers = hire(study.curves, args.jobs)
    if not is_leader():
        workers.serve()
        return False
    try:
        if results:
            results.take_up(study.curves)
        work(study.curves, workers, results, deadline)
    finally:
        workers.dismiss()
    for user in sorted(workers.deficient_users):
        console.warn(f"the channel of user {user} was rank-deficient in some frames.")
    return True
