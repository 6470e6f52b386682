# SPDX-License-Identifier: GPL-3.0-or-later
"""gsfim ber, and the file that it keeps."""

import csv
import math
import subprocess
import time

from gnuradio import gr_unittest

from support import PROGRAM, ProgramTest

QUICK = "ber --scenario radio-4tx --detector ep --errors 50"


class qa_ber(ProgramTest):
    def rows(self):
        with open(self.folder / "out.csv", newline="") as file:
            return list(csv.DictReader(file))

    def test_bpsk_on_a_rayleigh_channel_follows_theory(self):
        result = self.result(
            "ber --users 1 --tx 1 --rx 1 --ns 1 --na 1 --nf 1 --naf 1 --order bpsk "
            "--channel iid --symbols-per-frame 1 --errors 4000 --snr -4,-2,10")
        self.assertEqual([point["snr_db"] for point in result["points"]], [-4, -2, 10])
        for point in result["points"]:
            snr = 10 ** (point["snr_db"] / 10)
            expected = point["subblocks"] * (1 - math.sqrt(snr / (1 + snr))) / 2
            self.assertAlmostEqual(point["subblock_errors"], expected,
                                   delta=4 * math.sqrt(expected))
            self.assertEqual(point["ber"], point["subblock_error_rate"])

    def test_the_limit_on_subblocks_is_exact(self):
        [point] = self.result("ber --snr inf --max-subblocks 5e3")["points"]
        self.assertEqual((point["snr_db"], point["subblocks"], point["ber"]),
                         ("inf", 5000, 0))

    def test_the_limit_ends_a_point_whose_frames_are_not_full(self):
        # Thirteen symbols of four bits hold six bytes, and those need only twelve.
        [point] = self.result(
            "ber --users 1 --tx 1 --rx 1 --ns 1 --na 1 --nf 16 --naf 1 --order 1 --snr 60 "
            "--data-subcarriers 16 --symbols-per-frame 13 --csi estimated --max-subblocks 130"
        )["points"]
        self.assertEqual((point["frames"], point["subblocks"], point["complete"]), (10, 120, True))

    def test_counts_do_not_depend_on_the_jobs_or_the_other_points(self):
        alone = self.result(f"{QUICK} --snr 14 --jobs 1")["points"]
        self.assertEqual(self.result(f"{QUICK} --snr 0:7:14 --jobs 3")["points"][2:], alone)

    def test_the_csv_and_the_plot_are_written(self):
        points = self.result(f"{QUICK} --snr 0,6,90 --max-subblocks 50000 "
                             "--output out.csv --plot out.png")["points"]
        self.assertEqual([float(row["ber"]) for row in self.rows()],
                         [point["ber"] for point in points])
        self.assertLessEqual({("format_version", "1"), ("users", "2"), ("seed", "1")},
                             set(self.rows()[0].items()))
        self.assertEqual((self.folder / "out.png").read_bytes()[:4], b"\x89PNG")

    def test_a_killed_sweep_resumes_to_the_same_counts(self):
        line = "ber --detector admm --snr 8,9 --errors 1e9 --max-subblocks 1.5e6"
        with subprocess.Popen([PROGRAM, *line.split(), "--jobs=1", "--output=out.csv"],
                              cwd=self.folder, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not (self.folder / "out.csv").exists():
                time.sleep(0.02)
            process.kill()
        self.assertGreater(int(self.rows()[0]["subblocks"]), 0)
        self.assertEqual(self.result(f"{line} --output out.csv"), self.result(line))

    def test_other_results_are_kept(self):
        self.result(f"{QUICK} --snr 4 --output out.csv")
        self.result(f"{QUICK} --snr 2 --output out.csv")
        before = self.rows()
        self.assertEqual([row["snr_db"] for row in before], ["2.0", "4.0"])
        self.result(f"{QUICK} --snr 2 --seed 2 --output out.csv")
        self.assertEqual((self.rows()[:2], self.rows()[2]["seed"]), (before, "2"))
        self.result(f"{QUICK} --snr 2 --seed 2 --output out.csv --overwrite")
        self.assertEqual([row["seed"] for row in self.rows()], ["2"])

        (self.folder / "notes.csv").write_text("mine\n")
        self.assert_fails("ber --output notes.csv", "not a sweep's results")

    def test_a_place_that_cannot_be_written_is_refused_before_the_work(self):
        self.assert_fails("ber --output missing/out.csv", "folder is missing")
        self.assert_fails("ber --plot out.doc", ".png")
        self.assert_fails("ber --snr 0:1e-9:10", "up to 1000 points")


if __name__ == "__main__":
    gr_unittest.main()
