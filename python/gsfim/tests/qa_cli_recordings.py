# SPDX-License-Identifier: GPL-3.0-or-later
"""gsfim tx and rx with recordings in a radio's place."""

import json
import os
import shutil
import signal
import subprocess
import zlib

import numpy as np
from gnuradio import blocks, gr, gr_unittest, gsfim

from background import BackgroundTest, closed_pipe
from cleanups import temporary_folder
from recording_support import wav, wav_format
from support import PROGRAM, byte_source, random_bytes, random_complex, signal_in

SENT = random_bytes(10_001)
TX = "tx --scenario radio-2tx"
RAW = "rx --scenario radio-2tx --rate 1M"


class RecordingTest(BackgroundTest):
    """Each test starts with `sent`, and its recording `a`."""

    @classmethod
    def setUpClass(cls):
        cls.original = temporary_folder(cls.addClassCleanup)
        (cls.original / "sent").write_bytes(SENT)
        subprocess.run([PROGRAM, *f"{TX} --rate 1M --freq 915M --input sent --output a".split()],
                       cwd=cls.original, check=True, capture_output=True, timeout=300)
        cls.samples = np.fromfile(cls.original / "a.sigmf-data", "<c8").reshape(-1, 2)
        cls.meta = json.loads((cls.original / "a.sigmf-meta").read_text())

    def setUp(self):
        super().setUp()
        shutil.copytree(self.original, self.folder, dirs_exist_ok=True)

    def write(self, name, data):
        (self.folder / name).write_bytes(data)

    def write_sigmf(self, data, facts, captures=(), encoding="utf-8"):
        """As `b`, the way another program would."""
        document = {"global": {"core:datatype": "cf32_le", "core:version": "1.0.0",
                               "core:sample_rate": 1_000_000, "core:num_channels": 2, **facts},
                    "captures": list(captures), "annotations": []}
        self.write("b.sigmf-meta",
                   json.dumps(document, indent=1).replace("\n", "\r\n").encode(encoding))
        self.write("b.sigmf-data", data)

    def receive(self, line, **how):
        result = self.summary(self.launch(f"{line} --output got --json", **how))
        return result, (self.folder / "got").read_bytes()

    def assert_receives(self, line, sent=SENT, **how):
        result, got = self.receive(line, **how)
        self.assertEqual((got, result["warnings"], result["has_ended"]), (sent, [], True))
        return result


