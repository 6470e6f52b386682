# SPDX-License-Identifier: GPL-3.0-or-later
"""Sweeps with several curves, on threads and on ranks, and the paper's figures."""

import csv
import importlib.util
import json
import os
import shutil
import signal
import subprocess
import time
import unittest

from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli.complexity import table_flops

from support import PROGRAM, ProgramTest

QUICK = "ber --scenario radio-4tx --errors 50 --symbols-per-frame 2"
# Local ranks that talk through shared memory alone.
MPI_SETTINGS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                "OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1", "OMPI_MCA_osc": "sm",
                "OMPI_MCA_oob_tcp_if_include": "lo", "OMPI_MCA_plm": "isolated",
                "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
                "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1",
                # Open MPI 5 has a launcher of its own.
                "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}


def counts_of(points):
    return [(p["snr_db"], p["subblocks"], p["bit_errors"], p["ber_high"]) for p in points]


class qa_cli_studies(ProgramTest):
    def rows(self, name="out.csv"):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    def test_each_curve_of_a_sweep_is_what_it_would_be_alone(self):
        line = f"{QUICK} --snr 4,8 --detector EP,ml --sweep nf+naf=2+1,4+2 --output out.csv"
        result = self.result(line, "--plot", "out.png")
        self.assertEqual([curve["label"] for curve in result["curves"]],
                         ["EP, nf 2, naf 1", "EP, nf 4, naf 2", "ml, nf 2, naf 1",
                          "ml, nf 4, naf 2"])
        alone = self.result(f"{QUICK} --snr 4,8 --detector ml --nf 2 --naf 1")
        self.assertEqual(counts_of(result["points"][4:6]), counts_of(alone["points"]))
        self.assertEqual([row["subblock_size"] for row in self.rows()], list("22442244"))
        self.assertEqual(self.result(line), result)
        before = self.rows()
        self.result(line.replace("EP,ml", "ml"))
        self.assertEqual(self.rows(), before)

    def test_a_file_s_curves_and_sweep_yield_to_the_options(self):
        (self.folder / "s.yaml").write_text(
            "preset: radio-2tx\ntitle: $\\frac$\nsnr: 3\nmax-bits: 11e3\nsweep:\n  Angle: 0:45:90\n"
            "curves:\n  - {label: '=1+1 $\\x$', order: 2}\n  - {order: 16-QAM, snr: 9}\n")
        result = self.result("ber --scenario s.yaml --output out.csv --plot out.png")
        self.assertEqual([(c["config"]["order"], c["config"]["angle_deg"])
                          for c in result["curves"]],
                         [(2, 0), (2, 45), (2, 90), (16, 0), (16, 45), (16, 90)])
        self.assertEqual([row["curve"] for row in self.rows()[2:4]],
                         ["'=1+1 $\\x$, angle 90", "curve 2, angle 0"])
        [point] = self.result("ber --scenario s.yaml --angle 30 --order 4 --snr 5")["points"]
        self.assertEqual((point["snr_db"], point["bits"]), (5, 11_000))
        self.assert_fails("link --scenario s.yaml", "several curves")

    def test_mistakes_in_sweeps_get_one_line(self):
        for options, words in [("--sweep angel=1", "nearest is 'angle'"),
                               ("--sweep nf", "KEY=VALUE"), ("--sweep nf=", "1 to 256 values"),
                               ("--sweep nf+naf=4", "2 values joined"),
                               ("--sweep snr=1,2", "--snr"), ("--sweep nf=4,3", "nf 3: the crm"),
                               ("--sweep seed=1:1:20 --sweep angle=1:1:20", "has 400"),
                               ("--max-seconds 0", "above 0")]:
            self.assert_fails(f"ber {options}", words)
        for text, words in [("curves:\n  - nf: 4\n  - nf: 4\n    NF: 8\n", "line 4: 'NF' is"),
                            ("curves:\n  - lable: a\n", "nearest is 'label'"),
                            ("curves: 3\n", "a list of 1 to 256"),
                            ("sweep:\n  nf: [2]\n  nf+naf: [4+2]\n", "line 3")]:
            (self.folder / "s.yaml").write_text(text)
            self.assert_fails("ber --scenario s.yaml", words)

    def test_a_curve_ends_at_its_first_point_under_the_floor(self):
        points = self.result(f"{QUICK} --snr 0:4:40 --stop-below 1e-3")["points"]
        self.assertEqual([p["ber"] < 1e-3 for p in points], [False, False, False, True])

    def test_time_limits_and_ctrl_c_leave_what_resumes_to_the_same_counts(self):
        line = f"{QUICK} --snr 12,14 --errors 1e9 --max-subblocks 1e6 --detector admm,ep"
        stopped = self.result(f"{line} --output out.csv --max-seconds 0.01")["points"]
        self.assertTrue(all(0 < p["subblocks"] and not p["complete"] for p in stopped))
        before = self.rows()
        with subprocess.Popen([PROGRAM, *line.split(), "--jobs=1", "--output=out.csv"],
                              cwd=self.folder, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and self.rows() == before:
                time.sleep(0.02)
            process.send_signal(signal.SIGINT)
        self.assertEqual(self.result(f"{line} --output out.csv"), self.result(line))

    @unittest.skipUnless(shutil.which("mpirun") and importlib.util.find_spec("mpi4py"),
                         "this Python has no MPI")
    def test_ranks_count_what_threads_do(self):
        def on_ranks(ranks, line):
            return subprocess.run(["mpirun", "-n", str(ranks), PROGRAM, *line.split()],
                                  cwd=self.folder, capture_output=True, timeout=300,
                                  env=os.environ | MPI_SETTINGS)

        line = f"{QUICK} --snr 6,12 --detector ep,admm"
        expected = self.result(f"{line} --jobs 1")
        for ranks, more in [(2, "--jobs 2"), (3, "--output out.csv")]:
            done = on_ranks(ranks, f"{line} {more} --json")
            self.assertEqual(json.loads(done.stdout), expected, done.stderr)
        (self.folder / "notes.csv").write_text("mine\n")
        refused = on_ranks(2, f"{line} --output notes.csv")
        self.assertEqual((refused.returncode, refused.stderr.count(b"in the way")), (2, 1))

    def test_every_figure_is_a_scenario_that_runs(self):
        figures = self.result("paper --figure 3,7 --max-seconds 0.01 --output-dir out")["figures"]
        self.assertEqual([figure["figure"] for figure in figures], [3, 7])
        self.assertEqual((self.folder / "out/figure7.png").read_bytes()[:4], b"\x89PNG")
        self.assertEqual({(row["users"], row["tx_antennas"], row["rx_antennas"])
                          for row in self.rows("out/figure7.csv")},
                         {("2", "10", "4"), ("4", "20", "4"), ("8", "40", "4")})
        self.assertIn("angle:", (self.folder / "out/figure3.yaml").read_text())
        folder = os.path.join(os.path.dirname(gsfim.__file__), "figures")
        for number, least, most in [(4, 5.75, 5.75), (6, 11.75, 11.75), (8, 3, 3.32), (9, 4, 4.25)]:
            result = self.result("ber --max-subblocks 1 --snr 30 --scenario",
                                 f"{folder}/figure{number}.yaml")
            for curve in result["curves"]:
                rate = gsfim.link_config(**curve["config"]).bits_per_subcarrier
                self.assertTrue(least <= rate <= most, curve["label"])
        self.assert_fails("paper --figure 2", "from 3 to 9")

    def test_flops_are_table_iv_s(self):
        # By hand, with Nrx·Nf = Ns·Nf = 20, Na·Naf = 6 and 2^11 supports.
        base = gsfim.link_config()
        for settings, flops in [({"name": "ml"}, 1039 * 2 ** 23),
                                ({"name": "obmmse"}, 4840 + 2048 * 11_520),
                                ({"name": "admm"}, 71_580 + 30 * 4356 + 5706),
                                ({"name": "smmp", "children": 1}, 19_320 + 98 + 18_704)]:
            self.assertEqual(table_flops(base, gsfim.detector_settings(**settings).resolved(base)),
                             flops, settings)


if __name__ == "__main__":
    gr_unittest.main()
