# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes arrays in each of the formats that a channel file may have."""

import h5py
import numpy as np
import scipy.io


def save_matlab_hdf5(path, **arrays):
    """As MATLAB's -v7.3: a header before the HDF5, reversed axes, and compound numbers."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            stored = np.asarray(array).T
            if stored.dtype.kind == "c":
                stored = np.rec.fromarrays([stored.real, stored.imag], names="real,imag")
            file.create_dataset(name, data=stored, compression="gzip")
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")


def save_hdf5(path, **arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)


WRITERS = {
    "plain.npz": np.savez,
    "packed.npz": np.savez_compressed,
    "v6.mat": lambda path, **arrays: scipy.io.savemat(path, arrays),
    "v7.mat": lambda path, **arrays: scipy.io.savemat(path, arrays, do_compression=True),
    "v73.mat": save_matlab_hdf5,
    "h.h5": save_hdf5,
}
