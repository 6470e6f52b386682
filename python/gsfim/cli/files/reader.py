# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads files and pipes in a way that a flowgraph can always stop."""

import os
import select
import stat
import weakref

from .errors import naming, opening

WAIT_SECONDS = 0.05


class Reader:
    """`-` is standard input. Readers of one file each keep their own place."""

    def __init__(self, path: str) -> None:
        self.name = "standard input" if path == "-" else path
        with opening("read the input"), naming(self.name):
            self.file = open(0 if path == "-" else path, "rb", buffering=0, closefd=path != "-")
        weakref.finalize(self, self.file.close)
        self.facts = os.fstat(self.file.fileno())
        self.is_file = stat.S_ISREG(self.facts.st_mode)
        self.first = self.place = self.file.tell() if self.is_file else 0
        self.size = self.facts.st_size - self.first if self.is_file else None

    def read(self, most: int) -> bytes | None:
        """Empty at the end, and None if a pipe has nothing yet."""
        with naming(self.name):
            if self.is_file:
                data = os.pread(self.file.fileno(), most, self.place)
                self.place += len(data)
                return data
            is_ready = select.select([self.file], [], [], WAIT_SECONDS)[0]
            return self.file.read(most) if is_ready else None

    def read_into(self, memory: memoryview) -> int:
        """For a regular file, with no copy in between."""
        with naming(self.name):
            count = os.preadv(self.file.fileno(), [memory], self.place)
        self.place += count
        return count

    def rewind(self) -> bool:
        """Whether there is anything to read again."""
        has_read, self.place = self.place > self.first, self.first
        return has_read
