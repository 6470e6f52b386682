# SPDX-License-Identifier: GPL-3.0-or-later
"""A command's result, as JSON or as text and tables."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .. import __version__
from . import console

FORMAT_VERSION = 1


@dataclass
class Report:
    command: str
    fields: dict[str, Any]
    text: str
    is_aside: bool = False  # for when standard output carries the user's bytes

    def show(self, as_json: bool) -> None:
        for warning in self.fields.get("warnings", []):
            console.warn(warning)
        text = as_document(self.command, self.fields) if as_json else self.text
        console.show(text + "\n", self.is_aside)


def as_document(command: str, fields: dict[str, Any]) -> str:
    return json.dumps(plain_json({"format": f"gsfim-{command}", "format_version": FORMAT_VERSION,
                                  "package_version": __version__, **fields}), indent=2)


def plain_json(value: Any) -> Any:
    """JSON has no infinity, so that is written as the text "inf"."""
    if isinstance(value, dict):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain_json(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 0) -> str:
    """Aligns the first `left` columns to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    return "\n".join(
        "  ".join(cell.ljust(width) if i < left else cell.rjust(width)
                  for i, (cell, width) in enumerate(zip(row, widths))).rstrip()
        for row in (header, *rows))


def ratio(part: int, whole: int) -> float:
    return part / whole if whole else 0.0


def error_rate(rate: float) -> str:
    return f"{rate:.2e}" if rate else "0"


def whole(value: float) -> str:
    """Never "-0"."""
    return f"{value:.0f}" if abs(value) > 0.5 else "0"


grouped = "{:,}".format
tenths = "{:.1f}".format

# By a figure's key in JSON: its title, and how it is written.
COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    **{key: (key, grouped)
       for key in ("user", "antenna", "bits", "bytes", "packets", "frames", "overflows",
                   "reports")},
    "sent_packets": ("sent", grouped), "packet_loss": ("loss", "{:.1%}".format),
    "peak_dbfs": ("peak, dBFS", tenths), "clipped_share": ("clipped", "{:.1%}".format),
    "bit_errors": ("errors", grouped), "lost_packets": ("lost", grouped),
    "missed_frames": ("missed", grouped), "unsent_bytes": ("unsent", grouped),
    "dropped_bytes": ("dropped", grouped), "ber": ("BER", error_rate),
    "snr_db": ("SNR, dB", tenths), "cfo_hz": ("CFO, Hz", whole),
    "evm": ("EVM", "{:.1%}".format), "level_dbfs": ("dBFS", tenths),
    "mbit_per_s": ("Mbit/s", tenths)}


def user_table(keys: Sequence[str], users: Sequence[dict[str, Any]]) -> str:
    """A row for each user, and a column for each of the keys that they have."""
    keys = [key for key in keys if key in users[0]]
    return table([COLUMNS[key][0] for key in keys],
                 [["-" if user[key] is None else COLUMNS[key][1](user[key]) for key in keys]
                  for user in users])
