# SPDX-License-Identifier: GPL-3.0-or-later
"""Gathers the likely slips in a command's values, to warn of each once.

They are shown when the work begins. If the command is refused before that, they go into the
refusal's one line, since a slip is then often the cause.
"""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import console
from ..files.errors import add_note
from .unit_slips import UNITS, unit_slip


@dataclass
class Noted:
    remarks: dict[str, None] = field(default_factory=dict)
    values: dict[str, dict[float, None]] = field(default_factory=dict)  # by setting


noted: Noted | None = None  # while a command runs


def note(remark: str) -> None:
    if noted:
        noted.remarks[remark] = None


def note_values(fields: Mapping[str, Any]) -> None:
    for name, value in fields.items():
        if noted and name in UNITS and value is not None:
            noted.values.setdefault(name, {}).update(
                dict.fromkeys(value if isinstance(value, list) else [value]))


def take() -> list[str]:
    if not noted:
        return []
    found = [*noted.remarks, *(unit_slip(name, list(own)) for name, own in noted.values.items())]
    noted.remarks.clear()
    noted.values.clear()
    return [remark for remark in found if remark]


def warn() -> None:
    for remark in take():
        console.warn(remark)


@contextlib.contextmanager
def watching() -> Iterator[None]:
    global noted
    noted = Noted()
    try:
        yield
        warn()
    except ValueError as error:
        for remark in take():
            add_note(error, f"Note that {remark}")
        raise
    finally:
        noted = None
