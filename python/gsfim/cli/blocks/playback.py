# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays recordings into a flowgraph, in a radio's place."""

from typing import Any

import numpy as np
import pmt

from ..files.recording import Recording, as_samples, pieces_of
from .guarded_block import WORK_DONE, GuardedBlock

BUFFER_BYTES = 1 << 21


class RecordingSource(GuardedBlock):
    """The recordings' channels side by side, up to the end of the shortest.

    Where a capture says that samples were lost, an `rx_time` tag says so as a radio would.
    Like a head block, it ends after `length` samples.
    """

    def __init__(self, recordings: list[Recording], rate: float, length: int) -> None:
        channels = sum(recording.channels for recording in recordings)
        super().__init__("recording_source", in_sig=None, out_sig=[(np.complex64, (channels,))])
        # Each call into Python has its price.
        self.set_min_output_buffer(0, BUFFER_BYTES // (8 * channels))
        self.set_output_multiple(BUFFER_BYTES // (32 * channels))
        self.length = length
        self.only = recordings[0] if len(recordings) == 1 and recordings[0].is_native else None
        self.pieces = [pieces_of(recording) for recording in recordings]
        self.waiting = [as_samples(b"", recording) for recording in recordings]
        indices = {0: 0, **{capture.start: capture.index for capture in recordings[0].captures
                            if capture.index is not None}}
        self.times = [(start, index / rate) for start, index in reversed(indices.items())]

    def set_length(self, length: int) -> None:
        self.length = length

    def read(self, items: Any) -> int:
        if self.only:
            count = self.only.reader.read_into(items.view(np.uint8).ravel().data)
            if count % self.only.item_bytes:  # it ends within a sample
                self.length = 0
            return count // self.only.item_bytes or WORK_DONE
        try:
            self.waiting = [own if len(own) else next(pieces)
                            for own, pieces in zip(self.waiting, self.pieces)]
        except StopIteration:
            return WORK_DONE
        count = min(map(len, [items, *self.waiting]))
        np.concatenate([own[:count] for own in self.waiting], axis=1, out=items[:count])
        self.waiting = [own[count:] for own in self.waiting]
        return count

    def move(self, items: Any) -> int:
        left = self.length - self.nitems_written(0)
        count = self.read(items[:min(left, len(items))]) if left > 0 else WORK_DONE
        while self.times and self.times[-1][0] < self.nitems_written(0) + count:
            start, seconds = self.times.pop()
            self.add_item_tag(0, start, pmt.intern("rx_time"), pmt.make_tuple(
                pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1)))
        return count
