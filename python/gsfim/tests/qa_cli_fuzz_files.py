# SPDX-License-Identifier: GPL-3.0-or-later
"""Any scenario, results or channel file is read, or refused in one line. Any message on the
report socket is parsed or dropped."""

import contextlib
import csv
import io
import struct
import zipfile
from argparse import Namespace

import h5py
import numpy as np
import pmt
from gnuradio import gr_unittest
from gnuradio.gsfim.cli.flowgraphs.feedback import parse_report
from gnuradio.gsfim.cli.settings.scenario_options import KEYS, OPTIONS
from gnuradio.gsfim.cli.studies.study import make_study
from hypothesis import given
from hypothesis import strategies as st

from containers import WRITERS
from fuzzing import FuzzTest, any_text, edge_numbers, fuzzed, spliced, splices
from support import random_complex

TINY_LINK = ("--users 1 --tx 1 --rx 1 --ns 1 --na 1 --nf 2 --naf 1 --data-subcarriers 16 "
             "--symbols-per-frame 1")

numbers = (edge_numbers | st.integers(0, 9)).map(str)
words = st.sampled_from("""wide radio-2tx ep ml admm smmp obmmse hybrid matched vandermonde none
    cc estimated few-path tdl-a iid equal-snr 16-QAM no h.npy 1e999999999999 0:1:3 2+1 0,1;1,0
    *a &a !!binary ~ ' | - ? [ {""".split())
cells = numbers | words | any_text


class qa_scenarios(FuzzTest):
    keys = st.sampled_from([*KEYS, "version", "title", "label", "panel", "nf+naf"])
    values = numbers | st.recursive(
        cells, lambda inner: st.lists(inner, max_size=3).map(lambda x: f"[{', '.join(x)}]"),
        max_leaves=4)
    pairs = st.builds("{}: {}".format, keys, values)
    lines = pairs | st.builds(str.format, st.sampled_from(
        ["sweep: {{{}}}", "curves: [{{{}}}, {{}}]", "curves: &a [*a, {{{}}}]"]), pairs)

    def read(self, data):
        self.write("s.yaml", data)
        self.try_on("info --scenario s.yaml")
        with contextlib.suppress(ValueError):  # what ber does before its work
            self.assertTrue(make_study(Namespace(scenario="s.yaml")).curves)

    @fuzzed(100)
    @given(st.dictionaries(st.sampled_from([option.flag for option in OPTIONS]), numbers,
                           min_size=1, max_size=2),
           st.sampled_from(["", "csi: estimated", "channel: tdl-a", "channel: few-path",
                            "precoder: hybrid", "detector: admm", "detector: smmp"]))
    def test_any_numbers(self, fields, more):
        self.read("\n".join([*map(": ".join, fields.items()), more]).encode())

    @fuzzed(100)
    @given(st.lists(lines, min_size=1, max_size=3))
    def test_any_values(self, lines):
        self.read("\n".join(lines).encode(errors="surrogatepass"))

    @fuzzed(100)
    @given(st.sampled_from(["utf-8", "utf-16", "utf-32"]), splices())
    def test_any_bytes(self, encoding, changes):
        text = 'version: 1\npreset: "radio-2tx"\nsnr: [1, 0:2:4]\nantenna-table:\n- [1]\n- [0]\n'
        self.read(spliced(text.encode(encoding), changes))


class ResultsTest(FuzzTest):
    BER = f"ber {TINY_LINK} --channel iid --snr -5,0 --max-subblocks 400 --jobs 1 --output r.csv"

    def setUp(self):
        super().setUp()
        self.read_or_refuse(self.BER)
        self.text = (self.folder / "r.csv").read_bytes()

    def edited(self, changes):
        """Each change is of a row, a column's name or number, and the cell's new text."""
        header, *rows = csv.reader(io.StringIO(self.text.decode()))
        for row, column, cell in changes:
            rows[row][header.index(column) if column in header else column % len(header)] = cell
        text = io.StringIO()
        csv.writer(text).writerows([header, *rows])
        return text.getvalue().encode(errors="surrogatepass")


class qa_results(ResultsTest):
    def resume(self, data):
        self.write("r.csv", data)
        if result := self.try_on(self.BER):
            for point in result["points"]:
                self.assertTrue(point["complete"] and 0 <= point["ber"] <= 1, point)
        else:
            self.assertEqual((self.folder / "r.csv").read_bytes(), data)

    @fuzzed(100)
    @given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 127) | st.integers(17, 32),
                              numbers | cells), min_size=1, max_size=3))
    def test_any_cells(self, changes):
        self.resume(self.edited(changes))

    @fuzzed(50)
    @given(splices())
    def test_any_bytes(self, changes):
        self.resume(spliced(self.text, changes))


class qa_finds_in_results(ResultsTest):
    def assert_impossible(self, **cells):
        self.write("r.csv", self.edited([(0, *item) for item in cells.items()]))
        self.assert_refuses(self.BER, "impossible counts at -5 dB")

    def test_squares_without_errors_were_divided_by_zero(self):
        self.assert_impossible(subblock_errors=0)

    def test_errors_without_frames_were_divided_by_zero(self):
        self.assert_impossible(frames=0)

    def test_a_point_whose_frames_are_used_up_never_ended(self):
        self.write("r.csv", self.edited([(0, "subblocks", 399)]))
        self.assertTrue(self.try_on(self.BER)["points"][0]["complete"])


