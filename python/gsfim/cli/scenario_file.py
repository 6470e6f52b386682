# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads scenario files: YAML, whose keys are the command line's options."""

import difflib
import unicodedata
from collections.abc import Callable
from typing import Any

import yaml

from . import report, values
from .options import GROUPS
from .text_files import decode

FORMAT_VERSION = 1
MAX_BYTES = 256 * 1024

Reader = Callable[[str], Any]

# Word processors and web pages put these in place of what was typed.
LOOKALIKES = str.maketrans({"\t": " ", "\xa0": " ", "\u201c": '"', "\u201d": '"',
                            "\u2018": "'", "\u2019": "'", "\u2212": "-", "\u2013": "-",
                            "\ufeff": None, "\u200b": None, "\x1a": None})


def read_version(text: str) -> int:
    if values.whole(text) != FORMAT_VERSION:
        raise ValueError(f"this gsfim reads version {FORMAT_VERSION}; got {text}")
    return FORMAT_VERSION


def known_keys() -> dict[str, tuple[str, Reader]]:
    """Each spelling's field, and how to read it."""
    keys: dict[str, tuple[str, Reader]] = {
        "version": ("version", read_version), "preset": ("preset", str),
        "scenario": ("preset", str)}
    for option in sum(GROUPS.values(), []):
        keys[option.flag] = (option.field, option.read)
        if option.field != "name":
            keys[option.field] = (option.field, option.read)
    return keys


def as_typed(node: yaml.Node) -> str:
    """A value as the command line would have it. YAML's own guesses at types are not
    used: to them 1e6 is text, and 0:2:10 is a number."""
    if isinstance(node, yaml.ScalarNode):
        if not node.value.strip():
            raise ValueError("the value is missing")
        return unicodedata.normalize("NFKC", node.value)
    if isinstance(node, yaml.SequenceNode):
        if all(isinstance(item, yaml.ScalarNode) for item in node.value):
            return ",".join(item.value for item in node.value)
        if all(isinstance(row, yaml.SequenceNode) and len(row.value) <= 64
               and all(isinstance(item, yaml.ScalarNode) and len(item.value) <= 20
                       for item in row.value) for row in node.value):
            return ";".join(as_typed(row) for row in node.value)
    raise ValueError("expected a value, a list, or a table's rows")


def read_pairs(path: str) -> list[tuple[yaml.Node, yaml.Node]]:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read the scenario {report.describe(error)}") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"{path}: a scenario file may have up to {MAX_BYTES} bytes.")
    try:
        text = decode(data).translate(LOOKALIKES)
        root = yaml.compose(text, Loader=yaml.SafeLoader)  # type: ignore[no-untyped-call]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise ValueError(f"{path}, line {line}: this is not YAML: {error.problem}. Write "
                         "one 'key: value' on each line.") from None
    except (yaml.YAMLError, RecursionError):
        raise ValueError(f"{path}: this is not a YAML text file.") from None
    if not isinstance(root, yaml.MappingNode):
        raise ValueError(f"{path}: expected lines of 'key: value', such as 'users: 2'.")
    return list(root.value)


def read_scenario(path: str) -> dict[str, Any]:
    """The fields that the file sets, and its `preset` if it names one."""
    keys = known_keys()
    spellings = {values.bare(key): key for key in keys}
    fields: dict[str, Any] = {}
    lines: dict[str, int] = {}
    # A later version's new keys should not hide that it is a later version.
    pairs = sorted(read_pairs(path), key=lambda pair: bool(pair[0].value != "version"))
    for key_node, value_node in pairs:
        line = key_node.start_mark.line + 1
        key = key_node.value if isinstance(key_node, yaml.ScalarNode) else "?"
        if values.bare(key) not in spellings:
            nearest = difflib.get_close_matches(values.bare(key)[:60], spellings, 1, 0)[0]
            raise ValueError(f"{path}, line {line}: there is no key {key!r:.60}. The "
                             f"nearest is '{spellings[nearest]}'.")
        field, read = keys[spellings[values.bare(key)]]
        if lines.setdefault(field, line) != line or field in fields:
            raise ValueError(f"{path}, line {line}: '{key}' is already set on line "
                             f"{lines[field]}. Remove one.")
        try:
            fields[field] = read(as_typed(value_node))
        except ValueError as error:
            raise ValueError(f"{path}, line {line}: {key}: {error}.") from None
    return fields
