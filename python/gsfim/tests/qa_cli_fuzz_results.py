# SPDX-License-Identifier: GPL-3.0-or-later
"""Damaged results, in any format, are taken up and drawn, or refused in one line."""

import io
import json
import struct
import zlib
from unittest import mock

import scipy.io
from gnuradio import gr_unittest
from gnuradio.gsfim.cli import plots
from hypothesis import given
from hypothesis import strategies as st

from fuzzing import FuzzTest, any_text, edge_numbers, fuzzed, spliced, splices

BER = ("ber --users 1 --tx 1 --rx 1 --ns 1 --na 1 --nf 2 --naf 1 --data-subcarriers 16 --jobs 1 "
       "--symbols-per-frame 1 --channel iid --snr -5,0 --max-subblocks 100")
values = st.recursive(
    edge_numbers | any_text | st.sampled_from([None, True, "1E+400", "1.2E+11", "1,5", "none"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("name"), inner),
    max_leaves=3)


class qa_results(FuzzTest):
    def made(self, name):
        self.read_or_refuse(f"{BER} --output {name} --overwrite")
        return (self.folder / name).read_bytes()

    def setUp(self):
        super().setUp()
        self.printed = json.dumps(self.read_or_refuse(BER))
        self.csv, self.json, self.packed = map(self.made, ("r.csv", "r.json", "r.mat"))
        file = io.BytesIO()
        scipy.io.savemat(file, {name: array for name, array in scipy.io.loadmat("r.mat").items()
                                if name[0] != "_"})
        self.mat = file.getvalue()

    def read(self, name, data):
        self.write(name, data)
        with mock.patch.object(plots, "save"), mock.patch.object(plots, "new_panels") as panels:
            panels.return_value = [mock.MagicMock()]
            panels.return_value[0].plot.return_value = [None]
            self.try_on(f"plot {name}")
        if result := self.try_on(f"{BER} --max-subblocks 150 --output {name}"):
            for point in result["points"]:
                self.assertTrue(point["complete"] and 0 <= point["ber"] <= 1, point)
            self.assertTrue(self.try_on(f"{BER} --output {name}"), "its own file was refused")
        else:
            self.assertEqual((self.folder / name).read_bytes(), data)

    @fuzzed(40)
    @given(st.booleans(), st.integers(0, 4), st.integers(0, 127), values)
    def test_any_json_values(self, is_printed, part, place, value):
        document = json.loads(self.printed if is_printed else self.json)
        curve = document.get("curves", document["points"])[0]
        target = [*document["points"], document, curve, curve.get("config", curve)][part]
        target[list(target)[place % len(target)]] = value
        self.read("r.json", json.dumps(document).encode())

    @fuzzed(40)
    @given(st.sampled_from(["csv", "semicolons", "json", "mat", "packed"]), splices())
    def test_any_bytes(self, kind, changes):
        name, data = {"csv": ("r.csv", self.csv), "json": ("r.json", self.json),
                      "semicolons": ("r.csv", self.csv.translate(bytes.maketrans(b",.", b";,"))),
                      "mat": ("r.mat", self.mat), "packed": ("r.mat", self.packed)}[kind]
        self.read(name, spliced(data, changes))

    @fuzzed(30)
    @given(st.integers(32, 120),
           st.integers(0, 19) | st.sampled_from([255, 0x806, 2**31, 2**32 - 1]))
    def test_any_types_and_sizes_in_a_mat_file(self, word, value):
        self.read("r.mat", self.mat[:4 * word] + struct.pack("<I", value) + self.mat[4 * word + 4:])

    def test_what_is_too_large_is_refused(self):
        packer = zlib.compressobj(1)
        zeros = b"".join([*(packer.compress(bytes(1 << 20)) for _ in range(129)), packer.flush()])
        for data, words in [
                (self.mat[:128] + struct.pack("<II", 15, len(zeros)) + zeros, "128 MiB"),
                (b"snr_db,ber\n" + b"1,1\n" * 20_001, "20,000 rows"),
                (b"snr_db,ber" + b",x" * 400, "400 columns"),
                (b'{"points": [' + b"{}," * (1 << 20), "objects and lists"),
                (b'{"points": ' + b"[" * 100_000, "nested"),
                (b"snr_db,ber,seed\n" + b"".join(b"%d,1,%d\n" % (i, i) for i in range(257)),
                 "256 curves"),
                (b"MATLAB 7.3".ljust(124) + b"\0\2IM", "-v7"), (b"PK\3\4", "as CSV")]:
            self.write("big", data)
            self.assert_refuses("plot big", words)


if __name__ == "__main__":
    gr_unittest.main()
