# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the user of GNU Radio Companion why a block is red. The definitions in grc/ call this.

Companion reports a failed expression by quoting its source. So these functions never fail:
they give the block that is being checked an error of its own, which is one sentence.
"""

import inspect
from collections.abc import Callable
from typing import Any

from .air_python import channel_code, frame_settings
from .gsfim_python import link_config, simulated_channel
from .running_counts import COUNTING_BLOCKS

# The fields that name a settings block: what that block holds, and its label.
REFERENCES = {
    "config": (link_config, "GSFIM Link Configuration"),
    "channel": (simulated_channel, "GSFIM Simulated Channel"),
    "ideal_channel": (simulated_channel, "GSFIM Simulated Channel"),
    "frames": (frame_settings, "GSFIM Frame Settings block"),
    "custom_code": (channel_code, "GSFIM Channel Code"),
}
COUNTERS = {kind.__name__ for kind in COUNTING_BLOCKS}


class Invalid:
    """The value of a settings block that is red."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"'{name}' comes from a GSFIM block that is red")

    def __repr__(self) -> str:
        return "<a red block>"


def value(make: Callable[..., object], /, *arguments: object, **keywords: object) -> object:
    """What `make` returns. If it raises, the block turns red with the error's message."""
    block = _block_in_check()
    if block is not None and not _has_valid_fields(block):
        return Invalid()
    try:
        return make(*arguments, **keywords)
    except Exception as error:
        if block is not None:
            block.add_error_message(_reason(error))
        return Invalid()


def check(make: Callable[..., object] = object, /, *arguments: object, **keywords: object) -> bool:
    """For an assertion: the block's references are right, and `make` takes its fields."""
    has_failed = isinstance(value(make, *arguments, **keywords), Invalid)
    # Where the block was not found, Companion's own message is better than none.
    return not has_failed or _block_in_check() is not None


def require(condition: Callable[[], bool], reason: str) -> bool:
    """For an assertion that the library cannot make before the flowgraph starts."""
    def test() -> None:
        if not condition():
            raise ValueError(reason)

    return check(test)


def require_counters(names: str) -> bool:
    """For the link meter's assertion: each name is the ID of a block that it can read."""
    def test() -> None:
        meter = _block_in_check()
        if meter is None:  # the names cannot be looked up, and fail at the start if wrong
            return
        counters = [block.name for block in meter.parent_flowgraph.blocks
                    if block.state == "enabled" and block.key.removeprefix("gsfim_") in COUNTERS]
        for name in names.replace(",", " ").split() or [""]:
            if name not in counters:
                raise ValueError(f"'{name}' is not the ID of a GSFIM block that counts. This "
                                 f"flowgraph has {', '.join(counters) or 'none'}.")

    return check(test)


def valid_frame_settings(config: link_config, code: Any, **settings: Any) -> frame_settings:
    frames = frame_settings(code, **settings)
    frames.require_valid(config)
    return frames


def _block_in_check() -> Any:
    """An expression gets only the values of its block's fields, but its caller has the block."""
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith("gnuradio.grc."):
            caller = frame.f_locals.get("self")
            if getattr(caller, "is_block", False):
                return caller
        frame = frame.f_back
    return None


def _has_valid_fields(block: Any) -> bool:
    """Marks the fields that name the wrong thing. One fault hides those that may follow from it."""
    for field in block.params.values():
        fault = _fault_of(field)
        if fault and fault not in field.get_error_messages():
            field.add_error_message(fault)
    return all(element.is_port for element, _ in block.iter_error_messages())


def _fault_of(field: Any) -> str:
    given = field.get_evaluated()
    if any(isinstance(part, Invalid) for part in (given if isinstance(given, list) else [given])):
        return f"{field.name} names a block that is red. Mend that one first."
    if field.key == "function" and field.hide != "all" and not callable(given):
        return f"{field.name} must be a Python function, such as one of a Python Module block."
    if field.key not in REFERENCES:
        return ""
    kind, label = REFERENCES[field.key]
    is_optional = field.key == "ideal_channel" or not field.default
    if isinstance(given, kind) or (is_optional and given is None and field.is_valid()):
        return ""
    return f"{field.name} must be {'empty, or ' if is_optional else ''}the ID of a {label}."


def _reason(error: Exception) -> str:
    text = str(error)
    # These speak of Python's arguments, which Companion's user does not see.
    if (isinstance(error, TypeError) and "() " in text) or "Unable to cast" in text:
        return "A field holds the wrong kind of value, or a number that is too large."
    return text
