# SPDX-License-Identifier: GPL-3.0-or-later
"""Completes the bound settings as Python's values: they can be pickled, copied and shown,
and take the command line's words. Importing it does that."""

import functools
import inspect
import pickle
from collections.abc import Callable
from typing import Any

from . import air_python, gsfim_python, keywords
from .air_python import channel_code, frame_settings
from .gsfim_python import (detector_settings, error_counts, ldpc_codec, link_config,
                           simulated_channel)


def properties_of(kind: type) -> list[str]:
    return [name for name, member in vars(kind).items() if isinstance(member, property)]


def values_of(thing: object) -> dict[str, Any]:
    return {name: getattr(thing, name) for name in properties_of(type(thing))}


@functools.cache
def link_fields() -> list[str]:
    return ["preset", *link_config().as_dict()]


@functools.cache
def detector_fields() -> list[str]:
    return list(detector_settings().as_dict())


@functools.cache
def usual_channel_options() -> dict[str, Any]:
    return simulated_channel(link_config("radio-2tx")).options()


def channel_fields() -> list[str]:
    return ["config", "profile", "snr_db", "seed", "channel_variable", "channel_axes",
            *usual_channel_options()]


def frame_keywords(frames: frame_settings) -> dict[str, Any]:
    fields = values_of(frames)
    return {"code": fields.pop("codes"), "order": fields.pop("orders") or None, **fields}


def channel_keywords(channel: simulated_channel) -> dict[str, Any]:
    """With the present SNR and Doppler shift."""
    profile: Any = channel.snapshots
    if profile is None:  # the paths of `custom` are among the options, and replace any profile
        profile = "etu" if channel.profile == "custom" else channel.profile
    return {"config": channel.config, "profile": profile, "snr_db": channel.snr_db,
            "seed": channel.seed, **channel.options()}


KEYWORDS: dict[type, Callable[[Any], dict[str, Any]]] = {
    link_config: link_config.as_dict, detector_settings: detector_settings.as_dict,
    simulated_channel: channel_keywords, frame_settings: frame_keywords,
    channel_code: lambda code: {"name": code.name}, ldpc_codec: values_of, error_counts: values_of}


def restore(kind: Any, fields: dict[str, Any]) -> Any:
    """Pickles name this function. Measured channels are not checked or warned of again."""
    if kind is not simulated_channel:
        return kind(**fields)
    options = dict(fields)
    return kind._restore(*map(options.pop, ("config", "profile", "snr_db", "seed")), options)


def keywords_of(thing: object) -> tuple[type, dict[str, Any]]:
    kind = next(kind for kind in KEYWORDS if isinstance(thing, kind))
    return kind, KEYWORDS[kind](thing)


def is_from_gr_fec(thing: object) -> bool:
    return isinstance(thing, channel_code) and thing.name == "custom"


def is_pickling_functions_whole() -> bool:
    """cloudpickle, which joblib and Dask use, and dill can pickle a lambda too."""
    frame = inspect.currentframe()
    while frame is not None:
        if {"cloudpickle", "dill"} & set(frame.f_globals.get("__name__", "").split(".")):
            return True
        frame = frame.f_back
    return False


def reduce(self: object) -> tuple[Any, ...]:
    if is_from_gr_fec(self):
        raise pickle.PicklingError("a channel_code from gr-fec cannot be pickled, since its "
                                   "encoder and decoder cannot. Make it in each process.")
    kind, fields = keywords_of(self)
    for function in filter(callable, fields.values()):
        try:
            pickle.dumps(function)
        except Exception as error:  # the function's own __reduce__ may raise anything
            if not is_pickling_functions_whole():
                raise pickle.PicklingError(
                    f"this {kind.__name__} holds your own function {function!r:.80}, which "
                    f"cannot be pickled ({error}). Define it with def, at the top level of a "
                    "module.") from error
    return restore, (kind, fields)


def duplicate(self: object, memo: object = None) -> object:
    """What it holds is immutable or the user's own function, so that is shared."""
    return self if is_from_gr_fec(self) else restore(*keywords_of(self))


def as_call(kind: type, fields: dict[str, Any]) -> str:
    return f"{kind.__name__}({', '.join(f'{key}={value!r}' for key, value in fields.items())})"


def show(self: object) -> str:
    return "<channel_code from gr-fec>" if is_from_gr_fec(self) else as_call(*keywords_of(self))


def show_channel(self: simulated_channel) -> str:
    """Options at their defaults are left out."""
    usual = usual_channel_options()
    fields = {key: value for key, value in channel_keywords(self).items()
              if key not in usual or value != usual[key]}
    if self.checksum is None:
        return as_call(simulated_channel, fields)
    shape = fields.pop("profile").shape
    return f"<{as_call(simulated_channel, fields)}, measured {shape}, checksum {self.checksum}>"


def identity_of(thing: object) -> object:
    if is_from_gr_fec(thing):
        return id(thing)
    if isinstance(thing, list):
        return tuple(map(identity_of, thing))
    if isinstance(thing, tuple(KEYWORDS)):
        kind, fields = keywords_of(thing)
        return kind, identity_of(list(fields.values()))
    return thing


def is_equal(self: object, other: object) -> Any:
    return identity_of(self) == identity_of(other) if type(other) is type(self) else NotImplemented


def complete() -> None:
    def add(kinds: Any, **methods: Any) -> None:
        for kind in kinds:
            for name, method in methods.items():
                setattr(kind, name, method)

    add(KEYWORDS, __reduce__=reduce, __copy__=duplicate, __deepcopy__=duplicate)
    add([frame_settings, channel_code, ldpc_codec, error_counts], __repr__=show, __eq__=is_equal,
        __hash__=lambda self: hash(identity_of(self)))
    add([simulated_channel], __repr__=show_channel)
    changes = {word: key for word, key in keywords.LINK_WORDS.items() if key != "preset"}
    keywords.explain_calls(gsfim_python, {
        "link_config.__init__": (keywords.LINK_WORDS, link_fields),
        "link_config.replace": (changes, lambda: link_fields()[1:]),
        "detector_settings.__init__": (keywords.DETECTOR_WORDS, detector_fields),
        "detector_settings.replace": (keywords.DETECTOR_WORDS, detector_fields),
        "simulated_channel.__init__": (keywords.CHANNEL_WORDS, channel_fields),
        "error_rate_simulator.__init__": ({"fec": "code"},),
        "error_counts.__init__": ({}, lambda: error_counts.names)})
    keywords.explain_calls(air_python, {"frame_settings.__init__": (keywords.FRAME_WORDS,)})


complete()
