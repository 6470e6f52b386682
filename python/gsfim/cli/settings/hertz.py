# SPDX-License-Identifier: GPL-3.0-or-later
"""Frequencies and sample rates, as people write them."""

import math
import re

from . import values

PREFIXES = {"": 0, "k": 3, "m": 6, "g": 9}
RATE_TOLERANCE = 1e-6  # far less than two radios' clocks differ


def hertz(text: str) -> float:
    """Such as 2.4e9, 2.4G or '2400 MHz'."""
    match = re.fullmatch(r"([\d.]+(?:e[+-]?\d{1,2})?)\s*([kmg]?)(?:hz)?", text.strip().lower())
    value = float(values.exact(match[1]).scaleb(PREFIXES[match[2]])) if match else 0
    if not 1 <= value <= 1e12:
        raise ValueError(f"expected hertz, such as 2.4e9 or 2.4G; got {text!r:.60}")
    return value


def signed_hertz(text: str) -> float:
    """Such as -5M, or 0."""
    sign, size = text.strip()[:1], text.strip().lstrip("+-")
    if re.fullmatch(r"0+\.?0*", size):
        return 0.0
    return -hertz(text.strip()[1:]) if sign == "-" else hertz(text.strip().removeprefix("+"))


def show_hertz(value: float) -> str:
    """As the options take it."""
    prefix = "G" if value >= 1e9 else "M" if value >= 1e6 else "k" if value >= 1e3 else ""
    return f"{value / 10 ** PREFIXES[prefix.lower()]:.9g}{prefix}"


def is_same_rate(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=RATE_TOLERANCE)
