# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel files in each format, with their variables and axes, and those that are refused."""

import struct
import zipfile
import zlib

import h5py
import numpy as np
import scipy.io
from gnuradio import gr_unittest, gsfim

from containers import WRITERS, save_hdf5, save_matlab_hdf5
from qa_channel_files import CONFIG, LINK, Trap, measured
from support import ProgramTest

ARRAY = measured()[:5]


class ContainerTest(ProgramTest):
    def assert_read_as(self, expected, given, config=CONFIG, **options):
        source = self.folder / given if isinstance(given, str) else given
        found = gsfim.simulated_channel(config, source, **options).snapshots
        self.assertEqual(found.shape, expected.shape)
        np.testing.assert_allclose(found / abs(found).max(), expected / abs(expected).max(),
                                   atol=1e-6)

    def assert_refused(self, name, words, **options):
        with self.assertRaisesRegex(ValueError, words):
            gsfim.simulated_channel(CONFIG, self.folder / name, **options)


class qa_formats(ContainerTest):
    def test_each_format_gives_the_array_beside_others(self):
        for name, save in WRITERS.items():
            with self.subTest(name):
                save(self.folder / name, frequencies=np.arange(56.0), H=ARRAY)
                self.assert_read_as(ARRAY, name)

    def test_of_several_arrays_one_must_be_named(self):
        for name in ("plain.npz", "v7.mat", "h.h5"):
            with self.subTest(name):
                WRITERS[name](self.folder / name, up=ARRAY[:2], down=ARRAY)
                self.assert_refused(name, r"several arrays: .*'down' \(5, 56, 2, 3\)")
                self.assert_read_as(ARRAY[:2], name, channel_variable="up")
        self.assert_refused("h.h5", "no array of numbers named 'H'; it has 'down'",
                            channel_variable="H")

    def test_a_file_that_changes_is_read_again(self):
        for array in (ARRAY, ARRAY[::-1]):
            np.savez(self.folder / "h.npz", array)
            self.assert_read_as(array, "h.npz")

    def test_matlab_s_missing_axes_of_size_one(self):
        config = gsfim.link_config("radio-2tx", tx=1, ns=1)
        save_matlab_hdf5(self.folder / "h.mat", **{"data/H": ARRAY[..., 0]})
        self.assert_read_as(ARRAY[..., :1], "h.mat", config, channel_variable="data.H")
        scipy.io.savemat(self.folder / "h.mat", {"h": ARRAY[0, :, 0, 0]})
        self.assert_read_as(ARRAY[:1, :, :1, :1], "h.mat", config.replace(rx=1),
                            channel_axes="subcarrier")

    def test_real_and_whole_numbers(self):
        for kind in ("f2", "f8", "i1", ">i4"):
            array = np.array([[-128, 2, 3], [4, 127, 6]], kind)[None, None]
            self.assert_read_as(array.astype(float), array)

    def test_axes_in_any_order(self):
        parts = np.stack([ARRAY.real, ARRAY.imag])
        for axes, array in [("rx,tx,subcarrier,snapshot", ARRAY.transpose(2, 3, 1, 0)),
                            ("Snapshots Subcarriers TX RX", ARRAY.swapaxes(2, 3)),
                            (["iq", "snapshot", "subcarrier", "rx", "tx"], parts)]:
            self.assert_read_as(ARRAY, array, channel_axes=axes)
        self.assert_read_as(ARRAY[:1], ARRAY[0], channel_axes="subcarrier,rx,tx")
        self.assert_read_as(ARRAY[:4], ARRAY[:4].reshape(2, 2, 56, 2, 3),
                            channel_axes="snapshot,snapshot,subcarrier,rx,tx")
        by_user = np.arange(1.0, 17).reshape(2, 4, 2)  # [rx, tx, user]
        self.assert_read_as(np.vstack([by_user[..., 0], by_user[..., 1]])[None, None], by_user,
                            gsfim.link_config("radio-4tx"), channel_axes="rx,tx,user")

    def test_a_scenario_has_the_options_and_finds_the_file_beside_it(self):
        (self.folder / "study").mkdir()
        save_hdf5(self.folder / "study/h.h5", **{"a/H": ARRAY.T, "b/H": ARRAY})
        (self.folder / "study/s.yaml").write_text(
            "channel: h.h5\nchannel-variable: /a/H\nchannel-axes: [tx, rx, subcarrier, snapshot]\n"
            "channel-scaling: snapshot\nchannel-spacing: 312.5e3\n")
        expected = gsfim.simulated_channel(CONFIG, ARRAY, channel_scaling="snapshot",
                                           channel_spacing_hz=312.5e3)
        found = self.result(f"info --scenario study/s.yaml {LINK}")
        self.assertEqual(found["channel_options"]["channel_checksum"], expected.checksum)
        self.assertEqual(found["channel_fit"], expected.fit)

    def test_mistakes_in_the_options(self):
        np.save(self.folder / "h.npy", ARRAY.transpose(2, 3, 1, 0))
        self.assert_refused("h.npy", "rx,tx,subcarrier,snapshot would fit")
        self.assert_refused("h.npy", "from snapshot, subcarrier", channel_axes="rx,tx,foo,bar")
        self.assert_refused("h.npy", r"\[rx, tx\]; found the shape", channel_axes="rx,tx")
        self.assert_refused("h.npy", "two real numbers", channel_axes="iq,tx,rx,snapshot")
        self.assert_refused("h.npy", "one array, with no name", channel_variable="H")
        for option in ({"channel_axes": "rx"}, {"channel_scaling": "file"},
                       {"channel_spacing_hz": 1e3}, {"channel_variable": "H"}):
            self.assertRaisesRegex(ValueError, "file", gsfim.simulated_channel, CONFIG, **option)


