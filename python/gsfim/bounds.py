# SPDX-License-Identifier: GPL-3.0-or-later
"""What theory says of a link: the union bound, the mutual information and the capacity."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

from .gsfim_python import measure_rates, require_summable, simulated_channel, union_bound

RATES = ("capacity", "mutual_information", "bitwise_mutual_information")


def theory(channel: simulated_channel, snrs_db: Sequence[float], *, subblocks: int | None = None,
           warn: Callable[[str], None] = warnings.warn) -> list[dict[str, Any]]:
    """The points of 'gsfim theory', as dictionaries.

    `union_bound` bounds the BER of ML detection. `capacity`, `mutual_information` and
    `bitwise_mutual_information` are in bits a subblock, averaged over so many `subblocks`, or
    as many as take a few seconds. Each has a standard error, under its name and `_error`.
    One that this link does not allow is None, and `warn` is told why.
    """
    if subblocks is not None and subblocks < 1:
        raise ValueError(f"subblocks must be 1 or more; got {subblocks}.")
    snrs_db = [float(snr_db) for snr_db in snrs_db]
    reasons = []
    names: Sequence[str] = RATES
    try:
        require_summable(channel.config)
    except ValueError as error:
        reasons.append(str(error))
        names = RATES[:1]
    points = [dict(zip(names, rates)) for rates in
              measure_rates(channel, snrs_db, int(subblocks or 0), capacity_only=bool(reasons))]
    try:
        for point, bound in zip(points, union_bound(channel, snrs_db)):
            point["union_bound"] = bound
    except ValueError as error:
        reasons.append(str(error))
    for reason in reasons:
        warn(reason)
    return [{"snr_db": snr_db,
             **{name + ending: figure for name in ("union_bound", *RATES)
                for ending, figure in zip(("", "_error"), point.get(name, (None, None)))}}
            for snr_db, point in zip(snrs_db, points)]
