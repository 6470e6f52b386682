# SPDX-License-Identifier: GPL-3.0-or-later
"""Changes to a scenario, each of which gives a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from . import values
from .scenario_options import find_option

MAX_CURVES = 256


@dataclass(frozen=True)
class Variation:
    label: str = ""
    fields: dict[str, Any] = field(default_factory=dict)
    swept: dict[str, Any] = field(default_factory=dict)  # by flag, where a sweep made it
    panel: str = ""  # the part of the plot that it goes in

    def __add__(self, other: "Variation") -> "Variation":
        return Variation(", ".join(filter(None, (self.label, other.label))),
                         self.fields | other.fields, self.swept | other.swept,
                         self.panel or other.panel)


def read_sweep(keys: str, items: Sequence[str]) -> list[Variation]:
    """Keys that change together are joined by '+', and so are their values."""
    options = [find_option(key) for key in keys.split("+")]
    if any(option.field in ("snr_db", "ebn0_db") for option in options):
        raise ValueError("the SNR or Eb/N0 is swept by a list or a range of its own, as in "
                         "--snr 0:2:10")
    texts: list[str] = []
    for item in filter(None, map(str.strip, items)):
        texts += [f"{x:.12g}" for x in values.number_range(item)] if ":" in item else [item]
        if len(texts) > MAX_CURVES:
            break
    if not 0 < len(texts) <= MAX_CURVES:
        raise ValueError(f"expected 1 to {MAX_CURVES} values for {keys!r:.60}")
    variations = []
    for text in texts:
        parts = [part.strip() for part in text.split("+")] if len(options) > 1 else [text]
        if len(parts) != len(options):
            raise ValueError(f"expected {len(options)} values joined by '+'; got {text!r:.60}")
        variations.append(sum(
            (Variation(part if option.field == "name" else f"{option.flag} {part}",
                       {option.field: option.read(part)}, {option.flag: option.read(part)})
             for option, part in zip(options, parts)), Variation()))
    return variations


def sweep_argument(text: str) -> list[Variation]:
    keys, is_whole, items = text.partition("=")
    if not is_whole:
        raise ValueError(f"expected KEY=VALUE,VALUE, such as angle=0:15:90; got {text!r:.60}")
    return read_sweep(keys, items.split(","))
