# SPDX-License-Identifier: GPL-3.0-or-later
"""A table as it was read, and its cells as a spreadsheet may have spelt them."""

import contextlib
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from ..settings import values

MAX_BYTES = 1 << 27
MAX_ROWS = 20_000
MAX_COLUMNS = 400
KEY_COLUMN = "snr_db"  # every table has it
NOT_A_TABLE = f"it is not a sweep's results, which have a column {KEY_COLUMN}"
# What R, pandas and spreadsheets put in an empty cell.
BLANKS = ("", "na", "nan", "n/a", "#n/a", "null")

Cells = dict[str, Any]
Value = TypeVar("Value")


def as_text(value: Any) -> str:
    """A list's items stand between spaces, and a table's rows between semicolons."""
    if isinstance(value, list):
        has_rows = any(isinstance(row, list) for row in value)
        return (";" if has_rows else " ").join(map(as_text, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def is_decimal(mark: str, text: str) -> bool:
    """Whether it is a number whose mark cannot be one between thousands, as in 1.250."""
    pattern = rf"-?(0?[{mark}]\d+|\d+[{mark}](\d\d?|\d{{4,}}|\d+e[-+]?\d+))%?"
    return bool(re.fullmatch(pattern, text))


@dataclass
class Row:
    number: int  # in a CSV file, as a spreadsheet counts
    cells: Cells
    known: Collection[str] = ()  # the columns that are not the user's own
    usual_mark: str = "."

    def text(self, column: str) -> str:
        """In lower case, and empty if the cell is blank or missing."""
        text = unicodedata.normalize("NFKC", as_text(self.cells.get(column)))
        text = text.replace("\N{MINUS SIGN}", "-").strip().lower().removeprefix("'")
        if text.startswith('="'):  # how a spreadsheet is told that digits are text
            text = text[1:].strip('"')
        return "" if text in BLANKS else text

    @cached_property
    def decimal_mark(self) -> str:
        """Each row has its own, since rows of several files may have been put together."""
        texts = (self.text(column) for column in self.cells if column in self.known)
        return next((mark for text in texts for mark in ".," if is_decimal(mark, text)),
                    self.usual_mark)

    def plain(self, column: str) -> str:
        """A number or a list of them, with decimal points and nothing between thousands."""
        text = self.text(column)
        if not isinstance(self.cells.get(column), str):
            return text
        between = "." if self.decimal_mark == "," else ","
        if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{between}'’]\d{{3}})+([.,]\d+)?", text):
            text = re.sub(f"[{between}'’]", "", text)
        return text.replace(",", ".")

    def single(self, column: str) -> str:
        """One number, in which spaces can only stand between thousands."""
        return re.sub(r"(?<=\d) (?=\d{3}\b)", "", self.plain(column))

    def fault(self, column: str, reason: str) -> ValueError:
        return ValueError(f"row {self.number}, column {column}: {reason}")

    def read(self, column: str, reader: Callable[[str], Value], is_list: bool = False) -> Value:
        try:
            return reader(self.plain(column) if is_list else self.single(column))
        except ValueError as error:
            expected = str(error).partition("; got")[0]
            raise self.fault(column, f"{expected}; got {as_text(self.cells.get(column))!r:.40}"
                             ) from None

    def has_snr(self) -> bool:
        with contextlib.suppress(ValueError):
            values.number(self.single(KEY_COLUMN))
            return True
        return False


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    heading: list[list[str]] = field(default_factory=list)  # a CSV file's lines above its header
    fields: Cells = field(default_factory=dict)  # a JSON document's other keys
    skipped: list[str] = field(default_factory=list)  # what was not read, and cannot be rewritten

    def name_columns(self, header: Iterable[str], known: Collection[str]) -> list[str]:
        """Known columns get their usual spelling, and every column a name of its own."""
        header = list(header)
        require_size(0, len(header))
        usual = {values.bare(name): name for name in known}
        names: list[str] = []
        for place, text in enumerate(header):
            name = usual.get(values.bare(text), text)
            if name != text and name in header:
                name = text
            name = name or f"column {place + 1}"
            while name in names:
                name += f" ({place + 1})"
            names.append(name)
        self.columns = list(dict.fromkeys(self.columns + names))
        require_size(0, len(self.columns))
        return names

    def is_note(self, row: Row) -> bool:
        """Whether it is no point, but something like a remark or a total under the table."""
        if "channel" in self.columns:
            return not row.text("channel") and not row.text("detector")
        return not row.has_snr() and sum(map(bool, row.cells.values())) < 2

    def add(self, row: Row) -> None:
        require_size(len(self.rows) + 1, 0)
        self.rows.append(row)


def require_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise ValueError(f"results may have up to {MAX_ROWS:,} rows and {MAX_COLUMNS} columns")
