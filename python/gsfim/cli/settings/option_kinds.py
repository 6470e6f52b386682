# SPDX-License-Identifier: GPL-3.0-or-later
"""One setting of a scenario: an option, and a key of a file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import values


@dataclass(frozen=True)
class Option:
    flag: str
    field: str  # the name that the Python API has for it
    read: Callable[[str], Any]
    metavar: str
    help: str


def count(flag: str, field: str, help: str) -> Option:
    return Option(flag, field, values.whole, "N", help)


def switch(flag: str, field: str, help: str) -> Option:
    return Option(flag, field, values.switch, "", help)


def seconds(flag: str, help: str) -> Option:
    return Option(flag, flag.replace("-", "_"), values.number, "SECONDS", help)


def penalty(flag: str, help: str) -> Option:
    return Option(flag, flag.replace("-", "_"), values.number, "X", help)
