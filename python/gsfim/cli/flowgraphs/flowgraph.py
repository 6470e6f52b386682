# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph that always ends, and raises its blocks' faults."""

import math
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from gnuradio import gr

from ..blocks.guarded_block import GuardedBlock
from ..files.errors import describe
from ..interrupts import Stuck
from ..settings import slips

TICK_SECONDS = 0.1
STOP_SECONDS = 5

Block = TypeVar("Block", bound=GuardedBlock)


class Flowgraph(gr.top_block):
    """It is first asked to end, so that what is under way gets through, and then stopped."""

    def __init__(self, name: str, grace_seconds: float = 0) -> None:
        super().__init__(name)
        self.grace_seconds = grace_seconds  # between the two
        self.seconds = 0.0  # that it has run
        self.is_ending = False
        self.fault: Exception | None = None

    def guard(self, block: Block) -> Block:
        block.end_flowgraph = self.end
        return block

    def end(self, fault: Exception | None = None) -> None:
        """From any thread. The first fault is the one that is raised."""
        self.fault = self.fault or fault
        self.is_ending = True

    def watch(self) -> None:
        """Called at every tick. It may call end(), or raise an error."""

    def run_to_end(self, meanwhile: Callable[[], object] = lambda: None) -> None:
        """KeyboardInterrupt leaves it running, since a long search cannot be stopped."""
        slips.warn()
        started = time.monotonic()
        self.start()
        waiter = threading.Thread(target=self.wait, daemon=True)
        waiter.start()
        try:
            self.follow(waiter, started, meanwhile)
        except Exception as fault:
            self.end(fault)
        self.stop()
        waiter.join(STOP_SECONDS)
        if waiter.is_alive():
            raise Stuck(describe(self.fault) if self.fault
                        else "could not stop cleanly: the output or the radio is blocked.")
        if self.fault:
            raise self.fault

    def follow(self, waiter: threading.Thread, started: float,
               meanwhile: Callable[[], object]) -> None:
        deadline = math.inf
        while time.monotonic() < deadline:
            waiter.join(TICK_SECONDS)
            self.seconds = time.monotonic() - started
            if not waiter.is_alive():
                return
            self.watch()
            meanwhile()
            if self.is_ending:
                deadline = min(deadline, time.monotonic() + self.grace_seconds)
