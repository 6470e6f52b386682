# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that describe a scenario. Each is also a key of a scenario file."""

import argparse
import difflib
from collections.abc import Callable, Collection
from typing import Any

from ... import link_config
from . import values
from .air_options import AGEING, CODING, FRAMES, KNOWLEDGE
from .channel_options import CHANNEL
from .link_options import DETECTOR, LINK
from .option_kinds import Option

STOPPING = [
    Option("errors", "errors", values.positive, "N",
           "end a point at this many subblock errors, or with --fec packet errors (400)"),
    Option("max-subblocks", "max_subblocks", values.positive, "N",
           "or at this many subblocks (2e6)"),
    Option("max-bits", "max_bits", values.positive, "N", "or at this many bits"),
    Option("stop-below", "stop_below", values.above_zero, "BER",
           "go up the SNRs one by one, and end a curve at its first point under this"),
]
GROUPS = {"link": LINK, "detector": DETECTOR, "channel": CHANNEL, "CSI": KNOWLEDGE,
          "coding": CODING, "CSI age": AGEING, "frames": FRAMES, "stopping": STOPPING}
OPTIONS = list(dict.fromkeys(option for group in GROUPS.values() for option in group))
PRESET = Option("preset", "preset", str, "NAME", "")

# A setting is known by its flag, and by its name in Python.
KEYS = {"scenario": PRESET, "preset": PRESET,
        **{option.field: option for option in OPTIONS if option.field != "name"},
        **{option.flag: option for option in OPTIONS}}
SPELLINGS = {values.bare(key): key for key in KEYS}


def find_option(key: str, other_keys: Collection[str] = ()) -> Option:
    """`other_keys` are valid too where this one was found, and may be the nearest."""
    if values.bare(key) not in SPELLINGS:
        known = SPELLINGS | {other: other for other in other_keys}
        nearest = difflib.get_close_matches(values.bare(key)[:60], known, 1, 0)[0]
        raise ValueError(f"there is no key {key!r:.60}. The nearest is '{known[nearest]}'")
    return KEYS[SPELLINGS[values.bare(key)]]


def argument(read: Callable[[str], Any]) -> Callable[[str], Any]:
    """argparse shows the reason for a refusal only from its own kind of error."""
    def parse(text: str) -> Any:
        try:
            return read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
    return parse


def add_options(parser: argparse.ArgumentParser, groups: Collection[str]) -> None:
    if not groups:
        return
    usual = parser.get_default("scenario")
    parser.add_argument("--scenario", metavar="NAME|FILE", default=usual,
                        help=", ".join(link_config.preset_names())
                        + f", or a YAML file; the options below override it ({usual or 'base'})")
    for title in groups:
        section = parser.add_argument_group(title)
        for option in GROUPS[title]:
            if option.read is values.switch:
                section.add_argument(f"--{option.flag}", dest=option.field,
                                     action=argparse.BooleanOptionalAction,
                                     help=option.help)
            else:
                section.add_argument(f"--{option.flag}", dest=option.field,
                                     type=argument(option.read), metavar=option.metavar,
                                     help=option.help)
