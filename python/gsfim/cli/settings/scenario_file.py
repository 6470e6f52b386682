# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads scenario files: YAML, whose keys are the command line's options."""

import contextlib
import os
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import yaml

from ..files.errors import naming, opening
from ..files.text_files import decode
from . import values
from .scenario_options import find_option
from .variations import MAX_CURVES, Variation, read_sweep

FORMAT_VERSION = 1
MAX_BYTES = 256 * 1024
MAX_TEXT = 200
MAX_PANELS = 8

Reader = Callable[[yaml.Node], Any]
Pairs = list[tuple[yaml.Node, yaml.Node]]

# Word processors and web pages put these in place of what was typed.
LOOKALIKES = str.maketrans({"\t": "  ", "\xa0": " ", "\u201c": '"', "\u201d": '"',
                            "\u2018": "'", "\u2019": "'", "\u2212": "-", "\u2013": "-",
                            "\ufeff": None, "\u200b": None, "\x1a": None})


def read_version(node: yaml.Node) -> int:
    text = as_typed(node)
    if values.whole(text) != FORMAT_VERSION:
        raise ValueError(f"this gsfim reads version {FORMAT_VERSION}; got {text}")
    return FORMAT_VERSION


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


def read_pairs(path: str) -> Pairs:
    with opening("read the scenario"), naming(path), open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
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


class Misread(ValueError):
    """Its message already names the line."""


@contextlib.contextmanager
def reading(path: str, node: yaml.Node, key: str = "") -> Iterator[None]:
    try:
        yield
    except Misread:
        raise
    except ValueError as error:
        raise Misread(f"{path}, line {node.start_mark.line + 1}: " + f"{key}: " * bool(key)
                      + f"{str(error).rstrip('.')}.") from None


def key_of(node: yaml.Node) -> str:
    return str(node.value) if isinstance(node, yaml.ScalarNode) else "?"


def pairs_in(node: yaml.Node) -> Pairs:
    if not isinstance(node, yaml.MappingNode):
        raise ValueError("expected pairs of 'key: value'")
    return list(node.value)


def read_fields(path: str, pairs: Pairs, own_keys: dict[str, Reader]) -> dict[str, Any]:
    """`own_keys` are those that are no options."""
    fields: dict[str, Any] = {}
    lines: dict[str, int] = {}
    for key_node, value_node in pairs:
        key = key_of(key_node)
        with reading(path, key_node):
            option = None if values.bare(key) in own_keys else find_option(key, own_keys)
            field = option.field if option else values.bare(key)
            if field in fields:
                raise ValueError(f"'{key}' is already set on line {lines[field]}. Remove one")
        lines[field] = key_node.start_mark.line + 1
        with reading(path, key_node, key):
            fields[field] = (option.read(as_typed(value_node)) if option
                             else own_keys[field](value_node))
    if "." in fields.get("profile", ""):  # a channel file may lie beside the scenario
        beside = os.path.join(os.path.dirname(path), fields["profile"])
        fields["profile"] = beside if os.path.exists(beside) else fields["profile"]
    return fields


def read_text(node: yaml.Node) -> str:
    if not isinstance(node, yaml.ScalarNode) or len(node.value) > MAX_TEXT:
        raise ValueError(f"expected a text of up to {MAX_TEXT} characters")
    return " ".join(node.value.split())


def read_curves(path: str, node: yaml.Node) -> list[Variation]:
    if not isinstance(node, yaml.SequenceNode) or not 0 < len(node.value) <= MAX_CURVES:
        raise ValueError(f"expected a list of 1 to {MAX_CURVES} curves, such as "
                         "'- {label: mine, nf: 8}'")
    curves = [read_fields(path, pairs_in(item), {"label": read_text, "panel": read_text})
              for item in node.value]
    if len({fields.get("panel") for fields in curves}) > MAX_PANELS:
        raise ValueError(f"expected up to {MAX_PANELS} panels")
    return [Variation(fields.pop("label", f"curve {number + 1}"), fields,
                      panel=fields.pop("panel", ""))
            for number, fields in enumerate(curves)]


def read_sweeps(path: str, node: yaml.Node) -> list[list[Variation]]:
    axes: list[list[Variation]] = []
    for key_node, value_node in pairs_in(node):
        with reading(path, key_node):
            axis = read_sweep(key_of(key_node), as_typed(value_node).split(","))
            if any(axis[0].fields.keys() & earlier[0].fields for earlier in axes):
                raise ValueError(f"'{key_of(key_node)}' is already swept. Remove one")
        axes.append(axis)
    return axes


def read_scenario(path: str) -> dict[str, Any]:
    """The fields that the file sets, and any `preset`, `title`, `curves` and `sweep`."""
    # A later version's new keys should not hide that it is a later version.
    pairs = sorted(read_pairs(path), key=lambda pair: values.bare(key_of(pair[0])) != "version")
    return read_fields(path, pairs, {"version": read_version, "title": read_text,
                                     "curves": partial(read_curves, path),
                                     "sweep": partial(read_sweeps, path)})
