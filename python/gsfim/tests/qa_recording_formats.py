# SPDX-License-Identifier: GPL-3.0-or-later
"""The readers of other programs' recordings give back the samples that were written."""

import bz2
import gzip
import io
import json
import lzma
import os
import pickle
import tarfile
import wave
from unittest import mock

import h5py
import numpy as np
import pmt
import scipy.io
import scipy.io.wavfile
from gnuradio import blocks, gr_unittest
from gnuradio.gsfim.cli.files import file_meta as file_meta_reader
from gnuradio.gsfim.cli.files import sigmf_archive
from gnuradio.gsfim.cli.files.containers import identify
from gnuradio.gsfim.cli.files.inputs import open_inputs
from gnuradio.gsfim.cli.files.reader import READ_BYTES, Reader
from gnuradio.gsfim.cli.files.recording import input_warnings, pieces_of
from gnuradio.gsfim.cli.files.sample_types import named_part

from fuzzing import FuzzTest
from recording_support import (chunk, collection, file_meta, sigmf_meta, tag, tar, time_tag, wav,
                               wav_format)
from support import random_bytes

# [instant, I and Q of two antennas], in 128ths of full scale, which every type holds exactly.
LEVELS = np.random.default_rng(1).integers(-128, 128, (250, 4))
FLOATS = (LEVELS / 128).astype("<f4")
SHORTS = (LEVELS * 256).astype("<i2")
PCM16 = wav_format(4, 16, 1000)


class FormatTest(FuzzTest):
    def open(self, data=None, name="a", part=None):
        if data is not None:
            self.write(name, data)
        return open_inputs([name], part and named_part(part))

    def piped(self, data):
        """As the flowgraph gets it."""
        source, sink = os.pipe()
        self.addCleanup(os.close, source)
        os.write(sink, data)
        recordings = self.open(name=f"/dev/fd/{source}")
        os.close(sink)
        return recordings

    def assert_holds(self, recordings, expected=FLOATS, warning=None):
        found = np.hstack([np.vstack([piece for piece in pieces_of(one) if len(piece)])
                           for one in recordings])
        np.testing.assert_array_equal(found.view("f4"), expected)
        warnings = input_warnings(recordings)
        self.assertEqual([warning in one for one in warnings], [True] * bool(warning), warnings)

    def assert_not_read(self, words, *what, **how):
        with self.assertRaisesRegex(ValueError, words):
            self.open(*what, **how)


class qa_wav(FormatTest):
    def test_pcm_from_the_wave_module(self):
        triples = (LEVELS << 16).astype("<i4").view("u1").reshape(-1, 4)[:, :3]
        for width, data in [(1, (LEVELS + 128).astype("u1")), (2, SHORTS), (3, triples),
                            (4, (LEVELS << 24).astype("<i4"))]:
            with wave.open("a", "wb") as file:
                file.setparams((4, width, 48000, 0, "NONE", ""))
                file.writeframes(data.tobytes())
            self.assert_holds(recordings := self.open())
            self.assertEqual((recordings[0].channels, recordings[0].rate), (2, 48000))

    def test_every_bit_of_24_counts(self):
        data = bytes.fromhex("010000 ffffff ffff7f 000080")
        self.assert_holds(self.open(wav(data, wav_format(2, 24, 1000))),
                          np.array([[1, -1], [2**23 - 1, -2**23]]) / 2**23)

    def test_floats_from_scipy(self):
        for kind in ("f4", "f8"):
            scipy.io.wavfile.write("a", 1000, FLOATS.astype(kind))
            self.assert_holds(self.open())

    def test_extensible_and_rf64_among_other_chunks(self):
        for data, bits, kind in [(SHORTS, 16, 1), (FLOATS, 32, 3)]:
            for is_rf64 in (False, True):
                whole = wav(data.tobytes(), wav_format(4, bits, 1000, kind, is_extensible=True),
                            before=chunk(b"auxi", b"odd"), after=chunk(b"LIST", bytes(100)),
                            is_rf64=is_rf64)
                self.assert_holds(self.open(whole))
                self.assert_holds(self.piped(whole))

    def test_a_length_that_was_never_filled_in(self):
        for size, is_rf64 in [(0, False), (2**32 - 1, False), (0x7FFFF000, False), (2**31, False),
                              (0, True), (2**64 - 1, True)]:
            data = wav(SHORTS.tobytes(), PCM16, size, is_rf64=is_rf64)
            self.assert_holds(self.open(data))
            self.assert_holds(self.piped(data))
        self.assert_holds(self.open(wav(SHORTS.tobytes(), PCM16, size=80)))
        empty, = self.open(wav(b"", PCM16, after=chunk(b"LIST", bytes(100))))
        self.assertEqual(empty.sample_bytes, 0)

    def test_a_truncated_one(self):
        self.assert_holds(self.open(wav(SHORTS.tobytes(), PCM16)[:-403]), FLOATS[:199],
                          "199 samples of 250")

    def test_a_long_one_comes_in_pieces(self):
        recording, = self.open(wav(bytes(6 * READ_BYTES), wav_format(2, 24, 1000)))
        lengths = [len(piece) for piece in pieces_of(recording)]
        self.assertEqual(sum(lengths), READ_BYTES)
        self.assertLess(max(lengths), READ_BYTES / 5)

    def test_refusals(self):
        for data, words in [
                (wav(b"", wav_format(1, 16, 1000)), "two channels for each antenna.*has 1"),
                (wav(b"", wav_format(2, 8, 1000, tag=7)), "format 0x7"),
                (wav(b"", wav_format(2, 16, 0)), "rate is 0"),
                (wav(b"", PCM16[:10]), "no whole 'fmt'"),
                (wav(b"", PCM16)[:30], "ends before its samples"),
                (wav(b"", PCM16, before=chunk(b"JUNK", b"") * 1000), "up to 1000 chunks"),
                (wav(b"", PCM16, before=chunk(b"JUNK", b"", 1 << 30)), "16 MiB")]:
            self.assert_not_read(words, data)
        self.assert_not_read("does not begin as a WAV file", FLOATS.tobytes(), "a.WAV")


