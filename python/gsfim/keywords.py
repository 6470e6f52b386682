# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets the bindings take the command line's words, and explains a call that does not fit.

pybind11 answers such a call with its list of C++ overloads. Here that becomes one sentence.
"""

import difflib
import numbers
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from types import MethodType, ModuleType
from typing import Any

import numpy as np

# The options of the command line whose keywords have other names.
LINK_WORDS = {"scenario": "preset", "tx": "tx_antennas", "rx": "rx_antennas",
              "ns": "virtual_antennas", "na": "active_antennas", "nf": "subblock_size",
              "naf": "active_subcarriers", "angle": "angle_deg"}
DETECTOR_WORDS = {"detector": "name"}
CHANNEL_WORDS = {"channel": "profile", "snr": "snr_db", "doppler": "doppler_hz",
                 "path_loss": "path_loss_db", "cfo": "cfo_hz", "delay_spread": "delay_spread_ns",
                 "path_delays": "path_delays_ns", "path_powers": "path_powers_db",
                 "k_factor": "k_factor_db", "csi_error": "csi_error_db",
                 "channel_spacing": "channel_spacing_hz"}
FRAME_WORDS = {"fec": "code", "user_orders": "order", "backoff": "backoff_db"}

# The values that csi takes, each with the name that results store.
CSI_NAMES = {"ideal": "ideal", "perfect": "ideal", "estimated": "estimated"}

# How the versions of pybind11 spell a type, what it takes for it, and that in words.
PLAIN_KINDS: list[tuple[str, tuple[type, ...], str]] = [
    ("(supports)?int", (numbers.Integral,), "a whole number"),
    ("(supports)?float", (numbers.Real,), "a real number"),
    ("bool", (numbers.Real, np.bool_), "True or False"),
    ("str", (str, bytes), "a string")]


def translated(keywords: Mapping[str, Any], words: Mapping[str, str]) -> dict[str, Any]:
    for word in keywords.keys() & words.keys():
        if words[word] in keywords:
            raise TypeError(f"{word} and {words[word]} are the same setting. Give one of them.")
    return {words.get(key, key): value for key, value in keywords.items()}


def no_such_setting(caller: str, key: str, known: Collection[str]) -> TypeError:
    nearest = difflib.get_close_matches(key.lower()[:60], known, 1, 0.6)
    return TypeError(f"{caller}() has no setting {key!r:.60}. " + (
        f"Did you mean '{nearest[0]}'?" if nearest
        else f"Choose from: {', '.join(known)}." if known else "It takes no keywords."))


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str  # as pybind11 writes it
    is_required: bool
    is_positional: bool


def parameters_of(signature: str) -> list[Parameter]:
    """From 'a: List[int], *, b: str = "x"'. What takes all other keywords is left out."""
    found, is_positional = [], True
    for part in re.split(r", (?=\*|\w+: )", re.sub(r"'[^']*'|<[^<>]*>", "''", signature)):
        if match := re.match(r"(\w+): (.*?)( = .*)?$", part):
            found.append(Parameter(match[1], match[2], not match[3], is_positional))
        is_positional &= not part.startswith("*")
    return found


def is_array(value: Any, kinds: str) -> bool:
    try:
        return np.asarray(value).dtype.kind in kinds
    except ValueError:  # its rows differ in length
        return False


def wanted_instead(kind: str, value: Any) -> str:
    """What a parameter of this kind takes, or nothing if the value is of that type."""
    bare = re.sub(r"^(?:typing\.)?Optional\[(.*)\]$| \| None$", r"\1", kind).lower()
    if bare == "object" or (value is None and bare != kind.lower()):
        return ""
    if "array" in bare:
        return "" if is_array(value, "biufc") else "an array of numbers"
    if re.search(r"(list|sequence)\[", bare):
        return "" if is_array(value, "biuf") and np.ndim(value) == 1 else "a list of numbers"
    for pattern, types, words in PLAIN_KINDS:
        if re.match(rf"(typing\.)?{pattern}\b", bare):
            return "" if isinstance(value, types) else words
    name = re.split(r"[.:]", bare)[-1]
    return "" if name in (base.__name__ for base in type(value).__mro__) else f"a {name}"


def faults_of(caller: str, parameters: list[Parameter], arguments: tuple[Any, ...],
              keywords: Mapping[str, Any], words: Collection[str]) -> tuple[int, str]:
    """How far the call gets with one overload, and what stops it."""
    names = [parameter.name for parameter in parameters]
    own = [name for name in names if name != "self"]
    places = [parameter.name for parameter in parameters if parameter.is_positional]
    if len(arguments) > len(places):
        taken = [name for name in places if name != "self"]
        return 0, (f"{caller}() takes up to {len(taken)} arguments without a keyword"
                   + f" ({', '.join(taken)})" * bool(taken)
                   + f"; got {len(arguments) - len(places) + len(taken)}.")
    given = dict(zip(places, arguments))
    for key in keywords:
        if key in given:
            return 2, f"{caller}() got {key} twice: by its place and by its keyword."
        if key not in names and key not in words:
            return 1, str(no_such_setting(caller, key, [*own, *words]))
    given |= keywords
    if missing := [p.name for p in parameters if p.is_required and p.name not in given]:
        return 3, f"{caller}() needs {' and '.join(missing)}."
    for p in parameters:
        value = given.get(p.name)
        if p.name in given and (value is not None or p.is_required):
            if wanted := wanted_instead(p.kind, value):
                return 4, f"{caller}() takes {wanted} as {p.name}; got {value!r:.60}."
    # The types are right, so a number is too large for its own, or negative.
    odd = {name: value for name, value in given.items() if name in own and (
        value is None or isinstance(value, numbers.Integral) and not 0 <= int(value) < 2**31)}
    listed = ", ".join(f"{name}={value!r:.40}" for name, value in (odd or given).items()
                       if name != "self")
    return 5, f"{caller}() cannot take {listed}: that is out of range, or the wrong type."


class Explained:
    """A bound function or method. `fields` lists what it takes through **keywords."""

    def __init__(self, function: Any, qualified: str, module: str,
                 words: Mapping[str, str] | None = None,
                 fields: Callable[[], Collection[str]] | None = None) -> None:
        self._function, self._words, self._fields = function, words or {}, fields
        self._caller = qualified.removesuffix(".__init__")
        self.__name__, self.__qualname__ = function.__name__, qualified
        self.__doc__, self.__module__ = function.__doc__, module

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return self if instance is None else MethodType(self, instance)

    def __reduce__(self) -> str:
        return self.__qualname__

    def __repr__(self) -> str:
        return f"<function gsfim.{self.__qualname__}>"

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        if keywords and self._words:
            keywords = translated(keywords, self._words)
        if keywords and self._fields:
            known = [*self._fields(), *self._words]
            if unknown := [key for key in keywords if key not in known]:
                raise no_such_setting(self._caller, unknown[0], known)
        try:
            return self._function(*arguments, **keywords)
        except TypeError as error:
            is_from_this_call = error.__traceback__ and not error.__traceback__.tb_next
            if not is_from_this_call or "The following argument types" not in str(error):
                raise
        others = [*(self._fields() if self._fields else ()), *self._words]
        signatures = re.findall(rf"^(?:\d+\. )?{self.__name__}\((.*)\) -> ", self.__doc__ or "",
                                re.MULTILINE)
        # The overload that was meant knows the most of the keywords, and gets furthest.
        raise TypeError(max((sum(parameter.name in keywords for parameter in parameters),
                             *faults_of(self._caller, parameters, arguments, keywords, others))
                            for parameters in map(parameters_of, signatures))[-1])


def explain_calls(module: ModuleType, settings: Mapping[str, tuple[Any, ...]]) -> None:
    """Wraps all of a module's functions. `settings` has some of them by their qualified
    names, with the last two arguments of Explained."""
    def explained(function: Any, name: str) -> Explained:
        return Explained(function, name, module.__name__, *settings.get(name, ()))

    for name, thing in list(vars(module).items()):
        if isinstance(thing, type):
            for key, member in list(vars(thing).items()):
                if key.startswith("_") and key != "__init__":
                    continue
                if isinstance(member, staticmethod):
                    setattr(thing, key, staticmethod(explained(member.__func__, f"{name}.{key}")))
                elif type(member).__name__ == "instancemethod":
                    setattr(thing, key, explained(member.__func__, f"{name}.{key}"))
        elif type(thing).__name__ == "builtin_function_or_method":
            setattr(module, name, explained(thing, name))
