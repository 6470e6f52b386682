# SPDX-License-Identifier: GPL-3.0-or-later
"""The types in which recordings hold I and Q, and their names."""

import os
import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Part: TypeAlias = "np.dtype[Any]"  # half a sample: I or Q

FLOAT32 = np.dtype("<f4")
INT24 = np.dtype("V3")  # little-endian and signed, which NumPy has no type for
USUAL_NAMES = "cf32, cf64, ci32, ci16, ci8 or cu8; also UHD's fc32, sc16 and the like"

# Other programs' names, as patterns, and SigMF's for the same type. Universal Radio Hacker's
# complex16s counts the bits of I and Q together.
SPELLINGS = [(r"fc(\d+)", r"cf\1"), (r"(?:sc|cs|s|i)(8|16|32)", r"ci\1"), (r"c(8|16)", r"ci\1"),
             (r"(?:uc|u)(8|16|32)", r"cu\1"), ("complex16s", "ci8"), ("complex16u", "cu8"),
             ("complex32s", "ci16"), ("complex32u", "cu16")]
UNREAD_ENDINGS = r"(?:sc|cs|ci|cu)(?:4|12|24)|(?:cf|fc)16"


def sigmf_part(datatype: str) -> "Part | None":
    match = re.fullmatch(r"c(f32|f64|[iu](?:8|16|32))(_le|_be)?", datatype)
    if not match:
        return None
    order = ">" if match[2] == "_be" else "<"
    return np.dtype(f"{order}{match[1][0]}{int(match[1][1:]) // 8}")


def find_part(name: str) -> "Part | None":
    kind, joint, order = name.strip().lower().replace("-", "_").partition("_")
    for pattern, spelling in SPELLINGS:
        if match := re.fullmatch(pattern, kind):
            return sigmf_part(match.expand(spelling) + joint + order)
    return sigmf_part(kind + joint + order)


def named_part(name: str) -> Part:
    if (part := find_part(name)) is None:
        raise ValueError(f"expected a type of raw samples ({USUAL_NAMES}), with _be after it if "
                         f"they are big-endian; got {name!r:.60}")
    return part


def part_by_ending(path: str) -> Part:
    ending = os.path.splitext(path)[1][1:].lower()
    if re.fullmatch(UNREAD_ENDINGS, ending):
        raise ValueError(f"{path}: samples of the type {ending} cannot be read. Convert them to "
                         "ci16 or cf32, or name their true type with --format.")
    part = find_part(ending)
    return FLOAT32 if part is None else part


def as_floats(data: bytes, part: Part) -> NDArray[np.float32]:
    """Integers' full scale becomes 1."""
    values: NDArray[Any]
    if part == INT24:
        # Each is the top of a 32-bit word that begins a byte earlier.
        values = np.ndarray(len(data) // 3, "<i4", b"\0" + data, strides=3) & np.int32(-256)
    else:
        values = np.frombuffer(data, part)
    with np.errstate(all="ignore"):
        floats = values.astype(np.float32, copy=False)
    if part.kind != "f":
        floats *= np.float32(0.5 ** (8 * values.itemsize - 1))
    if part.kind == "u":
        floats -= np.float32(1)
    return floats