class qa_file_meta(FormatTest):
    def test_types_and_segments_with_either_kind_of_header(self):
        for data, kind, is_complex, segment in [
                (FLOATS, blocks.GR_FILE_FLOAT, True, 100), (FLOATS, blocks.GR_FILE_FLOAT, True, 50),
                (FLOATS.astype("f8"), blocks.GR_FILE_DOUBLE, True, 1000),
                (SHORTS, blocks.GR_FILE_SHORT, False, 7),
                ((LEVELS << 24).astype("i4"), blocks.GR_FILE_INT, True, 100),
                (LEVELS.astype("i1"), blocks.GR_FILE_BYTE, False, 100)]:
            for name in ("attached.sc8", "detached"):
                file_meta(name, data.tobytes(), data[0].nbytes, kind, is_complex, 2e6, segment,
                          is_detached=name == "detached")
            for name in ("attached.sc8", "detached", "detached.hdr"):
                self.assert_holds(recordings := self.open(name=name))
                self.assertEqual((recordings[0].channels, recordings[0].rate), (2, 2e6))
                # An empty piece would make the flowgraph's scheduler wait.
                self.assertTrue(all(map(len, pieces_of(self.open(name=name)[0]))))
                self.assertEqual({one.index for one in recordings[0].captures}, {None})

    def test_a_radio_s_tags_give_the_rate_and_the_lost_samples(self):
        tags = [time_tag(0, 1.7e9), tag(0, "rx_rate", pmt.from_double(1024)),
                time_tag(120, 1.7e9 + 150 / 1024), time_tag(130, 1.7e9 + 160 / 1024),
                time_tag(200, 1.7e9 + 235 / 1024), tag(210, "rx_freq", pmt.from_double(1e9))]
        for is_detached in (False, True):
            file_meta("a", FLOATS.tobytes(), 16, is_detached=is_detached, tags=tags)
            self.assert_holds(recordings := self.open())
            self.assertEqual(recordings[0].rate, 1024)
            self.assertEqual([(one.start, one.index) for one in recordings[0].captures
                              if one.index], [(120, 150), (200, 235)])

    def test_a_writer_that_was_killed_and_a_file_that_was_cut(self):
        file_meta("a", FLOATS.tobytes(), 16)
        data = (self.folder / "a").read_bytes()
        last = data.rindex(b"bytes\x0b") + 6
        self.assert_holds(self.open(data[:last] + bytes(8) + data[last + 8:]))
        self.assert_holds(self.open(data[:-160]), FLOATS[:240], "240 samples of 250")
        self.assert_holds(self.open(data[:last]), FLOATS[:200])

    def test_the_dictionaries_of_older_releases(self):
        file_meta("a", FLOATS.tobytes(), 16)
        data = (self.folder / "a").read_bytes().replace(b"\x09\x07\x02\0", b"\x07\x07\x02\0")
        self.assert_holds(self.open(data))

    def test_refusals(self):
        file_meta("a", FLOATS.tobytes(), 4, is_complex=False)
        self.assert_not_read("real float32 values")
        file_meta("a", FLOATS.tobytes(), tags=[tag(120, "rx_rate", pmt.from_double(2e6))])
        self.assert_not_read("changes at sample 120")
        file_meta("a", FLOATS.tobytes(), is_detached=True)
        os.rename("a.hdr", "lone.hdr")
        self.assert_not_read("detached headers, and no samples", name="lone.hdr")
        file_meta("a", FLOATS.tobytes())
        with mock.patch.object(file_meta_reader, "MAX_SEGMENTS", 5):
            self.assert_not_read("up to 5 segments")
        data = (self.folder / "a").read_bytes()
        self.assert_not_read("header at byte 950 is damaged", data[:950] + data[951:])
        self.assert_not_read("version 1", data.replace(b"version\3\0\0\0\0", b"version\3\0\0\0\1"))
        with self.assertRaisesRegex(ValueError, "metadata file, which cannot be read from a pipe"):
            self.assert_holds(self.piped(data))


