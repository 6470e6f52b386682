# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes to standard output and standard error."""

import contextlib
import os
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from tqdm import tqdm

from .. import ChannelWarning
from .files.descriptors import write_all
from .files.errors import naming

MAX_COMPLAINT = 1000


def show(text: str, aside: bool = False) -> None:
    """In one write, for readers like head. `aside` is on standard error."""
    stream = sys.stderr if aside else sys.stdout
    with naming("standard error" if aside else "standard output"):
        if stream in (sys.__stdout__, sys.__stderr__):
            # What a buffer had failed to write, Python would try again as it exits.
            stream.flush()
            write_all(stream.fileno(), text.encode(stream.encoding, "backslashreplace"))
        else:
            stream.write(text)


def complain(message: str) -> None:
    """Always one line, whatever the user's own text in it holds."""
    line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message[:MAX_COMPLAINT])
    with contextlib.suppress(OSError):  # there is nowhere left to say so
        show(f"gsfim: {line[:MAX_COMPLAINT]}\n", aside=True)


def warn(message: str) -> None:
    complain(f"warning: {message}")


@contextlib.contextmanager
def showing_warnings() -> Iterator[None]:
    """The library's warnings become the program's, each once."""
    shown: set[str] = set()

    def show_warning(message: Warning | str, category: type[Warning], *more: Any) -> None:
        if not issubclass(category, ChannelWarning):
            usual(message, category, *more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    usual = warnings.showwarning
    with warnings.catch_warnings():
        warnings.simplefilter("always", ChannelWarning)
        setattr(warnings, "showwarning", show_warning)
        yield


def show_status(line: str) -> None:
    """On a terminal only. Each line takes the last one's place."""
    if sys.stderr.isatty():
        with contextlib.suppress(OSError):
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 200
            show(f"\r{line[:width - 1]}\x1b[K", aside=True)


def progress_bar(total: int | None, **style: Any) -> Any:
    """It is silent off a terminal, and leaves no trace."""
    return tqdm(total=total, leave=False, disable=not sys.stderr.isatty(), **style)
