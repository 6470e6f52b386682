# SPDX-License-Identifier: GPL-3.0-or-later
"""gsfim info, link and bench, as a user runs them."""

import os
import subprocess

from gnuradio import gr_unittest

from support import PROGRAM, ProgramTest, random_bytes


class qa_info(ProgramTest):
    def test_bit_counts_are_the_papers(self):
        for options, bits in [("", 23), ("--order 64", 47), ("--order 64-QAM --ns 4", 44)]:
            self.assertEqual(self.result(f"info {options}")["bits_per_subblock"], bits)
        self.assertEqual(self.result("info --scenario wide")["bits_per_subcarrier"], 3)
        self.assertIn(b"23, of which 11", self.gsfim("info").stdout)

    def test_a_simd_target_can_be_forced(self):
        last = self.result("info")["simd_targets"][-1]
        self.assertEqual(self.result("info --simd", last)["simd_target"], last)
        done = self.gsfim("info", env={**os.environ, "GSFIM_SIMD": last})
        self.assertIn(last.encode(), done.stdout)

    def test_bad_options_get_one_line_and_status_2(self):
        for line, words in [
                ("info --na 6", "6 active antennas"),
                ("link --tx 16", "at least 20 transmit antennas"),
                ("link --nf 3", "vandermonde"),
                ("ber --order 12", "order 12"),
                ("info --data-subcarriers 290", "such as 288"),
                ("info --nf 16 --naf 8 --detector obmmse", "can enumerate 2^18"),
                ("info --nf 16 --naf 12 --detector smmp --children 200 --ns 4 --na 3", "room"),
                ("ber --symbols-per-frame 4096 --data-subcarriers 512", "whole frame"),
                ("ber --separate", "Set the rotation to none"),
                ("info --users 99999999999", "too large"),
                ("info --users two", "expected a number"),
                ("info --scenario bsae", "neither a file nor a preset"),
                ("link --snr nan", "expected a number"),
                ("link --snr 1,2", "one SNR"),
                ("link --seed -1", "seed"),
                ("link --input missing.jpg", "missing.jpg: No such file"),
                ("link --input .", "Is a directory"),
                ("bench --only nothing", "admm-plain"),
                ("info --simd mmx", "no SIMD target"),
                ("info --colour", "unrecognized"),
                ("", "required")]:
            with self.subTest(line):
                self.assert_fails(line, words)
        self.assert_fails("info --detector", r"a\nb", "a\nb")


class qa_link(ProgramTest):
    def outputs(self):
        return [path.read_bytes() for path in sorted((self.folder / "out").iterdir())]

    def test_every_user_gets_the_file(self):
        for size, detector in [(0, "admm"), (1, "admm"), (100_003, "admm"),
                               (1001, "obmmse"), (2898, "near-ml")]:
            data = random_bytes(size)
            (self.folder / "in").write_bytes(data)
            result = self.result("link --input in --output-dir out --snr 30 --detector",
                                 detector)
            self.assertEqual(self.outputs(), [data] * 4)
            self.assertEqual([(u["bits"], u["bit_errors"], u["ber"])
                              for u in result["users"]], [(8 * size, 0, 0)] * 4)

    def test_the_input_may_be_a_pipe(self):
        data = random_bytes(70_000)
        done = self.gsfim("link --input /dev/stdin --output-dir out", input=data)
        self.assertRegex(done.stdout, rb"3 +560,000 +0 +0 ")
        self.assertEqual(self.outputs(), [data] * 4)

    def test_random_bits_follow_the_seed(self):
        runs = []
        for seed in (5, 5, 6):
            result = self.result(f"link --frames 3 --snr 4 --seed {seed} --output-dir out")
            runs.append((self.outputs(), [u["bit_errors"] for u in result["users"]]))
        self.assertEqual(runs[0], runs[1])
        self.assertNotEqual(runs[0], runs[2])
        self.assertGreater(min(runs[0][1]), 0)
        self.assertGreater(result["mbit_per_s"], 0)

    def test_memory_does_not_grow_with_the_file(self):
        def peak_kilobytes(size):
            (self.folder / "in").write_bytes(random_bytes(size))
            process = subprocess.Popen(
                [PROGRAM, *"link --input in --output-dir out --detector ep".split()],
                cwd=self.folder, stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = status
            self.assertEqual(os.path.getsize(self.folder / "out/user3.bin"), size)
            return usage.ru_maxrss

        # Keeping even one copy of the data would add 8,000.
        self.assertLess(peak_kilobytes(10_000_000) - peak_kilobytes(2_000_000), 4000)

    def test_the_input_is_never_overwritten(self):
        (self.folder / "user2.bin").write_bytes(b"precious")
        self.assert_fails("link --input user2.bin --output-dir .", "also the input")
        self.assert_fails("link --output-dir user2.bin", "cannot write")
        self.assertEqual(os.listdir(self.folder), ["user2.bin"])
        self.assertEqual((self.folder / "user2.bin").read_bytes(), b"precious")

    def test_a_full_disk_is_reported(self):
        (self.folder / "user1.bin").symlink_to("/dev/full")
        self.assert_fails("link --output-dir .", "user1.bin: No space left", status=1)


class qa_bench(ProgramTest):
    def test_a_case_comes_with_its_baseline_on_the_same_bits(self):
        plain, fast = self.result("bench --scenario radio-2tx --only smmp")["results"]
        self.assertEqual((plain["name"], fast["name"]), ("smmp-plain", "smmp"))
        self.assertAlmostEqual(fast["speedup"],
                               plain["us_per_subblock"] / fast["us_per_subblock"])
        self.assertAlmostEqual(fast["ber"], plain["ber"], delta=0.02 * plain["ber"])

    def test_exact_ml_agrees_with_itpp(self):
        results = self.result("bench --only ml-4x4")["results"]
        if len(results) == 1:
            self.skipTest("built without IT++")
        self.assertGreater(results[0]["ber"], 0)
        self.assertEqual(results[0]["ber"], results[1]["ber"])


if __name__ == "__main__":
    gr_unittest.main()