class qa_raw(FormatTest):
    def test_by_the_ending_or_by_the_format(self):
        for names, data in [("sc16 cs16 ci16 SC16 complex32s", SHORTS),
                            ("ci16_be", SHORTS.astype(">i2")),
                            ("sc8 cs8 ci8 complex16s", LEVELS.astype("i1")),
                            ("cu8", (LEVELS + 128).astype("u1")),
                            ("sc32", (LEVELS << 24).astype("<i4")),
                            ("fc64 cf64", FLOATS.astype("<f8")), ("fc32 cf32", FLOATS)]:
            for name in names.split():
                self.assert_holds(self.open(data.tobytes(), f"a.{name}"), FLOATS.reshape(-1, 2))
                self.assert_holds(self.open(data.tobytes(), "a.cu16", name), FLOATS.reshape(-1, 2))
        self.assert_holds(self.open(FLOATS.tobytes(), "a.dat"), FLOATS.reshape(-1, 2))
        self.assert_not_read("sc12 cannot be read", b"", "a.sc12")
        self.assert_not_read("another type of its own", wav(b"", PCM16), part="cf32")

    def test_no_container_is_taken_for_samples(self):
        def saved(save):
            save(file := io.BytesIO())
            return file.getvalue()

        def hdf5(file, **how):
            with h5py.File(file, "w", **how) as opened:
                opened["x"] = FLOATS

        data = FLOATS.tobytes()
        for words, content in [
                ("NumPy .npy", saved(lambda file: np.save(file, FLOATS))),
                ("zip", saved(lambda file: np.savez(file, FLOATS))),
                ("MATLAB", saved(lambda file: scipy.io.savemat(file, {"x": FLOATS}))),
                ("MATLAB", saved(lambda file: scipy.io.savemat(file, {"x": FLOATS}, format="4"))),
                ("HDF5", saved(hdf5)), ("HDF5", saved(lambda file: hdf5(file, userblock_size=512))),
                ("text", saved(lambda file: np.savetxt(file, FLOATS))),
                ("gzip", gzip.compress(data)), ("bzip2", bz2.compress(data)),
                ("xz", lzma.compress(data)), ("pickle", pickle.dumps(FLOATS)),
                ("SigMF metadata", sigmf_meta("cf32_le")), ("no SigMF", tar({"x": data}))]:
            with self.subTest(words):
                self.assert_not_read(words, content, "a.cf32", "cf32")
        with self.assertRaisesRegex(ValueError, "gzip"):
            self.assert_holds(self.piped(gzip.compress(data)))
        self.write("b.sigmf-meta", sigmf_meta("cf32_le"))
        self.assert_not_read("b.sigmf-data is a gzip file", gzip.compress(data), "b.sigmf-data")

    def test_no_samples_are_taken_for_a_container(self):
        noise = np.random.default_rng(1).normal(size=(50, 3000))
        for samples in [bytes(3000), b"\x7e" * 3000, *noise.astype("f4"),
                        *(3 * noise).astype("i2"), *(2 * noise + 126).astype("u1")]:
            self.write("a", bytes(samples))
            self.assertIsNone(identify(Reader("a")))


