# SPDX-License-Identifier: GPL-3.0-or-later
"""The capacity, and the search behind figure 10."""

import argparse
import math

import numpy as np
from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli.goodput import draw_goodput
from gnuradio.gsfim.cli.studies.study import make_study

from support import ProgramTest, random_complex

SMALL = """preset: radio-2tx
channel: iid
symbols-per-frame: 2
snr: -2:8:6
curves: [{label: "BD, 2", nf: 1, naf: 1, na: 2}, {label: "BD, 1", nf: 1, naf: 1, ns: 1}]
"""


class qa_capacity(gr_unittest.TestCase):
    def test_it_is_the_textbooks_on_two_modes(self):
        channel = [[[0, 2j], [1, 0], [0, 0]]]  # the gains are 4 and 1
        snrs_db = 10 * np.log10([0.5, 2])
        np.testing.assert_allclose(gsfim.ergodic_capacity(channel, snrs_db),
                                   np.log2([2 * 1.25, 5 * 2]))
        # The level is 0.75, under the weak mode's floor, and then (2 + 1/4 + 1)/2.
        np.testing.assert_allclose(gsfim.ergodic_capacity(channel, snrs_db, water_filling=True),
                                   np.log2([3, 4 * 1.625 ** 2]))
        self.assertEqual(gsfim.ergodic_capacity(np.zeros((1, 2, 2)), [9], water_filling=True), [0])

    def test_it_is_an_independent_model_s_on_rayleigh_fading(self):
        np.testing.assert_allclose(gsfim.ergodic_capacity(random_complex(4000, 5, 5), [-2.4, 0.2]),
                                   [2.875, 4.3125], rtol=0.015)

    def test_bad_input_is_refused(self):
        for words, channel, snr_db in [("empty", np.ones((0, 1, 1)), 0), ("SNR", [[[1]]], math.nan),
                                       ("not finite", [[[math.inf]]], 0)]:
            self.assertRaisesRegex(ValueError, words, gsfim.ergodic_capacity, channel, [snr_db])


class qa_search(ProgramTest):
    def search(self, threads=1, resumes=False, deadline=math.inf):
        (self.folder / "small.yaml").write_text(SMALL)
        self.study = make_study(argparse.Namespace(scenario=str(self.folder / "small.yaml")))
        return draw_goodput(self.study, str(self.folder / "out"), step_db=2, frames=10,
                            threads=threads, resumes=resumes, deadline=deadline)

    def test_it_finds_the_best_rate_of_a_whole_grid(self):
        rows, snrs_db = self.search(), [-2, 0, 2, 4, 6]
        best = np.zeros(len(snrs_db))
        for curve in self.study.curves:
            for code in gsfim.channel_code.names()[1:]:
                rate = 8 * gsfim.frame_bytes(curve.scenario.config, code) / (2 * 288)
                for detector in ("iterative", "near-ml"):
                    table = gsfim.error_rate_simulator(curve.scenario.channel, detector,
                                                       code=code).run(0, 10, snrs_db)
                    lost = np.sum([[counts.packet_errors for counts in row] for row in table], 0)
                    best = np.maximum(best, rate * (lost <= 1))
        self.assertGreater(len(set(best)), 3)
        self.assertEqual([max([0] + [row["bits_per_subcarrier"] for row in rows
                                     if row["snr_db"] <= snr_db]) for snr_db in snrs_db],
                         best.tolist())

    def test_neither_threads_nor_an_interruption_change_it(self):
        whole = self.search()
        self.assertEqual(self.search(threads=3), whole)
        self.assertEqual([row["complete"] for row in self.search(deadline=0)], [False])
        self.assertEqual(len(self.search(resumes=True, deadline=0)), 2)
        self.assertEqual(self.search(resumes=True), whole)

    def test_paper_draws_it(self):
        done = self.gsfim("paper --figure 10 --max-seconds 0.01 --output-dir out")
        self.assertIn(b"Run it again", done.stdout)
        self.assertEqual((self.folder / "out/figure10.png").read_bytes()[:4], b"\x89PNG")


if __name__ == "__main__":
    gr_unittest.main()
