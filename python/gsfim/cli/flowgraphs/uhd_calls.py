# SPDX-License-Identifier: GPL-3.0-or-later
"""Loads UHD, and puts its errors and its answers in this program's words."""

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from typing import Any

LOCK_SECONDS = 3


class UnfitRadio(RuntimeError):
    """Its text is already in this program's words."""


@contextlib.contextmanager
def radio_errors(doing: str) -> Iterator[None]:
    """UHD's errors have several lines, and come as several types."""
    try:
        yield
    except UnfitRadio:
        raise
    except (RuntimeError, LookupError) as error:
        raise RuntimeError(f"{doing}: {' '.join(str(error).split()).rstrip('.')}.") from None


def choice(flag: str, name: str, offered: list[str]) -> str:
    for known in offered:
        if known.casefold() == name.casefold():
            return known
    raise ValueError(f"this radio has no {flag} {name!r:.60}. It has {', '.join(offered)}.")


def locks(read_sensor: Callable[[], Any]) -> bool:
    deadline = time.monotonic() + LOCK_SECONDS
    while not read_sensor().to_bool():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def load_uhd(is_verbose: bool) -> Any:
    if not is_verbose:
        # UHD reads these as it is loaded. It warns of a slow link and of small socket buffers.
        os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
        os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
    try:
        from gnuradio import uhd
    except ImportError:
        raise RuntimeError("this GNU Radio has no gr-uhd. Install it, or use a "
                           "recording.") from None
    return uhd
