# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads files and pipes in a way that a flowgraph can always stop."""

import copy
import os
import select
import stat
import weakref

from .errors import naming, opening

WAIT_SECONDS = 0.05
READ_BYTES = 1 << 18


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
        self.end: int | None = None  # where a part of the file ends
        self.ahead = b""  # what peek() has taken from a pipe
        self.owner: Reader | None = None  # keeps the file of a part open

    def part(self, offset: int, size: int | None, name: str | None = None) -> "Reader":
        """A reader of `size` bytes, or of all, from `offset` bytes after this one's place.

        A pipe's part takes over from this reader, and begins within what was peeked at.
        """
        part = copy.copy(self)
        part.owner, part.name, part.ahead = self, name or self.name, self.ahead[offset:]
        part.first = part.place = self.place + offset
        if self.size is not None:
            rest = max(0, self.first + self.size - part.first)
            part.size = size = rest if size is None else min(size, rest)
        part.end = self.end if size is None else part.first + size
        return part

    def within(self, most: int) -> int:
        return most if self.end is None else max(0, min(most, self.end - self.place))

    def peek(self, size: int, offset: int = 0) -> bytes:
        """Bytes that are still to be read. It waits for a pipe, and gives fewer only at the end."""
        size = max(0, self.within(offset + size) - offset)
        if self.is_file:
            with naming(self.name):
                return os.pread(self.file.fileno(), size, self.place + offset) if size else b""
        while not self.has_come(offset + size):
            pass
        return self.ahead[offset:offset + size]

    def has_come(self, size: int) -> bool:
        """Whether a pipe has given so many bytes to peek at, or has ended. It waits a moment."""
        while len(self.ahead) < size:
            with naming(self.name):
                data = self.poll(READ_BYTES)
            if not data:
                return data is not None
            self.ahead += data
        return True

    def poll(self, most: int) -> bytes | None:
        is_ready = select.select([self.file], [], [], WAIT_SECONDS)[0]
        return self.file.read(most) if is_ready else None

    def read(self, most: int) -> bytes | None:
        """Empty at the end, and None if a pipe has nothing yet."""
        most = self.within(most)
        data: bytes | None
        with naming(self.name):
            if self.ahead or not most:
                data, self.ahead = self.ahead[:most], self.ahead[most:]
            elif self.is_file:
                data = os.pread(self.file.fileno(), most, self.place)
            else:
                data = self.poll(most)
        self.place += len(data or b"")
        return data

    def read_into(self, memory: memoryview) -> int:
        """For a regular file, with no copy in between."""
        with naming(self.name):
            count = os.preadv(self.file.fileno(), [memory[:self.within(len(memory))]], self.place)
        self.place += count
        return count

    def rewind(self) -> bool:
        """Whether there is anything to read again."""
        has_read, self.place = self.place > self.first, self.first
        return has_read
