# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads one array of numbers from a .npy, .npz, .mat or HDF5 file. Nothing is unpickled.

A damaged or hostile file can make libhdf5 and SciPy's reader crash, loop or fill the memory.
So a container is opened by a process of its own, which is this file as a script: it gets the
container on its standard input, works within limits, and answers with a .npy file.
"""

import math
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Mapping
from io import BufferedReader
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

MAX_VALUES = 1 << 26
MAX_AXES = 8
MAX_VARIABLES = 10_000
# Measurements are noisy, and shrink little. Past this many values, the ratio is checked.
HARMLESS_VALUES = 1 << 22
MAX_COMPRESSION = 100
REFUSED = 2  # the script's exit status

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
MATLAB_NUMBERS = {"double", "single", *(f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64))}

Shape = tuple[int, ...]


class Refusal(ValueError):
    """Its text is for the user, as a library's is not."""


def require_numbers(shape: Shape, dtype: Any) -> None:
    if dtype.kind not in "cfiu":
        found = "Python objects, which are never loaded" if dtype.hasobject else dtype.name
        raise Refusal(f"expected an array of real or complex numbers; found {found}.")
    if len(shape) > MAX_AXES or min(shape, default=1) < 1:
        raise Refusal(f"expected up to {MAX_AXES} axes, none of them empty; found the shape "
                      f"{shape}.")
    if math.prod(shape) > MAX_VALUES:
        raise Refusal(f"expected up to {MAX_VALUES:,} values; found {math.prod(shape):,}, "
                      f"in the shape {shape}. Keep fewer snapshots.")


def read_npy_header(file: IO[bytes]) -> tuple[Shape, bool, Any]:
    npy: Any = np.lib.format
    try:
        is_first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        sizes, is_fortran, dtype = read_header(file)
    except Exception:  # NumPy's parser lets through whatever Python's raises
        raise Refusal("expected a .npy, .npz, .mat or HDF5 file; found another kind of file, or "
                      "a damaged or truncated header.") from None
    # NumPy takes True for a size here, and refuses it later.
    return tuple(map(int, sizes)), is_fortran, dtype


def read_npy(file: IO[bytes]) -> NDArray[Any]:
    """The header is checked before any value is read."""
    shape, is_fortran, dtype = read_npy_header(file)
    require_numbers(shape, dtype)
    size = math.prod(shape) * dtype.itemsize
    data = file.read(size)
    if len(data) < size:
        raise Refusal(f"the file is truncated: expected {size:,} bytes of values for the "
                      f"shape {shape}; found {len(data):,}.")
    return np.frombuffer(data, dtype).reshape(shape, order="F" if is_fortran else "C")


def kind_of(file: BufferedReader) -> str:
    """By its content. What is none of the containers is tried as a .npy file."""
    start = file.peek(4096)
    if start.startswith(b"\x93NUMPY"):
        return "npy"
    if start.startswith(b"PK"):
        return "npz"
    if start[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return "mat"
    if any(start.startswith(HDF5_SIGNATURE, place) for place in (0, 512, 1024, 2048)):
        return "mat-7.3" if start.startswith(b"MATLAB") else "HDF5"
    return "npy"


def read_container(file: IO[bytes], kind: str, variable: str | None, axes: int) -> NDArray[Any]:
    """Without a name, it reads the only array with so many axes, or the only one of all."""
    if not file.seekable():
        raise Refusal(f"the {kind} format cannot be read from a pipe. Save it as a file.")
    # HDF5 would load a library for a filter that a file names, unless it is told "::".
    quiet = {"HDF5_PLUGIN_PRELOAD": "::", "OPENBLAS_NUM_THREADS": "1", "PYTHONWARNINGS": "ignore"}
    with tempfile.TemporaryFile() as errors, subprocess.Popen(
            [sys.executable, __file__, kind, variable or "", str(axes)], stdin=file,
            stdout=subprocess.PIPE, stderr=errors, env={**os.environ, **quiet}) as reader:
        assert isinstance(reader.stdout, BufferedReader)
        if reader.stdout.peek(1):
            return read_npy(reader.stdout)
        if reader.wait() == REFUSED:
            errors.seek(0)
            raise Refusal(errors.read().decode(errors="replace").splitlines()[-1])
    raise Refusal(f"the {kind} file is damaged: its reader crashed, or ran out of time.")


def allow(seconds: float, memory: int) -> None:
    """So much more than this process has used until now. Only Linux tells its memory."""
    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: int(time.process_time() + seconds)}
    if os.path.exists("/proc/self/statm"):
        with open("/proc/self/statm") as pages:
            limits[resource.RLIMIT_DATA] = (
                int(pages.read().split()[5]) * resource.getpagesize() + memory)
    for kind, limit in limits.items():
        hard = resource.getrlimit(kind)[1]
        resource.setrlimit(kind, (limit if hard < 0 else min(limit, hard), hard))