class qa_own_recordings(RecordingTest):
    def test_the_metadata_describes_the_samples(self):
        facts = self.meta["global"]
        self.assertEqual(set(self.meta), {"global", "captures", "annotations"})
        self.assertEqual(
            [facts[f"core:{key}"] for key in ("datatype", "num_channels", "sample_rate")],
            ["cf32_le", 2, 1e6])
        self.assertEqual(facts["core:extensions"],
                         [{"name": "gsfim", "version": "1.0.0", "optional": True}])
        self.assertEqual([facts[f"gsfim:{key}"] for key in
                          ("format_version", "air_frame_version", "samples")],
                         [1, gsfim.air_frame_version, len(self.samples)])
        self.assertEqual(gsfim.link_config(**facts["gsfim:link"]),
                         gsfim.link_config("radio-2tx", subcarrier_spacing=1e6 / 512))
        self.assertEqual(self.meta["captures"], [{"core:sample_start": 0, "core:frequency": 915e6}])
        self.assertAlmostEqual(10 * np.log10(np.mean(abs(self.samples) ** 2)), -15, delta=1)

    def test_any_of_its_names_will_do(self):
        for name in ("a", "a.sigmf-meta", "a.sigmf-data"):
            self.assert_receives(f"rx --input {name}")

    def test_the_link_comes_from_the_metadata_unless_options_override_it(self):
        self.result("tx --users 1 --tx 6 --rx 2 --ns 2 --na 1 --order 16 --fec cc-3/4 "
                    "--input sent --output é.sigmf-meta")
        self.assertEqual(self.assert_receives("rx --input é")["config"]["rx_antennas"], 6)
        result, got = self.receive("rx --input a --rotation none")
        self.assertEqual((got, result["frames"]), (b"", 0))
        self.assertRegex(result["warnings"][0], "another link.*same --scenario")

    def test_a_rate_at_which_the_simulated_channel_would_outlast_the_prefix(self):
        self.result(f"{TX} --rate 30.72M --input sent --output fast")
        self.assert_receives("rx --input fast")

    def test_pipes_and_an_empty_input(self):
        self.assertEqual(self.gsfim(f"{TX} --input - --output p", input=SENT).returncode, 0)
        done = self.gsfim("rx --input p --output -")
        self.assertEqual(done.stdout, SENT)
        self.assertIn(b"All 10,001 bytes", done.stderr)
        self.result(f"{TX} --input /dev/null --output p")
        self.assert_receives("rx --input p", b"")

    def test_repeating_for_a_duration(self):
        station = self.result(f"{TX} --rate 1M --input sent --repeat --duration 1 --output r")
        self.assertTrue(1e6 < station["samples"] < 1.3e6, station["samples"])
        self.assert_receives("rx --input r", (SENT * 10)[:station["users"][0]["bytes"]])
        result, _ = self.receive("rx --input r --duration 0.25")
        self.assertEqual((result["samples"], result["warnings"]), (250_000, []))

    def test_ctrl_c_leaves_a_whole_recording_while_a_pipe_is_silent(self):
        station = self.launch(f"{TX} --input - --packet-size 100 --output p --json",
                              stdin=subprocess.PIPE)
        os.write(station.stdin.fileno(), SENT[:1050])
        self.await_file("p.sigmf-data", 1)
        station.send_signal(signal.SIGINT)
        station.wait(60)
        self.assertTrue(self.summary(station)["interrupted"])
        self.assert_receives("rx --input p", SENT[:1050])

    def test_a_truncated_one_gives_the_packets_before_the_cut(self):
        data = self.samples.tobytes()
        for line, name, size, least in [("rx --input a", "a.sigmf-data", len(data) // 2 + 3, 4000),
                                        ("rx --input a", "a.sigmf-data", 0, 0),
                                        (f"{RAW} --input raw", "raw", len(data) // 32 * 16, 4000)]:
            self.write(name, data[:size])
            result, got = self.receive(line)
            self.assertEqual(got, SENT[:len(got)])
            self.assertTrue(least <= len(got) <= 6000, len(got))
            self.assertIn("truncated", result["warnings"][0])

    def test_damage_is_reported_and_the_rest_keeps_its_place(self):
        damaged = self.samples.copy()
        damaged[60_000:62_000] = np.nan
        damaged[120_000:125_000] = random_complex(5000, 2)
        self.write("a.sigmf-data", damaged.tobytes())
        result, _ = self.receive("rx --input a")
        self.assertTrue(0 < result["missing_bytes"] <= 4000, result["missing"])
        self.assert_in_place("got", SENT, result)
        self.assertIn(f"{result['missing'][0][0]}-{result['missing'][0][1] - 1}",
                      result["warnings"][0])


class qa_other_recordings(RecordingTest):
    def test_sample_types_and_encodings(self):
        parts = self.samples.view("<f4")
        for datatype, data, encoding in [
                ("ci16_le", (parts * 32767).astype("<i2"), "utf-8-sig"),
                ("ci16_be", (parts * 32767).astype(">i2"), "utf-8"),
                ("cf64_be", parts.astype(">f8"), "utf-16"),
                ("cu8", (parts * 127 + 128).astype("u1"), "utf-8")]:
            with self.subTest(datatype):
                self.write_sigmf(data.tobytes(), {"core:datatype": datatype}, encoding=encoding)
                result = self.assert_receives(f"{RAW} --input b")
                self.assertAlmostEqual(result["level_dbfs"], -15, delta=1)

    def test_captures_with_headers_in_a_file_of_another_name(self):
        first, second = self.samples[:50_001].tobytes(), self.samples[50_001:].tobytes()
        self.write_sigmf(b"", {"core:dataset": "b.dat", "core:trailing_bytes": 5},
                         [{"core:sample_start": 0, "core:header_bytes": 3},
                          {"core:sample_start": 50_001, "core:header_bytes": 1001}])
        self.write("b.dat", b"abc" + first + bytes(1001) + second + b"tail.")
        self.assert_receives(f"{RAW} --input b.sigmf-meta")

    def test_raw_samples(self):
        self.write("raw", self.samples.tobytes())
        self.assert_receives(f"{RAW} --input raw")
        with subprocess.Popen(["cat", self.folder / "raw"], stdout=subprocess.PIPE) as cat:
            self.assert_receives(f"{RAW} --input -", stdin=cat.stdout)
        for antenna in (0, 1):
            self.write(f"raw{antenna}", self.samples[:, antenna].tobytes())
        self.assert_receives(f"{RAW} --input raw0 --input raw1")

    def test_a_wav_file_through_a_pipe(self):
        data = wav((self.samples.view("<f4") * 32767).astype("<i2").tobytes(),
                   wav_format(4, 16, 1_000_000), size=0)
        done = self.gsfim(f"{RAW} --input - --output -", input=data)
        self.assertEqual((done.returncode, done.stdout), (0, SENT))
        done = self.gsfim("rx --scenario radio-2tx --input - --output sent", input=data)
        self.assertEqual((done.returncode, (self.folder / "sent").read_bytes()), (2, SENT))
        self.assertRegex(done.stderr, rb"\Agsfim: standard input was sampled at 1MHz.*\n\Z")

    def test_noise_gets_a_hint(self):
        self.write("raw", random_complex(100_000, 2).tobytes())
        result, got = self.receive(f"{RAW} --input raw")
        self.assertEqual((got, result["samples"]), (b"", 100_000))
        self.assertRegex(result["warnings"][0], "no frame was found.*--scenario")


def packet(number, position, payload):
    """As docs/frame-format.md has it."""
    header = number.to_bytes(4, "big") + position.to_bytes(5, "big")
    parts = [header + len(payload).to_bytes(3, "big"), payload]
    return b"".join(part + zlib.crc32(part).to_bytes(4, "big") for part in parts if part)


class qa_far_positions(RecordingTest):
    """Intact packets that claim a few bytes to be missing, then 256 GiB, and then as much."""

    FAR = 1 << 38

    def setUp(self):
        super().setUp()
        stream = (packet(1, 3, b"near") + packet(2, self.FAR, b"far")
                  + packet(3, 2 * self.FAR, b""))
        graph, sink = gr.top_block(), blocks.vector_sink_c(2)
        graph.connect(byte_source(stream), gsfim.framer(gsfim.link_config("radio-2tx")), sink)
        graph.run()
        self.write("raw", signal_in(sink, 2).tobytes())

    def test_a_file_gets_holes(self):
        result = self.summary(self.launch(f"{RAW} --input raw --output got --json"))
        self.assertEqual(result["missing"], [[0, 3], [7, self.FAR], [self.FAR + 3, 2 * self.FAR]])
        facts = (self.folder / "got").stat()
        self.assertLess(facts.st_blocks * 512, 1 << 20)
        if result["omitted_bytes"]:
            self.skipTest("this disk has no sparse files")
        self.assertEqual(facts.st_size, 2 * self.FAR)
        with open(self.folder / "got", "rb") as file:
            file.seek(self.FAR - 1)
            self.assertEqual(file.read(5), b"\0far\0")

    def test_a_pipe_is_spared_the_zeros(self):
        process = self.launch(f"{RAW} --input raw --output -")
        self.assertEqual(process.stdout.read(100), b"\0\0\0nearfar")
        self.assertIn(f"{2 * self.FAR - 10:,} of the missing bytes are left out",
                      process.stderr.read().decode())
        self.assertEqual(process.wait(), 0)


class qa_faults(RecordingTest):
    def test_bad_metadata_gets_one_line(self):
        for facts, captures, words in [
                ({"core:datatype": "rf32_le"}, [], "must name complex samples"),
                ({"core:num_channels": "2"}, [], "core:num_channels must be a whole number"),
                ({"core:num_channels": 3}, [], "has 3 channels, and this link's users have 2"),
                ({"core:sample_rate": 2e6}, [], "Give --rate 2M"),
                ({"core:dataset": "../sent"}, [], "beside this one"),
                ({"gsfim:format_version": 2, "gsfim:link": 1}, [], "gsfim:format_version is 2"),
                ({"gsfim:air_frame_version": 99}, [], "gsfim:air_frame_version is 99"),
                ({"gsfim:link": {"users": "many"}}, [], "b.sigmf-meta: gsfim:link"),
                ({}, [{"core:sample_start": 9}, {"core:sample_start": 1}], "in the order")]:
            with self.subTest(words):
                self.write_sigmf(b"", facts, captures)
                self.assert_fails(f"{RAW} --input b", words)
        for text, words in [(b'{"global": {', "not JSON"), (b"[" * 100_000, "not JSON"),
                            (b"[]", "no 'global'")]:
            self.write("b.sigmf-meta", text)
            self.assert_fails("rx --input b", words)

    def test_bad_options_get_one_line_and_spare_the_files(self):
        self.write("lone.sigmf-data", b"")
        for line, words in [
                ("tx --scenario radio-4tx --output a", "a recording has no path"),
                (f"{TX} --output a --repeat", "--duration"),
                (f"{TX} --output a --gain 3", "--gain is for a radio"),
                (f"{TX} --output a --rate fast", "expected hertz"),
                (f"{TX} --output a --input sent --input sent", "once for each of the 1"),
                (f"{TX} --output a --input a.sigmf-data", "is also the input"),
                ("rx --input a --output a.sigmf-meta", "is also the input"),
                ("rx --input a --output sent --save-channels ./sent", "name the same file"),
                (f"{TX} --output a --seed -1", "--seed: expected 0 or more"),
                ("rx --input a --output sent --user 1", "user"),
                ("rx --input nothing --output sent", "nothing: No such file"),
                ("rx --input lone.sigmf-data", "no .sigmf-meta file")]:
            with self.subTest(line):
                self.assert_fails(line, words)
        for path in self.original.iterdir():
            self.assertEqual((self.folder / path.name).read_bytes(), path.read_bytes())

    def test_a_full_disk_or_a_closed_pipe_ends_the_program(self):
        (self.folder / "full.sigmf-data").symlink_to("/dev/full")
        self.assert_fails(f"{TX} --duration 1000 --output full", "full.sigmf-data: No space",
                          status=1)
        self.assert_fails("rx --input a --output /dev/full", "/dev/full: No space", status=1)
        with closed_pipe() as pipe:
            self.assert_ends_with(self.launch("rx --input a --output -", stdout=pipe),
                                  "standard output: Broken pipe", status=1)

    def test_memory_does_not_grow_with_the_recording(self):
        def peak_megabytes(line):
            process = self.launch(line, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(status, 0)
            return usage.ru_maxrss / 1000

        short, long = [[peak_megabytes(f"{TX} --duration {seconds} --output m"),
                        peak_megabytes("rx --input m")] for seconds in (0.05, 0.8)]
        self.assertGreater((self.folder / "m.sigmf-data").stat().st_size, 90e6)
        self.assertLess(max(np.subtract(long, short)), 15)


if __name__ == "__main__":
    gr_unittest.main()
