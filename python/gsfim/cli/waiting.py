# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps Ctrl-C working during long calls into C++."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")


def interruptible(work: Callable[[], T], meanwhile: Callable[[], object] = lambda: None) -> T:
    """Python handles signals only in the main thread, so the work goes to another."""
    executor = ThreadPoolExecutor(1)
    future = executor.submit(work)
    executor.shutdown(wait=False)
    while not wait([future], timeout=0.1).done:
        meanwhile()
    return future.result()