class qa_sigmf_archives(FormatTest):
    ONE = {"x/x.sigmf-data": FLOATS.tobytes(),
           "x/x.sigmf-meta": sigmf_meta("cf32_le", num_channels=2)}
    TWO = {"b/b.sigmf-meta": sigmf_meta("ci16_le"), "b/b.sigmf-data": SHORTS[:, 2:].tobytes(),
           "z.sigmf-meta": sigmf_meta("cf32_le"), "z.sigmf-data": FLOATS[:, :2].tobytes()}

    def test_one_recording_among_other_files(self):
        for form in (tarfile.PAX_FORMAT, tarfile.GNU_FORMAT, tarfile.USTAR_FORMAT):
            data = tar({"x/._x.sigmf-meta": b"attributes", **self.ONE, "README": b"text"}, form)
            self.assert_holds(self.open(data, "b.sigmf"))
        self.assert_holds(recordings := self.open(name="b"))
        memory = bytearray(10_000)
        self.assertEqual(self.open(name="b")[0].reader.read_into(memoryview(memory)), 4000)
        self.assertTrue(recordings[0].is_native)

    def test_a_collection_gives_the_antennas_order(self):
        self.assert_holds(self.open(tar({**self.TWO, "c.sigmf-collection": collection("z", "b")})))
        os.mkdir("b")
        for name, data in self.TWO.items():
            self.write(name, data)
        self.assert_holds(self.open(collection("z", "b"), "c.sigmf-collection"))
        tuples = {"collection": {"core:streams": [["z", "hash"], ["b", "hash"]]}}
        self.assert_holds(self.open(json.dumps(tuples).encode()))

    def test_its_names_never_reach_the_disk(self):
        os.mkdir("inner")
        os.chdir("inner")
        for folder in ("..", self.folder):
            members = {f"{folder}/{name}": data for name, data in self.ONE.items()}
            self.write("inner/a", tar(members))
            self.assert_holds(self.open())
        self.assertEqual([path.name for path in self.folder.rglob("*")], ["inner", "a"])

    def test_a_truncated_one(self):
        data = tar(dict(reversed(self.ONE.items())))
        self.assert_holds(self.open(data[:1536 + 1603]), FLOATS[:100], "truncated")
        self.assert_not_read("no .sigmf-meta file. It is truncated", tar(self.ONE)[:2000])

    def test_refusals(self):
        for members, words in [
                (self.TWO, "2 recordings.*no single collection"),
                ({**self.ONE, "x/x.sigmf-data": "../elsewhere"}, "stored as a link"),
                ({"x.sigmf-meta": sigmf_meta("cf32_le")}, "lacks 'x.sigmf-data'"),
                ({"x.sigmf-meta": sigmf_meta("rf32_le")}, "a:x.sigmf-meta: core:datatype"),
                ({**self.TWO, "c.sigmf-collection": collection("y")}, "needs one 'y.sigmf-meta'"),
                ({"x" * 20_000: b""}, "up to 16 KiB each")]:
            self.assert_not_read(words, tar(members))
        with mock.patch.object(sigmf_archive, "MAX_MEMBERS", 3):
            self.assert_not_read("up to 3 members", tar(self.TWO))
        for names, words in [([], "1 to 64"), (map(str, range(65)), "1 to 64"),
                             (["../z"], "beside this one"), (["z", "z"], "twice")]:
            self.assert_not_read(words, collection(*names))


class qa_rx(FormatTest):
    LINK = "--scenario radio-2tx --fft-size 128 --data-subcarriers 72 --prefix-length 16"

    def test_each_kind_gives_the_bytes_that_were_sent(self):
        self.write("sent", sent := random_bytes(300))
        self.read_or_refuse(f"tx {self.LINK} --input sent --output s")
        samples = np.fromfile("s.sigmf-data", "<f4").reshape(-1, 4)
        shorts = (samples * 32767).astype("<i2")
        file_meta("0.dat", samples[:, :2].tobytes(), rate=1.92e6, segment=1000,
                  tags=[time_tag(5, 9)])
        self.write("1.wav", wav(shorts[:, 2:].tobytes(), wav_format(2, 16, 1_920_000)))
        self.write("both", shorts.tobytes())
        self.write("packed", tar({name: (self.folder / name).read_bytes()
                                  for name in ("s.sigmf-data", "s.sigmf-meta")}))
        for options, overflows in [(f"{self.LINK} --input 0.dat --input 1.wav", 1),
                                   (f"{self.LINK} --input both --format sc16", 0),
                                   ("--input packed", 0)]:
            result = self.read_or_refuse(f"rx {options} --output got")
            self.assertEqual((self.folder / "got").read_bytes(), sent)
            self.assertEqual((result["warnings"], result["overflows"]), ([], overflows))
        self.assert_refuses("rx --scenario radio-2tx --input 0.dat --input 1.wav",
                            "0.dat was sampled at 1.92MHz, and this link is at 7.68MHz")
        self.assert_refuses("rx --input packed --output packed", "is also the input")
        self.assert_refuses("rx --input both --format int", "expected a type of raw samples")


if __name__ == "__main__":
    gr_unittest.main()
