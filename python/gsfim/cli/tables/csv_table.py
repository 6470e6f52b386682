# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV, which is read with any of the delimiters and decimal marks that spreadsheets save."""

import contextlib
import csv
import io
import itertools
from collections.abc import Collection, Iterator

from ..settings import values
from .table import (KEY_COLUMN, MAX_COLUMNS, MAX_ROWS, NOT_A_TABLE, Cells, Row, Table, as_text,
                    require_size)

DELIMITERS = ",;\t|"
MAX_HEADING_LINES = 50
MAX_LINE = 1 << 20
LABELS = ("curve", "label", "scheme")
FORMULA_STARTS = ("=", "+", "-", "@")


def lines_of(text: str, delimiter: str) -> Iterator[list[str]]:
    def bounded(line: str) -> str:
        if len(line) > MAX_LINE:
            raise ValueError(f"a line of results may have up to {MAX_LINE:,} characters")
        return line

    for line in csv.reader(map(bounded, io.StringIO(text, newline=None)), delimiter=delimiter,
                           skipinitialspace=True):
        cells = [cell.strip().lstrip("\ufeff") for cell in line]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and values.bare(KEY_COLUMN) in map(values.bare, cells[:MAX_COLUMNS])


def delimiter_of(text: str) -> str:
    for delimiter in DELIMITERS:
        with contextlib.suppress(csv.Error):
            if any(map(is_header, itertools.islice(lines_of(text, delimiter), MAX_HEADING_LINES))):
                return delimiter
    raise ValueError(NOT_A_TABLE)


def parse(text: str, known: Collection[str]) -> Table:
    """Files that were joined end to end may each have a header of their own."""
    table, delimiter = Table(), delimiter_of(text)
    header: list[str] = []
    names: list[str] = []
    number = 0
    try:
        for number, line in enumerate(lines_of(text, delimiter), 1):
            require_size(number - 2 * MAX_ROWS, len(line))  # empty lines take time too
            # A point has numbers, whatever its label says.
            if line == header or (not (header and any(map(str.isdigit, line))) and is_header(line)):
                if line != header:
                    header, names = line, table.name_columns(line, known)
            elif line and not header:
                if not line[0].lower().startswith("sep="):  # Excel's hint at the delimiter
                    table.heading.append(line)
            elif line:
                if len(line) > len(names):
                    names = table.name_columns(header + [""] * (len(line) - len(header)), known)
                cells = dict(zip(names, line))
                for name in LABELS:
                    if cells.get(name, "").startswith(tuple("'" + c for c in FORMULA_STARTS)):
                        cells[name] = cells[name][1:]
                table.add(Row(number, cells, known, "," if delimiter == ";" else "."))
    except csv.Error as error:
        raise ValueError(f"row {number + 1}: {error}") from None
    return table


def render(rows: list[Cells], columns: list[str], heading: list[list[str]],
           delimiter: str) -> bytes:
    def cell(row: Cells, name: str) -> str:
        """A spreadsheet would take some labels for formulas."""
        text = as_text(row.get(name))
        return "'" + text if name in LABELS and text.startswith(FORMULA_STARTS) else text

    text = io.StringIO(newline="")
    csv.writer(text, delimiter=delimiter).writerows(
        [*heading, columns, *([cell(row, name) for name in columns] for row in rows)])
    return text.getvalue().encode(errors="replace")
