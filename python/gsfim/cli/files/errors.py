# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts errors into words that name the file."""

import contextlib
import errno
from collections.abc import Iterator

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def add_note(error: BaseException, note: str) -> None:
    """As BaseException.add_note does from Python 3.11 on."""
    vars(error).setdefault("__notes__", []).append(note)


def describe(error: BaseException) -> str:
    if isinstance(error, OSError):
        text = f"{error.filename}: " * bool(error.filename) + f"{error.strerror or error}."
    elif isinstance(error, KeyboardInterrupt):
        text = "interrupted."
    else:
        text = "out of memory." if isinstance(error, MemoryError) else str(error)
    return " ".join([text, *getattr(error, "__notes__", [])])


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """An OSError gets the name by which the user knows the file."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


@contextlib.contextmanager
def opening(doing: str) -> Iterator[None]:
    """A path that cannot be opened is bad input, unless the disk is full."""
    try:
        yield
    except OSError as error:
        if error.errno in NO_ROOM:
            raise
        raise ValueError(f"cannot {doing} {describe(error)}") from None
