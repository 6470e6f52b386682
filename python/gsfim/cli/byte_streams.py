# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks at the ends of a flowgraph that report their faults.

The stock file blocks refuse an empty file, and throw on a full disk, which hangs a
flowgraph. These end it, and keep the error for the program.
"""

from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
from gnuradio import gr

CHUNK_BYTES = 1 << 16
WORK_DONE = -1


def file_chunks(file: BinaryIO) -> Iterator[bytes]:
    return iter(lambda: file.read(CHUNK_BYTES), b"")


def random_chunks(seed: int, user: int, size: int) -> Iterator[bytes]:
    generator = np.random.default_rng([seed, user])
    for first in range(0, size, CHUNK_BYTES):
        yield generator.bytes(min(CHUNK_BYTES, size - first))


class ChunkSource(gr.sync_block):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        super().__init__("chunk_source", in_sig=None, out_sig=[np.uint8])
        self.chunks = chunks
        self.waiting = b""
        self.error: OSError | None = None
        # The error counter holds on to these bytes until they have crossed the link.
        self.set_min_output_buffer(0, 4 * CHUNK_BYTES)

    def work(self, input_items: Any, output_items: Any) -> int:
        try:
            self.waiting = self.waiting or next(self.chunks, b"")
        except OSError as error:
            self.error = error
        count = min(len(self.waiting), len(output_items[0]))
        output_items[0][:count] = np.frombuffer(self.waiting, np.uint8, count)
        self.waiting = self.waiting[count:]
        return count or WORK_DONE


class FileSink(gr.sync_block):
    def __init__(self, path: str) -> None:
        super().__init__("file_sink", in_sig=[np.uint8], out_sig=None)
        self.path = path
        self.file = open(path, "wb", buffering=0)
        self.error: OSError | None = None

    def work(self, input_items: Any, output_items: Any) -> int:
        try:
            return self.file.write(input_items[0]) or 0
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self.path)
            return WORK_DONE
