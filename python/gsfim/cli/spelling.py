# SPDX-License-Identifier: GPL-3.0-or-later
"""Suggests what a misspelt command or option was meant to be."""

import difflib
from collections.abc import Collection, Mapping

from .settings.scenario_options import KEYS
from .settings.values import bare

LEAST_LIKENESS = 0.65  # difflib's; two swapped letters in a word of three have 0.67


def nearest(word: str, known: Mapping[str, str]) -> str | None:
    """`known` has what to suggest, by each of its spellings. A word may also be cut short."""
    word, known = bare(word)[:60], {bare(spelling): name for spelling, name in known.items()}
    same_letters = [one for one in known if sorted(one) == sorted(word)]
    longer = sorted((one for one in known if word[2:] and one.startswith(word)), key=len)
    close = difflib.get_close_matches(word, known, 1, LEAST_LIKENESS)
    found = [word] * (word in known) + same_letters + longer + close
    return known[found[0]] if found else None


def option_hint(word: str, command: str, flags: Mapping[str, Collection[str]]) -> str:
    """A sentence without its stop, or nothing. `flags` has each command's options."""
    word = word.partition("=")[0]
    if others := [name for name, own in flags.items() if word in own and name != command]:
        return f"{word} is an option of {', '.join(others)}, and not of {command}"
    # A setting's name in Python is a likely guess too.
    known = {key: f"--{option.flag}" for key, option in KEYS.items()} | {"preset": "--scenario"}
    known = {key: flag for key, flag in known.items() if flag in flags[command]}
    flag = nearest(word, known | {flag: flag for flag in flags[command] if flag.startswith("--")})
    return f"The nearest to {word[:60]} is {flag}" if flag else ""
