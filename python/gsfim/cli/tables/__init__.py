# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of results as CSV, JSON or .mat: written by their ending, and read by their contents."""

import os
import re
from collections.abc import Collection

from ..files.errors import naming, opening
from ..files.output_file import is_stream, write_whole
from ..files.output_set import require_writable
from ..files.text_files import decode
from . import csv_table, json_table, mat_table
from .table import KEY_COLUMN, MAX_BYTES, NOT_A_TABLE, Cells, Table

TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".out", ".log")
WORKBOOK_MAGICS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .ods, and .xls


def ending_of(path: str) -> str:
    """The '.5dB' of 'run-2.5dB' is none."""
    ending = os.path.splitext(path)[1].lower()
    return ending if re.fullmatch(r"\.[a-z][a-z0-9]*", ending) else ""


def is_csv(path: str) -> bool:
    return ending_of(path) not in (".json", ".mat")


def require_table_format(path: str) -> None:
    """Refuses, before the work, what write_table() could not write."""
    if is_csv(path) and ending_of(path) not in ("", *TEXT_ENDINGS) and not is_stream(path):
        raise ValueError(f"cannot write {ending_of(path)} files: the results' name must end in "
                         f".csv, .json or .mat; got '{path}'. A spreadsheet opens the .csv.")
    require_writable(path)


def write_table(path: str, rows: list[Cells], command: str, fields: Cells | None = None,
                heading: list[list[str]] | None = None) -> None:
    """Cells are numbers, texts, lists, or None for a blank. Only JSON names the `command`, and
    has `fields` beside its points. Only CSV has the `heading`, above its header."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    if is_csv(path):
        data = csv_table.render(rows, columns, heading or [],
                                "\t" if ending_of(path) == ".tsv" else ",")
    elif ending_of(path) == ".json":
        data = json_table.render(rows, columns, command, fields or {})
    else:
        data = mat_table.render(rows, columns)
    write_whole(path, data)


def read_table(path: str, known: Collection[str]) -> Table:
    """The `known` columns are found whatever their letter case and spaces. A ValueError about
    the contents leaves it to the caller to name the file."""
    with opening("read"), naming(path), open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"results may have up to {MAX_BYTES >> 20} MiB")
    if data.startswith(WORKBOOK_MAGICS):
        raise ValueError("it is a workbook or an archive. Save the sheet as CSV")
    if data.startswith(mat_table.MAGIC) and b"\0" in data[:mat_table.HEADER_BYTES]:
        table = mat_table.parse(data, known)
    else:
        text = decode(data).lstrip("\ufeff").rstrip("\x1a")
        table = (json_table if re.match(r"\s*\{", text) else csv_table).parse(text, known)
    if KEY_COLUMN not in table.columns:
        raise ValueError(NOT_A_TABLE)
    return table
