# SPDX-License-Identifier: GPL-3.0-or-later
"""Brings measured channels into the order [snapshot, subcarrier, rx, tx], and warns of what
looks wrong with them."""

import itertools
import math
import os
import re
import stat
import warnings
from io import BufferedReader
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import array_files

USUAL_AXES = ["snapshot", "subcarrier", "rx", "tx"]
# In the order that they are brought into. A user's antennas are neighbours on the rx axis.
AXES = ["snapshot", "subcarrier", "user", "rx", "tx", "iq"]
AXES_OPTION = "--channel-axes (channel_axes)"
# -13 dB. The noise of a measurement with an SNR of 20 dB stays well under it.
MAX_MISFIT = 0.05
MAX_REMEMBERED_BYTES = 1 << 26

Snapshots = NDArray[np.complex64]

# A sweep makes a channel for each curve, and Companion one for each edit.
_last_container: dict[object, NDArray[Any]] = {}


class ChannelWarning(UserWarning):
    """Measured channels may not be played as the user means them."""


def axes_in(given: Any) -> list[str]:
    """From 'rx,tx,subcarrier', or from a list of such names."""
    words = re.findall(r"\w+", " ".join(map(str, given)) if isinstance(given, (list, tuple))
                       else str(given))
    axes = [word.lower().removesuffix("s") for word in words]
    if not axes or not set(axes) <= set(AXES) or axes.count("iq") > 1:
        raise ValueError(f"expected the axes' names in their order, from {', '.join(AXES)}; "
                         f"got {given!r:.80}")
    return axes


def read_profile(given: Any, config: Any, variable: str | None,
                 axes: Any) -> tuple[str | Snapshots, list[str]]:
    """A profile's name stays as it is. The list has the doubts about measured channels."""
    is_path = isinstance(given, (str, os.PathLike))
    if isinstance(given, str) and not any(mark in given for mark in "./\\"):
        if variable is not None or axes is not None:
            raise ValueError(f"a variable and axes are those of a channel file, and {given!r:.60}"
                             " is a profile's name. A file's needs an ending, or ./ before it.")
        return given, []
    if not is_path and not hasattr(given, "__len__") and not hasattr(given, "__array__"):
        raise ValueError(f"a profile is a name, a file's path or an array; got {given!r:.60}.")
    if variable is not None and not (is_path and isinstance(variable, str)):
        raise ValueError("channel_variable is the name of an array in a file.")
    names = None if axes is None else axes_in(axes)
    wanted = (config.users * config.rx_antennas, config.tx_antennas)
    prefix = f"{given}: " if is_path else ""
    try:
        array = (read_file(given, variable, len(names or USUAL_AXES)) if is_path
                 else np.asarray(given))
        array_files.require_numbers(array.shape, array.dtype)
        require_finite(array)
        snapshots = as_complex(in_order(array, names))
        require_antennas(snapshots.shape, wanted, config.users, is_as_stored=names is None)
    except OSError as error:
        raise ValueError(f"cannot read the channels {given}: {error.strerror}.") from None
    except ValueError as error:
        raise ValueError(prefix + str(error)) from None
    return snapshots, [prefix + doubt for doubt in doubts_about(snapshots)]


def read_file(path: Any, variable: str | None, axes: int) -> NDArray[Any]:
    with open(os.path.expanduser(path), "rb") as file:
        kind = array_files.kind_of(file)
        if kind == "npy":
            array = array_files.read_npy(file)
            if variable is not None:
                raise ValueError("a .npy file holds one array, with no name. Leave out the "
                                 "variable.")
            return array
        array = read_container(file, kind, variable, axes)
    if kind.startswith("mat"):  # MATLAB drops trailing axes of size 1, but keeps two axes
        if axes == 1 and array.size in array.shape:
            array = array.ravel()
        array = array.reshape(array.shape + (1,) * (axes - array.ndim))
    return array


def read_container(file: BufferedReader, kind: str, variable: str | None,
                   axes: int) -> NDArray[Any]:
    facts = os.fstat(file.fileno())
    if not stat.S_ISREG(facts.st_mode) or facts.st_size > MAX_REMEMBERED_BYTES:
        return array_files.read_container(file, kind, variable, axes)
    import hashlib  # OpenSSL takes a moment to load
    key = hashlib.sha256(file.read()).digest(), variable, axes
    if (array := _last_container.get(key)) is None:
        array = array_files.read_container(file, kind, variable, axes)
        _last_container.clear()
        if array.nbytes <= MAX_REMEMBERED_BYTES:
            _last_container[key] = array
    return array


def require_finite(array: NDArray[Any]) -> None:
    finite = np.isfinite(array)
    if not finite.all():
        place = tuple(map(int, np.unravel_index(np.argmin(finite), array.shape)))
        raise ValueError(f"expected finite values; found NaN or infinity at {list(place)}: "
                         f"{array[place]}.")