class qa_refusals(ContainerTest):
    def test_nothing_is_unpickled(self):
        np.savez(self.folder / "h.npz", H=np.array([Trap(self.folder / "ran")]))
        self.assert_refused("h.npz", "never loaded", channel_variable="H")
        self.assertFalse((self.folder / "ran").exists())

    def test_other_files_are_not_followed(self):
        other = str(self.folder / "other.h5")
        save_hdf5(other, H=ARRAY)
        ARRAY.tofile(self.folder / "raw")
        layout = h5py.VirtualLayout(ARRAY.shape, ARRAY.dtype)
        layout[:] = h5py.VirtualSource(other, "H", ARRAY.shape)
        with h5py.File(self.folder / "h.h5", "w") as file:
            file["link"] = h5py.ExternalLink(other, "/")
            file["soft"] = h5py.SoftLink("/link/H")
            file.create_virtual_dataset("virtual", layout)
            file.create_dataset("raw", ARRAY.shape, ARRAY.dtype,
                                external=[(str(self.folder / "raw"), 0, ARRAY.nbytes)])
        for variable in (None, "link/H", "soft"):
            self.assert_refused("h.h5", "not followed", channel_variable=variable)

    def test_shapes_that_are_declared_and_not_stored(self):
        for snapshots, words in [(1 << 40, "up to 67,108,864"), (1 << 17, "decompression bomb"),
                                 (5, "never written")]:
            with h5py.File(self.folder / "h.h5", "w") as file:
                file.create_dataset("H", (snapshots, 56, 2, 3), "c8", chunks=(1, 56, 2, 3))
            self.assert_refused("h.h5", words)
        for snapshots, words in [(1 << 40, "up to 67,108,864"), (1 << 17, "decompression bomb")]:
            with zipfile.ZipFile(self.folder / "h.npz", "w") as file, file.open("H.npy", "w") as h:
                np.lib.format.write_array_header_1_0(
                    h, {"descr": "<c8", "fortran_order": False, "shape": (snapshots, 56, 2, 3)})
            self.assert_refused("h.npz", words)

    def test_a_matlab_variable_that_is_larger_than_its_shape(self):
        scipy.io.savemat(self.folder / "h.mat", {"H": np.ones((5, 56, 2, 3))})
        whole = (self.folder / "h.mat").read_bytes()
        sizes = struct.pack("<4i", 5, 56, 2, 3)
        (self.folder / "h.mat").write_bytes(whole.replace(sizes, struct.pack("<4i", *[999] * 4)))
        self.assert_refused("h.mat", "up to 67,108,864")
        packed = zlib.compress(whole[128:].replace(struct.pack("<II", 9, 8 * 5 * 56 * 6),
                                                   struct.pack("<II", 9, 2**31 - 8)))
        (self.folder / "h.mat").write_bytes(
            whole[:128] + struct.pack("<II", 15, len(packed)) + packed)
        self.assert_refused("h.mat", "decompression bomb|damaged")

    def test_truncated_files_and_structs(self):
        for name in ("packed.npz", "v7.mat", "v73.mat"):
            WRITERS[name](self.folder / name, H=ARRAY)
            (self.folder / name).write_bytes((self.folder / name).read_bytes()[:3000])
            self.assert_refused(name, "damaged")
        scipy.io.savemat(self.folder / "h.mat", {"data": {"H": ARRAY}, "note": "text"})
        self.assert_refused("h.mat", "Structs and cells")


if __name__ == "__main__":
    gr_unittest.main()
