# SPDX-License-Identifier: GPL-3.0-or-later
"""One file that is being written, without harm to what it held.

A file with content is written as a draft beside it, which takes its place at the end. A new
or empty file, a pipe and a device are written directly, so that they can be read meanwhile.
"""

import contextlib
import errno
import os
import shutil
import stat
from functools import cached_property
from typing import Any

from . import descriptors
from .errors import naming

STANDARD_OUTPUT = "/dev/stdout"
TRIAL_HOLE_BYTES = 1 << 16
STAT_BLOCK_BYTES = 512


def is_stream(path: str) -> bool:
    """A descriptor's name is one, even if a file is behind it."""
    return (path.startswith(("/dev/std", "/dev/fd/", "/proc/"))
            or (os.path.exists(path) and not os.path.isfile(path)))


def has_content(path: str) -> bool:
    return not is_stream(path) and os.path.isfile(path) and os.path.getsize(path) > 0


def draft_of(path: str) -> str | None:
    """It keeps the ending, so that one that is left can be opened. None if the folder takes
    no new file."""
    folder, name = os.path.split(os.path.realpath(path))
    stem, ending = os.path.splitext(name)
    draft = os.path.join(folder, f"{stem[-50:]}.{os.getpid()}.part{ending[:20]}")
    return draft if os.access(folder, os.W_OK) else None


class Output:
    """Its errors name the file. `is_whole` asks for a draft even if the file is new."""

    def __init__(self, path: str, is_whole: bool = False) -> None:
        self.path = path
        self.name = "standard output" if path == STANDARD_OUTPUT else path
        with naming(self.name):
            if has_content(path) and not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            needs_draft = has_content(path) or (is_whole and not is_stream(path))
            self.draft = draft_of(path) if needs_draft else None
            self.place = self.draft or path  # where the bytes go
            self.file = open(os.dup(descriptors.standard_output) if path == STANDARD_OUTPUT
                             else self.place, "wb", buffering=0)
        if self.draft:
            with contextlib.suppress(OSError):  # a new file has none, nor have some disks
                shutil.copymode(path, self.draft)

    def write(self, data: Any) -> None:
        with naming(self.name):
            descriptors.write_all(self.file.fileno(), data)

    @cached_property
    def has_holes(self) -> bool:
        """Whether lengthening it takes no room. On some disks, such as FAT, it does."""
        before = os.fstat(self.file.fileno())
        if not stat.S_ISREG(before.st_mode) or self.file.tell() != before.st_size:
            return False
        self.file.truncate(before.st_size + TRIAL_HOLE_BYTES)
        added = os.fstat(self.file.fileno()).st_blocks - before.st_blocks
        self.file.truncate(before.st_size)
        return added * STAT_BLOCK_BYTES < TRIAL_HOLE_BYTES // 2

    def leave_hole(self, size: int) -> bool:
        """Adds zeros that take no room, if it can."""
        with naming(self.name):
            if self.has_holes:
                self.file.seek(self.file.truncate(self.file.tell() + size))
            return self.has_holes

    def close(self) -> None:
        """A network's disk may say only now that it is full."""
        with naming(self.name):
            self.file.close()

    def commit(self) -> None:
        self.close()
        if self.draft:
            with naming(self.name):
                shutil.move(self.draft, os.path.realpath(self.path))
            self.draft = None

    def discard(self) -> None:
        """Removes the draft, unless that has been committed."""
        with contextlib.suppress(OSError):
            self.close()
        if self.draft:
            with contextlib.suppress(OSError):
                os.remove(self.draft)


def write_whole(path: str, data: bytes) -> None:
    """In one step, so that even a kill leaves a whole file."""
    output = Output(path, is_whole=True)
    try:
        output.write(data)
        output.commit()
    finally:
        output.discard()