def in_order(array: NDArray[Any], names: list[str] | None) -> NDArray[Any]:
    """An axis that is not named has the size 1, and those of one name are joined."""
    axes = names or USUAL_AXES
    if array.ndim != len(axes):
        raise ValueError(f"expected an array [{', '.join(axes)}]; found the shape {array.shape}. "
                         f"Name each of its axes with {AXES_OPTION}, from {', '.join(AXES)}.")
    size = {name: math.prod(n for n, axis in zip(array.shape, axes) if axis == name)
            for name in AXES}
    array = array.transpose(sorted(range(array.ndim), key=lambda i: AXES.index(axes[i])))
    if "iq" in axes:
        if size["iq"] != 2 or array.dtype.kind == "c":
            raise ValueError("expected two real numbers on the iq axis; found "
                             f"{size['iq']} of the type {array.dtype.name}.")
        array = array[..., 0] + 1j * array[..., 1]
    return array.reshape(size["snapshot"], size["subcarrier"], size["user"] * size["rx"],
                         size["tx"])


def as_complex(array: NDArray[Any]) -> Snapshots:
    """A power of two brings any gain into single precision's range, and rounds nothing."""
    array = array.astype(np.result_type(array.dtype, np.float32), copy=False)
    exponent = np.frexp(max(np.abs(array.real).max(), np.abs(array.imag).max()))[1]
    snapshots = np.empty(array.shape, np.complex64)
    snapshots.real = np.ldexp(array.real, -exponent)
    snapshots.imag = np.ldexp(array.imag, -exponent)
    return snapshots


def require_antennas(shape: tuple[int, ...], wanted: tuple[int, int], users: int,
                     is_as_stored: bool) -> None:
    """Suggests an order that would fit. Where none does, the library says what it expected."""
    if shape[2:] == wanted or not is_as_stored:
        return
    fitting = [",".join(axes) for axes in itertools.permutations(USUAL_AXES)
               if (shape[axes.index("rx")], shape[axes.index("tx")]) == wanted]
    if fitting:
        raise ValueError(
            f"expected measured channels of the shape (snapshots, subcarriers, {wanted[0]}, "
            f"{wanted[1]}), for {users} users; found {shape}. If the axes are in another order, "
            f"give it with {AXES_OPTION}: {' or '.join(fitting[:4])} would fit.")


def likeness_along(snapshots: Snapshots, axis: int) -> float:
    """How alike neighbours are on axis 0 or 1, from 0 to 1. Each line along it may have a
    phase ramp of its own."""
    lines = np.moveaxis(snapshots[:256, :256, :4, :4], axis, 1).astype(complex)
    if lines.shape[1] < 8:
        return math.nan
    first, second = lines[:, :-1], lines[:, 1:]
    most = (np.abs(first) * np.abs(second)).sum()
    return float(np.abs((first.conj() * second).sum((1, 2, 3))).sum() / most) if most else math.nan


def doubts_about(snapshots: Snapshots) -> list[str]:
    doubts = []
    in_time, in_frequency = (likeness_along(snapshots, axis) for axis in (0, 1))
    # A channel is smooth in frequency. Independent draws give 0.5 or less.
    if in_time > 0.85 and 1 - in_frequency > max(0.3, 4 * (1 - in_time)):
        doubts.append(
            f"the order of the axes looks wrong: it was read as {snapshots.shape[0]} snapshots of "
            f"{snapshots.shape[1]} subcarriers, but neighbouring snapshots are alike "
            f"({in_time:.2f}) and neighbouring subcarriers are not ({in_frequency:.2f}). Give "
            f"the order with {AXES_OPTION}.")
    some = snapshots.ravel()[:1 << 16]
    if (not some.imag.any() and some.real.min() * some.real.max() >= 0
            and len(np.unique(some.real)) >= 64):
        doubts.append("the values are real and of one sign, as magnitudes and decibels are. They "
                      "are played as the channel's coefficients, with no phases.")
    return doubts


def warn_of(doubts: list[str], fit: dict[str, Any] | None) -> None:
    if fit and fit["misfit"] > MAX_MISFIT:
        doubts = [*doubts, (
            f"{fit['misfit']:.0%} of the measured channels' power does not fit inside the cyclic "
            "prefix, so another channel is played. Give the file's subcarrier spacing with "
            "--channel-spacing (channel_spacing_hz), lengthen the prefix, or check the axes.")]
    if fit and fit["empty_snapshots"]:
        doubts = [*doubts, f"{fit['empty_snapshots']} of the {fit['snapshots']} measured snapshots "
                           "are all zeros, and their frames will be lost."]
    for doubt in doubts:
        # Above this function is the wrapper of keywords.py, and then the user's line.
        warnings.warn(doubt, ChannelWarning, stacklevel=3)


def warn_of_unplayed(snapshots: Any, frames: int) -> None:
    """If so many frames, from the first snapshot on, are not at the whole file's power."""
    powers = np.square(np.abs(snapshots)).sum((1, 2, 3), dtype=float)
    ratio = powers[:frames].mean() / powers.mean()
    if not 0.5 < ratio < 2:
        warnings.warn(f"only the first {frames} of the {len(powers)} measured snapshots are "
                      f"played, and they have {ratio:.2g} times the file's mean power. Raise "
                      "--max-subblocks (max_subblocks).", ChannelWarning, stacklevel=4)
