# SPDX-License-Identifier: GPL-3.0-or-later
"""The rows of a JSON document: those of --output, or the points that --json prints."""

import json
from collections.abc import Collection
from typing import Any

from .. import report
from .table import MAX_COLUMNS, MAX_ROWS, NOT_A_TABLE, Cells, Row, Table, require_size

# A parsed value takes up to 30 times its text's room, so they are counted first.
MAX_CONTAINERS = 1 << 20
MAX_VALUES = MAX_ROWS * MAX_COLUMNS
VERSIONS = ("format_version", "package_version")
NO_SETTINGS = ("format", "points", "curves", "swept", "warnings", "threads")


def flattened(settings: Cells) -> Cells:
    """As the columns of a CSV file have them."""
    cells: Cells = {}
    for key, value in settings.items():
        if key in ("config", "channel_options", "detector") and isinstance(value, dict):
            cells |= {key if name == "name" else name: item for name, item in value.items()}
        else:
            cells["curve" if key == "label" else key] = value
    return {key: value for key, value in cells.items() if key not in NO_SETTINGS}


def load(text: str) -> Cells:
    if text.count("{") + text.count("[") > MAX_CONTAINERS or text.count(",") > MAX_VALUES:
        raise ValueError(f"results may have up to {MAX_CONTAINERS:,} objects and lists, and "
                         f"{MAX_VALUES:,} values")
    try:
        document: Cells = report.plain_json(json.loads(text))
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: this is not JSON: "
                         f"{error.msg}") from None
    except RecursionError:
        raise ValueError("its lists are nested too deeply") from None
    if not isinstance(document.get("points"), list):
        raise ValueError(f"{NOT_A_TABLE} in points[]")
    if str(document.get("format_version", report.FORMAT_VERSION)) != str(report.FORMAT_VERSION):
        raise ValueError(f"this gsfim reads format_version {report.FORMAT_VERSION}; got "
                         f"{document['format_version']!r:.40}")
    return document


def parse(text: str, known: Collection[str]) -> Table:
    document, table = load(text), Table()
    shared = {key: document[key] for key in VERSIONS if key in document}
    require_size(len(document["points"]), len(document))
    if "config" in document:  # a report, whose settings stand apart from its points
        shared = flattened(document)
    else:
        table.fields = {key: value for key, value in document.items()
                        if key not in ("format", "points", *VERSIONS)}
    curves: Any = document.get("curves")
    header: list[str] = []
    names: list[str] = []
    for number, point in enumerate(document["points"], 1):
        if not isinstance(point, dict):
            raise ValueError(f"row {number}: expected an object; got {point!r:.40}")
        cells = shared | point
        if "config" in document and isinstance(curves, list) and "curve" in point:
            place = cells.pop("curve")
            if type(place) is not int or not 0 <= place < len(curves) or not isinstance(
                    curves[place], dict):
                raise ValueError(f"row {number}, column curve: expected a place in curves[]; "
                                 f"got {place!r:.40}")
            cells = {"curve": ""} | shared | flattened(curves[place]) | flattened(
                {key: value for key, value in point.items() if key != "curve"})
        if list(cells) != header:
            header, names = list(cells), table.name_columns(cells, known)
        table.add(Row(number, dict(zip(names, cells.values())), known))
    return table


def render(rows: list[Cells], columns: list[str], command: str, fields: Cells) -> bytes:
    points = [{name: row.get(name) for name in columns} for row in rows]
    return (report.as_document(command, fields | {"points": points}) + "\n").encode()