def admit(file: IO[bytes], shape: Shape, dtype: Any) -> None:
    """Makes room for an array that is within the limits."""
    require_numbers(shape, dtype)
    values, stored = math.prod(shape), os.fstat(file.fileno()).st_size
    if values > max(HARMLESS_VALUES, MAX_COMPRESSION * stored // dtype.itemsize):
        raise Refusal(f"{values:,} values are declared in a file of {stored:,} bytes, as in a "
                      "decompression bomb. If they are right, save them uncompressed.")
    allow(4 + values / 1e6, (256 << 20) + 64 * values)


def choose(shapes: Mapping[str, Shape], variable: str, axes: int, left_out: str) -> str:
    if variable:
        fitting = [name for name in shapes if name == variable.strip("/")]
    else:
        fitting = ([name for name, shape in shapes.items() if len(shape) == axes]
                   or [name for name, shape in shapes.items() if math.prod(shape) > 1]
                   or list(shapes))
    if len(fitting) == 1:
        return fitting[0]
    listed = [f"{name!r:.40} {shapes[name]}" for name in fitting or shapes]
    found = ", ".join(listed[:8] + ["..."] * (len(listed) > 8))
    if fitting:
        raise Refusal(f"it holds several arrays: {found}. Name one with --channel-variable "
                      "(channel_variable).")
    raise Refusal(f"it holds no array of numbers{f' named {variable!r:.60}' * bool(variable)}"
                  + f"; it has {found}" * bool(found) + f". {left_out}")


def read_npz(file: IO[bytes], variable: str, axes: int) -> NDArray[Any]:
    archive = zipfile.ZipFile(file)
    members = {name.removesuffix(".npy"): name for name in archive.namelist()[:MAX_VARIABLES]
               if name.endswith(".npy")}
    headers = {name: read_npy_header(archive.open(member)) for name, member in members.items()}
    name = choose({name: shape for name, (shape, _, dtype) in headers.items()
                   if dtype.kind in "cfiu"}, variable, axes, "Python objects are never loaded.")
    admit(file, headers[name][0], headers[name][2])
    return read_npy(archive.open(members[name]))


def read_mat(file: IO[bytes], variable: str, axes: int) -> NDArray[Any]:
    import scipy.io
    allow(4, 256 << 20)
    shapes = {name: tuple(map(int, shape)) for name, shape, kind in scipy.io.whosmat(file)
              if kind in MATLAB_NUMBERS}
    name = choose(shapes, variable, axes, "Structs and cells are not opened: save the array "
                  "as a variable of its own.")
    admit(file, shapes[name], np.dtype(np.int16))  # MATLAB stores whole numbers in few bytes
    return np.asarray(scipy.io.loadmat(file, variable_names=[name])[name])


def parts_of(dtype: Any) -> tuple[str, str] | None:
    """The fields of a compound type that is a complex number."""
    names = {name.lower(): name for name in dtype.names or () if dtype[name].kind in "fiu"}
    return next(((names[real], names[imaginary]) for real, imaginary
                 in (("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q"))
                 if names.keys() == {real, imaginary}), None)


def read_hdf5(file: IO[bytes], variable: str, axes: int, is_matlab: bool) -> NDArray[Any]:
    import h5py
    allow(4, 256 << 20)
    root = h5py.File(file, "r")
    shapes: dict[str, Shape] = {}

    def visit(name: str, item: Any) -> bool | None:
        """HDF5 visits along hard links only. A virtual dataset's shape is in other files."""
        if isinstance(item, h5py.Dataset) and not item.is_virtual and not item.external:
            kind = item.attrs.get("MATLAB_class", b"double") if is_matlab else b"double"
            if ((kind.decode() if isinstance(kind, bytes) else kind) in MATLAB_NUMBERS
                    and (item.dtype.kind in "cfiu" or parts_of(item.dtype))
                    and item.shape is not None and not name.startswith("#")):
                shapes[name] = item.shape[::-1] if is_matlab else item.shape
        return len(shapes) >= MAX_VARIABLES or None

    root.visititems(visit)
    name = choose(shapes, variable.replace(".", "/") if is_matlab else variable, axes,
                  "Links, virtual datasets and external storage are not followed.")
    dataset = root[name]
    parts = parts_of(dataset.dtype)
    admit(file, shapes[name], dataset.dtype[parts[0]] if parts else dataset.dtype)
    if not dataset.id.get_storage_size():
        raise Refusal(f"{name!r:.60} was declared, but never written.")
    stored = np.asarray(dataset[()])
    array: NDArray[Any] = stored[parts[0]] + 1j * stored[parts[1]] if parts else stored
    return array.T if is_matlab else array


def serve(kind: str, variable: str, axes: int) -> int:
    file = sys.stdin.buffer
    try:
        file.seek(0)
        if kind == "npz":
            allow(4, 256 << 20)
            array = read_npz(file, variable, axes)
        elif kind == "mat":
            array = read_mat(file, variable, axes)
        else:
            array = read_hdf5(file, variable, axes, is_matlab=kind == "mat-7.3")
        require_numbers(array.shape, array.dtype)
    except Refusal as error:
        reason = str(error)
    except ImportError as error:
        package = "scipy" if kind == "mat" else "h5py"
        reason = f"the {kind} format needs {package} (python3-{package} in Debian): {error}."
    except MemoryError:
        reason = f"the {kind} file unpacks to more than it declares, as a decompression bomb does."
    except Exception as error:  # these libraries raise every kind
        reason = f"the {kind} file is damaged or truncated: {error!s:.200}."
    else:
        npy: Any = np.lib.format
        npy.write_array_header_1_0(sys.stdout.buffer, {
            "descr": array.dtype.str, "fortran_order": False, "shape": array.shape})
        sys.stdout.buffer.write(array.tobytes())
        return 0
    print("\n" + " ".join(reason.split()), file=sys.stderr)
    return REFUSED


if __name__ == "__main__":
    sys.exit(serve(sys.argv[1], sys.argv[2], int(sys.argv[3])))
