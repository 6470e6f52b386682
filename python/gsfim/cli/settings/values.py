# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads values as people type them, on the command line or in a scenario file."""

import math
import re
from decimal import Decimal, InvalidOperation

from . import slips
from .unit_slips import listed

MAX_SNR_POINTS = 1000


def bare(text: str) -> str:
    """What is left of a name without its case, spaces and punctuation."""
    return re.sub(r"[\s_-]", "", text).casefold()


def exact(text: str) -> Decimal:
    try:
        value = Decimal(text.strip().replace("\N{MINUS SIGN}", "-").replace(".inf", "inf"))
    except InvalidOperation:
        value = Decimal("nan")
    if value.is_nan():
        raise ValueError(f"expected a number; got {text!r:.60}")
    return value


def number(text: str) -> float:
    return float(exact(text))


def numbers(text: str) -> list[float]:
    return [number(part) for part in text.replace(",", " ").split()]


def whole(text: str) -> int:
    value = exact(text)
    if not -2**64 < value < 2**64 or value != value.to_integral_value():
        raise ValueError(f"expected a whole number under 2^64; got {text!r:.60}")
    return int(value)


def from_zero(text: str) -> int:
    if whole(text) < 0:
        raise ValueError(f"expected 0 or more; got {text}")
    return whole(text)


def positive(text: str) -> int:
    if whole(text) < 1:
        raise ValueError(f"expected 1 or more; got {text}")
    return whole(text)


def above_zero(text: str) -> float:
    if not number(text) > 0:
        raise ValueError(f"expected a number above 0; got {text!r:.60}")
    return number(text)


def switch(text: str) -> bool:
    if bare(text) in ("true", "yes", "on", "y", "1"):
        return True
    if bare(text) in ("false", "no", "off", "n", "0"):
        return False
    raise ValueError(f"expected true or false; got {text!r:.60}")


def order(text: str) -> int:
    named = {"bpsk": 2, "qpsk": 4}
    if match := re.fullmatch(r"(\d+)qam|qam(\d+)", bare(text)):
        return whole(match[1] or match[2])
    return named.get(bare(text)) or whole(text)


def pattern_rows(text: str) -> list[list[int]]:
    rows = [row.replace(",", " ").split() for row in text.split(";")]
    return [[whole(position) for position in row] for row in rows if row]


def snr_points(text: str) -> list[float]:
    """Numbers and START:STEP:STOP ranges, in dB, with repeats left out."""
    text = re.sub(r"\s*:\s*", ":", re.sub(r"(?i)\s*db", "", text))
    points: dict[float, None] = {}
    for part in re.split(r"[,\s]+", text.strip(", \t\n")):
        points.update(dict.fromkeys(number_range(part) if ":" in part else [number(part)]))
        if len(points) > MAX_SNR_POINTS:
            raise ValueError(f"expected at most {MAX_SNR_POINTS} SNRs")
    return list(points)


def steps_of(start: float, step: float, stop: float) -> float:
    """Negative where the step never leads to the stop."""
    steps = (stop - start) / step if step and math.isfinite(step) else -1
    return steps if 0 <= steps < MAX_SNR_POINTS else -1


def other_reading(start: float, second: float, third: float) -> str:
    """What to write, if the range is more likely of Python's arange or linspace than MATLAB's."""
    steps, swapped = steps_of(start, second, third), steps_of(start, third, second)
    lands, swapped_lands = (abs(count - round(count)) < 1e-6 for count in (steps, swapped))
    # A sensible range ends on its stop, or has a few points and no better reading.
    is_odd = steps < 1 or (steps < 2 or swapped_lands) and not lands or steps == 1 and swapped >= 4
    if not is_odd:
        return ""
    step = (second - start) / (third - 1) if third > 5 and third % 1 == 0 else 0
    if step > 0 and step % 0.5 == 0 and not (swapped_lands and swapped > 1):
        return (f"For {third:g} points from {start:g} to {second:g}, write "
                f"{start:g}:{step:g}:{second:g}")
    if swapped > max(1, steps):
        return (f"For {start:g} to {second:g} in steps of {third:g}, write "
                f"{start:g}:{third:g}:{second:g}")
    return ""


def number_range(text: str) -> list[float]:
    parts = [number(part) for part in text.split(":")]
    advice = other_reading(*parts) if len(parts) == 3 and all(map(math.isfinite, parts)) else ""
    if len(parts) != 3 or (steps := steps_of(*parts)) < 0:
        raise ValueError(f"expected START:STEP:STOP with up to {MAX_SNR_POINTS} points, "
                         f"such as 0:2:10; got {text!r:.60}" + f". {advice}" * bool(advice))
    points = [round(parts[0] + i * parts[1], 9) for i in range(int(steps + 1e-9) + 1)]
    if advice or (len(points) == 1 and parts[0] != parts[2]):
        slips.note(f"the range {text:.60} is read as START:STEP:STOP, which gives "
                   f"{'only ' * (len(points) < 3)}{listed(points)}. "
                   f"{advice or 'For more points, take a smaller step'}.")
    return points
