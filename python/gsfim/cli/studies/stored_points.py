# SPDX-License-Identifier: GPL-3.0-or-later
"""The points in a table of results, and how far their counts can be trusted."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from ...data_rate import DataRate
from ...points import COUNTS, RATES, Point
from ..settings import values
from ..tables.table import Cells, Row, Table, as_text
from .stored_settings import (ESSENTIAL, defaults, key_of, last_digit, link_of, read_setting,
                              rounds_to)

FORMAT_VERSION = 1
MAX_CURVES = 4096
# A file with these counts alone has no intervals.
PLAIN_COUNTS = ("frames", "subblocks", "subblock_errors", "bits", "bit_errors", "budget_hits")
DECODED_COUNTS = frozenset(name for name in COUNTS if name.startswith("decoded"))
LATER_COUNTS = DECODED_COUNTS | {"delivered_bytes"}
REQUIRED = ("format_version", *ESSENTIAL, *PLAIN_COUNTS)
GOODPUTS = ("goodput", "goodput_bit_rate")
FIGURES = ("snr_db", "ebn0_db", *(rate + end for rate in RATES for end in ("", "_low", "_high")),
           *GOODPUTS, *COUNTS, "symbol_bits", "symbol_bit_errors")
# A sum of squares sets only the width of an interval, which goes with its root. Three digits
# keep that to a quarter of a percent.
DIGITS_OF_SQUARES = 3


@cache
def usual_columns() -> dict[str, None]:
    """In their order."""
    return dict.fromkeys(("curve", *FIGURES, "complete", *defaults(), "format_version",
                          "package_version"))


@dataclass(eq=False)
class StoredPoint:
    row: Row
    settings: Cells
    link: DataRate | None
    point: Point
    doubt: str = ""  # why its counts cannot be built on

    @property
    def label(self) -> str:
        return as_text(self.row.cells.get("curve"))

    @property
    def is_complete(self) -> bool:
        return self.row.text("complete") in ("true", "1", "1.0", "yes", "wahr", "vrai")

    def figures(self) -> Cells:
        """As the file has them."""
        return {name: self.row.single(name) or None if isinstance(cell, str) else cell
                for name, cell in self.row.cells.items() if name in FIGURES}


def frame_subblocks(link: DataRate) -> int:
    return link.config.users * link.config.symbols_per_frame * link.config.subblocks_per_symbol


def implied_counts(link: DataRate, counts: dict[str, int], max_subblocks: int) -> dict[str, int]:
    """Those that follow from the frames, whatever the errors."""
    if link.adapts:
        return {}
    # Over the air, a frame ends with its last byte.
    subblocks = (counts["subblocks"] if link.is_estimated
                 else min(counts["frames"] * frame_subblocks(link), max_subblocks))
    return {"subblocks": subblocks, "bits": subblocks * link.config.bits_per_subblock,
            "index_bits": subblocks * link.config.index_bits_per_subblock,
            "decoded_bits": counts["packets"] * link.packet_bits,
            "delivered_bytes": (counts["packets"] - counts["packet_errors"])
            * (link.packet_bits // 8)}


def uncounted_in(row: Row) -> frozenset[str]:
    blank = {name for name in COUNTS if name not in PLAIN_COUNTS and not row.text(name)}
    # Only an older version explains a blank: one without intervals, or without the later counts.
    if not {"clusters", "bit_error_squares"} <= blank:
        blank &= LATER_COUNTS
    return frozenset(blank | DECODED_COUNTS if blank & DECODED_COUNTS else blank)


def mend_rounding(stored: StoredPoint, link: DataRate) -> str:
    """Restores what a spreadsheet has rounded, or else returns the doubt."""
    row, counts = stored.row, stored.point.counts
    implied = implied_counts(link, counts, stored.settings["max_subblocks"])
    for name in COUNTS:
        if name in stored.point.uncounted or last_digit(
                shown := row.read(name, values.exact)) <= 0:
            continue
        is_circular = name == "subblocks" and link.is_estimated
        if name.endswith("squares") and len(shown.as_tuple().digits) >= DIGITS_OF_SQUARES:
            counts[name] = min(counts[name], stored.point[name.replace("_squares", "s")] ** 2)
        elif name in implied and not is_circular and rounds_to(implied[name], shown):
            counts[name] = implied[name]
        else:
            return str(row.fault(name, f"{row.single(name)} has been rounded"))
    return ""


def read_point(row: Row, settings: Cells, link: DataRate | None) -> StoredPoint:
    uncounted = uncounted_in(row)
    point = Point(row.read("snr_db", values.number),
                  {name: 0 if name in uncounted else row.read(name, values.whole)
                   for name in COUNTS}, uncounted)
    stored = StoredPoint(row, settings, link, point)
    if link is None:
        stored.doubt = f"row {row.number}: its settings make no link"
        return stored
    stored.doubt = mend_rounding(stored, link)
    if stored.doubt:
        return stored
    if name := point.impossible_count():
        raise row.fault(name, f"it holds impossible counts at {point.snr_db:g} dB")
    implied = implied_counts(link, point.counts, settings["max_subblocks"])
    for name in ("subblocks", "bits"):
        if point[name] != implied.get(name, point[name]):
            stored.doubt = stored.doubt or str(row.fault(
                name, f"{point[name]} does not fit the frames and the settings"))
    if point["frames"] * frame_subblocks(link) > settings["max_subblocks"]:
        point.cut_at = settings["max_subblocks"]
    return stored


def read_version(row: Row) -> None:
    if (version := row.read("format_version", values.whole)) != FORMAT_VERSION:
        raise row.fault("format_version", f"this gsfim reads {FORMAT_VERSION}; got {version}")


def missing_columns(table: Table) -> list[str]:
    """Those without which its rows cannot be taken up."""
    needed = (*REQUIRED, *(name for name in COUNTS
                           if "clusters" in table.columns and name not in LATER_COUNTS))
    return [name for name in needed if name not in table.columns]


def read_curves(rows: list[Row]) -> list[list[StoredPoint]]:
    """The points of each curve, in the file's order."""
    curves: dict[str, list[StoredPoint]] = {}
    known: dict[Any, Cells] = {}  # most rows spell their settings as the one before does
    for row in rows:
        read_version(row)
        spelling = (row.decimal_mark, *(as_text(row.cells.get(name)) for name in defaults()))
        if spelling not in known:
            known[spelling] = {name: read_setting(row, name) for name in defaults()}
        settings = known[spelling]
        curve = curves.setdefault(key_of(settings), [])
        if len(curves) > MAX_CURVES:
            raise ValueError(f"results may have up to {MAX_CURVES} curves")
        curve.append(read_point(row, settings, curve[0].link if curve else link_of(settings)))
    return list(curves.values())


def read_figure(row: Row, name: str) -> float | None:
    """A rate, for a row that has no counts to work it out from."""
    if not row.text(name):
        return None
    number = row.read(name, lambda text: values.number(text.removesuffix("%")))
    return number / 100 if row.text(name).endswith("%") and math.isfinite(number) else number