def npy_file(descr, shape, order="False", version=1):
    header = f"{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}}}\n".encode()
    return b"\x93NUMPY" + struct.pack("<BxH" if version == 1 else "<BxI", version,
                                      len(header)) + header


class qa_channels(FuzzTest):
    INFO = f"info {TINY_LINK} --channel h.npy"
    VALUES = random_complex(2, 8, 1, 1).tobytes()
    descriptions = st.sampled_from(["'<c8'", "'>c16'", "'<c32'", "'<f4'", "'O'", "'(2,)c8'",
                                    "[('a', 'c8')]", "('c8', 2)", "'c'", "8"])
    sizes = st.sampled_from([1, 1, 1, 2, 8, True]) | edge_numbers
    shapes = st.tuples(sizes, sizes, st.just(1), st.just(1)) | st.lists(sizes, max_size=5)

    @fuzzed(100)
    @given(descriptions, shapes, st.sampled_from(["False", "True", "2"]), st.integers(1, 3))
    def test_any_header(self, descr, shape, order, version):
        self.write("h.npy", npy_file(descr, tuple(shape), order, version) + self.VALUES)
        self.try_on(self.INFO)

    @fuzzed(100)
    @given(st.integers(1, 2), splices(st.binary(max_size=8) | st.floats(width=32).map(
        lambda value: np.float32(value).tobytes())))
    def test_any_bytes(self, version, changes):
        whole = npy_file("'<c8'", (2, 8, 1, 1), version=version) + self.VALUES
        self.write("h.npy", spliced(whole, changes))
        self.try_on(self.INFO)

    def test_true_as_a_size_raised_a_type_error(self):
        self.write("h.npy", npy_file("'<c8'", (2, 8, True, 1)) + self.VALUES)
        self.assertEqual(self.try_on(self.INFO)["channel"], "measured")


class qa_containers(FuzzTest):
    """Each example starts a process, so there are few."""

    ARRAY = random_complex(2, 8, 1, 1)

    def read(self, name, more=""):
        self.try_on(f"info {TINY_LINK} --channel {name} {more}")

    @fuzzed(48)
    @given(st.sampled_from(sorted(WRITERS)), splices(),
           st.lists(st.tuples(st.integers(0, 65535), st.just(1), st.binary(min_size=1, max_size=1)),
                    min_size=1, max_size=12))
    def test_any_bytes(self, name, changes, flips):
        """Most of these formats hold offsets, so only the flips get past their first checks."""
        WRITERS[name](name, H=self.ARRAY, f=np.arange(8.0))
        self.write(name, spliced((self.folder / name).read_bytes(), flips + changes[2:]))
        self.read(name)

    @fuzzed(15)
    @given(qa_channels.descriptions, qa_channels.shapes,
           st.sampled_from([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA]))
    def test_any_header_in_an_archive(self, descr, shape, compression):
        with zipfile.ZipFile("h.npz", "w", compression) as archive:
            archive.writestr("H.npy", npy_file(descr, tuple(shape)) + qa_channels.VALUES)
        self.read("h.npz")

    @fuzzed(15)
    @given(st.sampled_from(["c8", ">f2", "i1", "u8", "?", "S4", "(2,)f4", "f4,f4",
                            [("re", "i2"), ("im", "f8")], h5py.vlen_dtype("f4")]),
           st.lists(st.sampled_from([0, 1, 1, 1, 8, 2**20]), min_size=3, max_size=4))
    def test_any_dataset(self, dtype, shape):
        with h5py.File("h.h5", "w") as file:
            dataset = file.create_dataset("H", shape[:2] + [min(n, 8) for n in shape[2:]], dtype,
                                          chunks=all(shape) or None)
            if all(shape) and dataset.dtype.kind != "O":
                dataset[(0,) * len(shape)] = np.ones((), dataset.dtype)
        self.read("h.h5")

    @fuzzed(100)
    @given(st.lists(st.sampled_from("snapshot subcarrier user rx tx iq x".split()), min_size=1,
                    max_size=5), numbers, st.integers(0, 255))
    def test_any_axes_spacing_and_nulls(self, axes, spacing, used):
        array = self.ARRAY.real * np.unpackbits(np.uint8(used))[:, None, None]
        np.save("h.npy", array)
        self.read("h.npy", f"--channel-spacing {spacing}")
        np.save("h.npy", array.reshape((16, 1, 1, 1, 1)[:len(axes)]))
        self.read("h.npy", f"--channel-axes {','.join(axes)}")


class qa_reports(FuzzTest):
    facts = st.dictionaries(st.text("abc\x02\x06\x07", min_size=1, max_size=32),
                            st.integers(-2**63, 2**63 - 1) | st.floats(allow_nan=False),
                            min_size=1, max_size=4)

    @fuzzed(300)
    @given(facts, splices(st.lists(st.integers(0, 14) | st.just(255), max_size=4).map(bytes)))
    def test_what_has_a_report_s_outline_parses_to_a_pdu(self, facts, changes):
        sent = pmt.serialize_str(pmt.cons(pmt.to_pmt(facts), pmt.make_c32vector(2, 1j)))
        self.assertEqual(pmt.to_python(pmt.car(parse_report(sent, 2))), facts)
        if (report := parse_report(spliced(sent, changes), 2)) is not None:
            self.assertTrue(pmt.is_c32vector(pmt.cdr(report)))
            self.assertEqual(pmt.length(pmt.cdr(report)), 2)


if __name__ == "__main__":
    gr_unittest.main()
