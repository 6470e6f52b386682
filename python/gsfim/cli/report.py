# SPDX-License-Identifier: GPL-3.0-or-later
"""What the program prints."""

import contextlib
import json
import math
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tqdm import tqdm

from .. import __version__

FORMAT_VERSION = 1


@dataclass
class Report:
    """A command's result, for programs and for people."""

    command: str
    fields: dict[str, Any]
    text: str

    def show(self, as_json: bool) -> None:
        document = {"format": f"gsfim-{self.command}", "format_version": FORMAT_VERSION,
                    "package_version": __version__, **self.fields}
        text = json.dumps(plain_json(document), indent=2) if as_json else self.text
        try:
            print(text + "\n", end="", flush=True)  # one write, for readers like head
        except OSError:
            # Python would try again as it exits, and print a traceback.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise


def plain_json(value: Any) -> Any:
    """JSON has no infinity, so that is written as the text "inf"."""
    if isinstance(value, dict):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain_json(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 0) -> str:
    """Aligns the first `left` columns to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    return "\n".join(
        "  ".join(cell.ljust(width) if i < left else cell.rjust(width)
                  for i, (cell, width) in enumerate(zip(row, widths))).rstrip()
        for row in (header, *rows))


def ratio(part: int, whole: int) -> float:
    return part / whole if whole else 0.0


def error_rate(rate: float) -> str:
    return f"{rate:.2e}" if rate else "0"


def progress_bar(total: int | None, **style: Any) -> Any:
    """It is silent off a terminal, and leaves no trace."""
    return tqdm(total=total, leave=False, disable=not sys.stderr.isatty(), **style)


def named(error: OSError, name: str | None) -> OSError:
    """The same error, under the name by which the user knows the file."""
    return OSError(error.errno, error.strerror, name)


def describe(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}." if error.filename else f"{cause}."


def complain(message: str) -> None:
    """Always one line, whatever the user's own text in it holds."""
    line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
    print(f"gsfim: {line[:1000]}", file=sys.stderr)


@contextlib.contextmanager
def chatter_to_stderr() -> Iterator[None]:
    """GNU Radio logs to standard output, which is for the result alone."""
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)
