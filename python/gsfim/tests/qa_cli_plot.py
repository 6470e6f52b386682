# SPDX-License-Identifier: GPL-3.0-or-later
"""What gsfim plot and ber --plot draw."""

import json
import re
from pathlib import Path
from unittest import mock

from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli import plots
from gnuradio.gsfim.cli.charts import plot_rows
from gnuradio.gsfim.cli.tables import write_table

from results_support import RELEASE, SMALL, ResultsTest

CONFIG = gsfim.link_config("radio-4tx", data_subcarriers=16).as_dict()
THEORY = [{"snr_db": snr_db, "ebn0_db": snr_db - 4.39, "union_bound": bound,
           "mutual_information": bits, "bitwise_mutual_information": bits - 1, "capacity": None}
          for snr_db, bound, bits in [(0.0, 3.0, 5.0), (4.0, None, 7.0), (8.0, 0.1, 9.0)]]


class qa_plot(ResultsTest):
    def setUp(self):
        super().setUp()
        # Rendering takes most of the time, so only the tests of the files do it.
        self.saving = mock.patch.object(plots, "save")
        self.saved = self.saving.start()
        self.addCleanup(mock.patch.stopall)

    def panels(self):
        """Of the last figure, by their y labels: the lines that join points."""
        return {axes.get_ylabel(): [line for line in axes.lines if len(line.get_xdata())
                                    and line.get_marker() not in ("_", "v")]
                for axes in self.saved.call_args.args[0].figure.axes}

    def lines(self, words, warning=None):
        return self.document(f"plot {words}", warning)["lines"]

    def test_bit_and_packet_error_rates_have_axes_of_their_own(self):
        for curves, count in [("--sweep fec=none,cc", 2), ("--fec cc", 1)]:
            points = self.points(f"{SMALL} --snr 0 {curves} --plot p.png --output r.csv "
                                 "--overwrite")
            for _ in ("ber", "plot"):
                found = {label: [line.get_ydata()[0] for line in lines]
                         for label, lines in self.panels().items()}
                self.assertEqual(found, {
                    "BER after decoding": [points[0]["ber"], points[-1]["decoded_ber"]][-count:],
                    "packet error rate": [point["packet_error_rate"] for point in points]})
                self.lines("r.csv")

    def test_files_merge_into_curves_that_are_named_by_their_differences(self):
        first = self.points(f"{SMALL} --snr 0,4 --detector ep,admm --output a.csv")
        self.points(f"{SMALL} --snr 4,8 --detector ep --max-subblocks 200 --output b.mat")
        printed = self.document(f"{SMALL} --snr 0 --detector ep --order 2")
        Path("c.json").write_text(json.dumps(printed))
        lines = self.lines("b.mat a.csv c.json")
        self.assertEqual([(line["label"], line["x"]) for line in lines],
                         [("ep, order 4", [0, 4, 8]), ("admm, order 4", [0, 4]),
                          ("ep, order 2", [0])])
        self.assertEqual(lines[0]["y"][:2], [point["ber"] for point in first[:2]])

    def test_own_labels_are_kept_and_grow_only_where_they_clash(self):
        self.points(f"{SMALL} --snr 0,4 --sweep seed=1,2,3 --output r.csv")
        for place, label in [(0, "Lab"), (2, "Lab"), (4, "Roof $")]:
            self.edit(place, curve=label)
        self.assertEqual([(line["label"], line["x"]) for line in self.lines("r.csv")],
                         [("Lab, seed 1", [0, 4]), ("Lab, seed 2", [0, 4]), ("Roof $", [0, 4])])

    def test_the_axes_and_the_measures_are_chosen(self):
        points = self.points(f"{SMALL} --ebn0 2,20 --detector admm --sweep order=2,16 "
                             "--output r.csv")
        lines = self.lines("r.csv --x order --y goodput-bit-rate")
        self.assertEqual([(line["label"], line["x"]) for line in lines],
                         [("Eb/N0 2 dB", [2, 16]), ("Eb/N0 20 dB", [2, 16])])
        self.assertAlmostEqual(lines[1]["y"][0], points[1]["goodput_bit_rate"] / 1e6)
        lines = self.lines("r.csv --x Eb/N0 --y index_ber,per,symbol_ber")
        self.assertEqual({tuple(line["x"]) for line in lines}, {(2, 20)})
        self.assertEqual(list(self.panels()), ["bit error rate", "packet error rate"])
        self.assert_refused("plot r.csv --y bre", "nearest is 'ber'")
        self.assert_refused("plot r.csv --x rotation", "no row")
        self.assert_refused("plot r.csv --y capacity", "no capacity")
        self.assert_refused("plot missing.csv", "missing.csv")

    def test_with_one_snr_the_axis_is_the_swept_setting(self):
        self.points(f"{SMALL} --snr 4 --sweep angle=0:20:40 --output r.csv --plot p.png")
        self.assertEqual(list(self.panels()["bit error rate"][0].get_xdata()), [0, 20, 40])
        self.assertEqual([line["x"] for line in self.lines("r.csv")], [[0, 20, 40]])

    def test_a_detector_s_default_is_a_value_like_any_other(self):
        self.points(f"{SMALL} --snr 4 --detector ep --sweep iterations=2,16 --output r.csv")
        self.assertEqual([line["x"] for line in self.lines("r.csv")], [[2, 16]])
        self.points(f"{SMALL} --snr 4 --detector admm --output r.csv")
        self.assertEqual([line["label"] for line in self.lines("r.csv --x snr")],
                         ["ep, iterations 2", "ep, iterations 16", "admm"])

    def test_theory_is_drawn_without_markers_and_its_rates_apart(self):
        self.points(f"{SMALL} --snr 0,8 --channel iid --output r.csv")
        settings = {"channel": "iid", "seed": 1}
        rows = [{"curve": "", **point, **settings, **CONFIG, "format_version": 1}
                for point in THEORY]
        write_table("t.csv", rows, "theory")
        write_table("t.mat", rows, "theory")
        write_table("t.json", THEORY, "theory", {"config": CONFIG, **settings})
        for name in ("t.csv", "t.mat", "t.json"):
            lines = self.lines(f"r.csv {name}")
            self.assertEqual([(line["label"], line["y"]) for line in lines[1:]],
                             [("union bound", [3, 0.1]), ("mutual information", [5, 7, 9]),
                              ("bit-wise mutual information", [4, 6, 8])])
            self.assertEqual([[line.get_marker() for line in lines]
                              for lines in self.panels().values()], [["o", ""], ["", ""]])
        plot_rows("p.png", rows)
        self.assertEqual(list(self.panels()), ["bit error rate", "bits a subblock"])

    def test_released_results_get_an_ebn0_but_no_decoded_ber(self):
        lines = self.lines(f"{RELEASE}/uncoded.csv {RELEASE}/coded.csv --x ebn0",
                           "decoded_ber is blank")
        self.assertEqual([line["measure"] for line in lines],
                         ["decoded_ber"] * 2 + ["packet_error_rate"] * 3)
        self.assertAlmostEqual(lines[0]["x"][0], 2 - 7.5967, 4)

    def test_a_sheet_that_was_cut_down_is_drawn(self):
        Path("r.csv").write_text("Curve;SNR dB;BER\nmine;0;12,5%\nmine;2,5;1E-03\n")
        self.assertEqual([(line["label"], line["x"], line["y"]) for line in self.lines("r.csv")],
                         [("mine", [0, 2.5], [0.125, 0.001])])

    def test_pdf_and_eps_fit_a_column_and_have_no_type_3_font(self):
        self.saving.stop()
        self.points(f"{SMALL} --snr 0,4 --detector ep,ml --output r.csv --plot p.pdf")
        self.lines("r.csv --output p.eps")
        pdf, eps = Path("p.pdf").read_bytes(), Path("p.eps").read_bytes()
        self.assertRegex(pdf, rb"/MediaBox \[ 0 0 252 ")
        self.assertEqual((b"/FontFile2" in pdf, b"/Type3" in pdf), (True, False))
        left, _, right, _ = map(float, re.search(rb"%%BoundingBox: (.*)", eps)[1].split())
        self.assertEqual((right - left, set(re.findall(rb"/FontType (\d+)", eps))), (252, {b"42"}))


if __name__ == "__main__":
    gr_unittest.main()
