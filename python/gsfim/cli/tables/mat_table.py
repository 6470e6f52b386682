# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's format 5 (save -v6 or -v7), with a variable for each column."""

import io
import math
import re
import struct
import warnings
import zlib
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from .table import KEY_COLUMN, MAX_BYTES, NOT_A_TABLE, Cells, Row, Table, as_text, require_size

MAGIC = b"MATLAB"
HEADER_BYTES = 128
MAX_TEXT_CELLS = 1 << 20
MAX_NAME = 63
DAMAGED = "it is a damaged MATLAB file"
# From MathWorks' "MAT-File Format": the types of data elements, and the classes of arrays.
MATRIX, COMPRESSED = 14, 15
DATA_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
CELL_CLASS = 1
PLAIN_CLASSES = (4, *range(6, 16))  # text, and numbers
COMPLEX_FLAG = 0x800


def elements(data: memoryview) -> Iterator[tuple[int, memoryview]]:
    """The type and the contents of each."""
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from("<II", data, place)
        if kind >> 16:  # up to four bytes share eight with their tag
            kind, size, first, place = kind & 0xFFFF, kind >> 16, place + 4, place + 8
            is_whole = size <= 4
        else:
            first, place = place + 8, place + 8 + size + (0 if kind == COMPRESSED else -size % 8)
            is_whole = first + size <= len(data)
        if not is_whole:
            raise ValueError(DAMAGED)
        yield kind, data[first:first + size]


class Sieve:
    """SciPy trusts a file's types and sizes, and crashes on false ones. So it is given only
    the arrays of real numbers or of text whose outline is sound."""

    def __init__(self) -> None:
        self.bytes_left, self.cells_left = MAX_BYTES, MAX_TEXT_CELLS
        self.skipped: list[str] = []

    def is_plain(self, matrix: memoryview, is_in_cell: bool = False) -> bool:
        if not matrix:
            return is_in_cell
        parts = elements(matrix)
        (_, flags), (_, shape), _ = next(parts), next(parts), next(parts)
        if len(shape) != 8:
            return False
        [kind, _], sizes = struct.unpack("<II", flags), struct.unpack("<II", shape)
        if max(math.prod(sizes), *sizes) > len(matrix):
            return False
        if kind & 0xFF == CELL_CLASS and not is_in_cell:
            self.cells_left -= math.prod(sizes)
            if self.cells_left < 0:
                raise ValueError(f"results may have up to {MAX_TEXT_CELLS:,} cells of text")
            return all(type == MATRIX and self.is_plain(cell, True) for type, cell in (
                next(parts) for _ in range(math.prod(sizes)))) and next(parts, None) is None
        return (kind & 0xFF in PLAIN_CLASSES and not kind & COMPLEX_FLAG
                and next(parts)[0] in DATA_TYPES and next(parts, None) is None)

    def variables(self, data: memoryview) -> Iterator[bytes]:
        for number, (kind, matrix) in enumerate(elements(data), 1):
            require_size(0, number)
            if kind == COMPRESSED:
                inflated = zlib.decompressobj().decompress(matrix, self.bytes_left + 1)
                self.bytes_left -= len(inflated)
                if self.bytes_left < 0:
                    raise ValueError(f"results may unpack to {MAX_BYTES >> 20} MiB at most")
                kind, matrix = next(elements(memoryview(inflated)))
            if kind != MATRIX:
                raise ValueError(DAMAGED)
            if self.is_plain(matrix):
                yield struct.pack("<II", MATRIX, len(matrix)) + matrix
            else:
                self.skipped.append(f"variable number {number}")


def load(data: bytes, sieve: Sieve) -> dict[str, Any]:
    from scipy.io import loadmat  # it takes a moment to load
    if data[HEADER_BYTES - 4:HEADER_BYTES] != b"\0\1IM":
        raise ValueError("results are read from MATLAB's format 5. Save them with -v7")
    try:
        sound = b"".join([data[:HEADER_BYTES], *sieve.variables(memoryview(data)[HEADER_BYTES:])])
    except (struct.error, zlib.error, StopIteration, RuntimeError):
        raise ValueError(DAMAGED) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return {name: array for name, array in loadmat(io.BytesIO(sound)).items()
                    if not name.startswith("__")}
    except Exception:  # SciPy has no one kind of error for a bad file
        raise ValueError(DAMAGED) from None


def cell_of(item: Any) -> Any:
    if isinstance(item, np.ndarray):
        items = item.ravel().tolist()
        return items[0] if len(items) == 1 else items or ""
    return None if item != item else item


def parse(data: bytes, known: Collection[str]) -> Table:
    sieve = Sieve()
    arrays = load(data, sieve)
    if KEY_COLUMN not in arrays:
        raise ValueError(NOT_A_TABLE)
    count = arrays[KEY_COLUMN].size
    require_size(count, 0)
    columns = {name: array.ravel().tolist() for name, array in arrays.items()
               if array.size == count and count in array.shape}
    table = Table(skipped=sieve.skipped + [f"variable {name}" for name in arrays
                                           if name not in columns])
    names = table.name_columns(columns, known)
    for number, items in enumerate(zip(*columns.values()), 1):
        table.add(Row(number, dict(zip(names, map(cell_of, items))), known))
    return table


def as_array(cells: list[Any]) -> Any:
    """Numbers are doubles, as MATLAB expects, with NaN for a blank. Text is a cell array."""
    if all(isinstance(cell, bool) for cell in cells):
        return np.array(cells)
    if all(cell is None or isinstance(cell, float) or (isinstance(cell, int) and abs(cell) <= 2**53)
           for cell in cells):
        return np.array([np.nan if cell is None else cell for cell in cells], float)
    if all(isinstance(cell, int) and 0 <= cell < 2**64 for cell in cells):
        return np.array(cells, np.uint64)
    return np.array([as_text(cell).encode(errors="replace").decode() for cell in cells], object)


def render(rows: list[Cells], columns: list[str]) -> bytes:
    from scipy.io import savemat
    arrays: dict[str, Any] = {}
    for place, column in enumerate(columns):
        name = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", column, flags=re.ASCII))[:MAX_NAME]
        arrays[f"{name[:MAX_NAME - 4]}_{place}" if name in arrays else name] = as_array(
            [row.get(column) for row in rows])
    file = io.BytesIO()
    savemat(file, arrays, oned_as="column", do_compression=True)
    return file.getvalue()
