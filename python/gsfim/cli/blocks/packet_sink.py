# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes packets to a file, each in the place that it was sent from."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pmt

from ..files.output_file import Output
from .guarded_block import GuardedBlock

MAX_LISTED_GAPS = 10_000
GAP = pmt.intern("gap")
ZEROS = bytes(1 << 16)


class PacketSink(GuardedBlock):
    """Takes a decoder's stream of payloads. What is missing becomes zeros.

    One packet can claim that a terabyte came before it. Where the output has no holes, a gap
    is therefore left out if it would take the zeros beyond `most_zeros`.
    """

    def __init__(self, output: Output | None,
                 most_zeros: Callable[[], float] = lambda: math.inf) -> None:
        super().__init__("packet_sink", in_sig=[np.uint8], out_sig=None)
        self.output, self.most_zeros = output, most_zeros
        self.tap: Callable[[Any], None] = lambda data: None  # sees what arrives
        self.size = 0  # with all gaps
        self.gaps: list[list[int]] = []  # from a first byte up to an end
        self.missing_bytes = 0
        self.written_zeros = 0
        self.omitted_bytes = 0

    def move(self, items: Any) -> int:
        self.tap(items)
        done = 0
        for tag in self.get_tags_in_window(0, 0, len(items), GAP):
            first = tag.offset - self.nitems_read(0)
            self.write(items[done:first])
            self.skip_to(self.size + pmt.to_uint64(tag.value))
            done = first
        self.write(items[done:])
        return len(items)

    def write(self, data: Any) -> None:
        if self.output:
            self.output.write(data)
        self.size += len(data)

    def skip_to(self, end: int) -> None:
        if end <= self.size:
            return
        self.missing_bytes += end - self.size
        if len(self.gaps) < MAX_LISTED_GAPS:
            self.gaps.append([self.size, end])
        if self.output and not self.output.leave_hole(end - self.size):
            self.write_zeros(self.output, end - self.size)
        self.size = end

    def write_zeros(self, output: Output, count: int) -> None:
        if self.written_zeros + count > self.most_zeros():
            self.omitted_bytes += count
            return
        self.written_zeros += count
        for first in range(0, count, len(ZEROS)):
            output.write(ZEROS[:count - first])

    def describe_gaps(self) -> str:
        """Such as '1,000 bytes are missing, and written as zeros: 500-999, 3000-3499'."""
        shown = ", ".join(f"{first}-{end - 1}" for first, end in self.gaps[:6])
        return (f"{self.missing_bytes:,} bytes are missing"
                + ", and written as zeros" * bool(self.output and not self.omitted_bytes)
                + f": {shown}" + ", ..." * (len(self.gaps) > 6))
