# SPDX-License-Identifier: GPL-3.0-or-later
"""Files of results: edited, refined, added to, and in each format."""

import json
import math
import re
import shutil
from pathlib import Path
from unittest import mock

import scipy.io
from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli.studies.workers import Threads

from results_support import RELEASE, SMALL, ResultsTest

RUN = f"{SMALL} --snr 2.5,6 --output r.csv"


def counting_nothing():
    return mock.patch.object(Threads, "run", side_effect=AssertionError("it was counted again"))


def as_numbers(rows, spell):
    return [{name: spell(cell) if re.fullmatch(r"-?[\d.]+(e-\d+)?", cell) and cell != "0.1.0"
             else cell for name, cell in row.items()} for row in rows]


class qa_spreadsheets(ResultsTest):
    def test_every_spelling_is_taken_up_and_written_back_whole(self):
        line = f"{RUN} --angle 31.717474411461005 --user-powers 1.5,1 --seed 4321"
        self.points(line)
        rows, swap = self.rows(), str.maketrans(",.", ".,")
        grouped = as_numbers(rows, lambda cell: cell if "." in cell else f"{int(cell):,}")
        spellings = {
            "semicolons": ([{name: cell.replace(".", ",") for name, cell in row.items()}
                            for row in rows], {"delimiter": ";"}),
            "quoted decimal commas": (as_numbers(rows, lambda cell: cell.replace(".", ",")), {}),
            "tabs": (rows, {"delimiter": "\t", "encoding": "utf-16"}),
            "ten digits": (as_numbers(rows, lambda cell: f"{float(cell):.10G}"), {}),
            "thousands": (grouped, {"encoding": "utf-8-sig"}),
            "dots in thousands": ([{name: cell.translate(swap) for name, cell in row.items()}
                                   for row in grouped], {"delimiter": ";"}),
            "case and spaces": ([{f" {name.replace('_', ' ').title()}": f" {cell.upper()} "
                                  for name, cell in row.items()} for row in rows], {}),
            "any order": ([dict(reversed(row.items())) for row in reversed(rows)], {}),
            "R's blanks": ([{name: cell or "NA" * (name != "curve") for name, cell in row.items()}
                            for row in rows], {})}
        for name, (edited, how) in spellings.items():
            with self.subTest(name), counting_nothing():
                self.save(edited, **how)
                self.points(line)
                self.assertEqual(self.rows(), rows)

    def test_the_user_s_own_cells_outlast_refining(self):
        self.points(RUN)
        self.save([{"Note": f"007; {row['snr_db']}", **row, "curve": "'=Büro"}
                   for row in self.rows()])
        Path("r.csv").write_bytes(b"Chapter 3\n\n" + Path("r.csv").read_bytes() + b"Total,,8.5\n")
        self.points(f"{RUN} --snr 2.5,4 --errors 1000")
        title, rest = Path("r.csv").read_bytes().split(b"\r\n", 1)
        Path("r.csv").write_bytes(rest)
        self.assertEqual(title, b"Chapter 3")
        self.assertEqual([(row["Note"], row["curve"], row["snr_db"]) for row in self.rows()],
                         [("007; 2.5", "'=Büro", "2.5"), ("", "'=Büro", "4.0"),
                          ("007; 6.0", "'=Büro", "6.0"), ("Total", "", "8.5")])

    def test_joined_files_keep_every_row_and_go_on_from_the_longest(self):
        self.points(f"{SMALL} --snr 4 --errors 1e9 --max-subblocks 1000 --output a.csv")
        longer = self.points(f"{SMALL} --snr 4 --errors 1e9 --output b.csv")
        Path("r.csv").write_bytes(Path("a.csv").read_bytes() + Path("b.csv").read_bytes())
        with counting_nothing():
            self.assertEqual(self.points(f"{SMALL} --snr 4 --errors 1e9 --output r.csv"), longer)
        self.assertEqual([row["subblocks"] for row in self.rows()], ["1000", "3000"])

    def test_a_bad_cell_is_named_and_the_file_is_spared(self):
        self.points(RUN)
        rows = self.rows()
        for column, cell in [("bit_errors", "many"), ("snr_db", "02. Mai"), ("users", ""),
                             ("power_min", "perhaps"), ("frames", "2.5"), ("clusters", ""),
                             ("doppler_hz", "#REF!"), ("format_version", "2"),
                             ("subblock_errors", "99999")]:
            self.save([rows[0], rows[1] | {column: cell}])
            before = Path("r.csv").read_bytes()
            self.assert_refused(RUN, f"row 3, column {column}: ")
            self.assertEqual(Path("r.csv").read_bytes(), before)
        self.save([{name: cell for name, cell in row.items() if name != "seed"} for row in rows])
        self.assert_refused(RUN, "column seed")

    def test_rounded_counts_are_restored_or_counted_again(self):
        expected = self.points(RUN)
        rows = self.rows()
        self.edit(1, bits=f"{int(rows[1]['bits']):.1E}")
        with counting_nothing():
            self.assertEqual(self.points(RUN), expected)
        rounded = f"{int(rows[0]['bit_errors']):.1E}"
        self.edit(bit_errors=rounded)
        self.points(f"{RUN} --seed 2")
        self.assertEqual(self.rows()[0]["bit_errors"], rounded.lower())
        self.assertEqual(self.points(RUN, "row 2, column bit_errors"), expected)
        self.assertEqual(self.rows()[:2], rows)
        self.edit(bits=str(int(rows[0]["bits"]) + 10))
        self.assertEqual(self.points(RUN, "does not fit"), expected)

    def test_a_rounded_seed_is_never_taken_for_another(self):
        self.points(f"{RUN} --snr 6 --seed 123456789012")
        self.edit(seed="1.23457E+11")
        for seed in (123457000000, 123456789012):
            self.assertEqual(self.points(f"{RUN} --snr 6 --seed {seed}", "column seed"),
                             self.points(f"{SMALL} --snr 6 --seed {seed}"))
        self.assertEqual([row["seed"] for row in self.rows()],
                         ["1.23457e+11", "123457000000", "123456789012"])


class qa_later_runs(ResultsTest):
    def test_refining_ends_on_the_counts_of_a_fresh_run(self):
        # 3000 and 3010 fall inside the 27th frame, and 3100 inside the next.
        for link in ("", "--channel iid", "--fec cc", "--csi estimated --fec cc --detector ep"):
            for first, then in [("--errors 1e9", "--errors 1e9 --max-subblocks 3010"),
                                ("--errors 1e9", "--errors 1e9 --max-subblocks 3100"),
                                ("--errors 3", "--errors 45 --max-subblocks 9000")]:
                with self.subTest(link=link, then=then):
                    self.points(f"{RUN} {link} {first} --overwrite")
                    self.points(f"{RUN} {link} {then}")
                    self.points(f"{RUN} {link} {then} --output fresh.csv --overwrite")
                    self.assertEqual(self.rows(), self.rows("fresh.csv"))

    def test_refining_counts_only_the_cut_frame_and_the_new_ones(self):
        self.points(f"{RUN} --errors 1e9")
        with mock.patch.object(Threads, "run", autospec=True, side_effect=Threads.run) as run:
            self.points(f"{RUN} --errors 1e9 --max-subblocks 4000")
        self.assertEqual(min(call.args[2] for call in run.call_args_list), 26)

    def test_lower_limits_lose_nothing(self):
        self.points(f"{RUN} --errors 1e9")
        rows = self.rows()
        with counting_nothing():
            self.points(f"{RUN} --errors 5 --max-subblocks 500")
        self.assertEqual(self.rows(), rows)

    def test_other_settings_add_curves(self):
        self.points(f"{RUN} --detector ep --angle 31.7")
        for more in ("--detector ml --angle 31.7", "--detector ep --angle 31.717", "--fec cc"):
            before = self.rows()
            self.assertEqual(self.points(f"{RUN} {more}"),
                             self.points(f"{SMALL} --snr 2.5,6 {more}"))
            self.assertEqual(self.rows()[:-2], before)

    def test_rows_without_a_code_do_not_choose_the_decoder_s_detector(self):
        self.points(RUN)
        self.assertEqual(self.points(f"{RUN} --fec cc")[0]["detector"], "iterative")

    def test_curves_that_differ_in_their_limits_alone_keep_their_rows(self):
        line = f"{SMALL} --snr 6 --errors 1e9 --sweep max-subblocks=2000,500 --output r.csv"
        expected = self.points(line)
        with counting_nothing():
            self.assertEqual(self.points(line), expected)

    def test_what_an_old_file_did_not_count_is_blank_or_counted_whole(self):
        line = "ber --scenario radio-2tx --fec cc --snr 5 --detector near-ml --errors"
        fresh = self.points(f"{line} 6")[0]
        for errors in (5, 6):  # done, and over half done
            shutil.copy(RELEASE / "coded.csv", "r.csv")
            [point] = self.points(f"{line} {errors} --output r.csv")
            self.assertEqual((point["decoded_ber"], self.rows()[0]["decoded_bits"]), (None, ""))
        self.assertEqual((point["frames"], point["goodput"]), (fresh["frames"], fresh["goodput"]))
        self.assertEqual(self.points(f"{line} 13 --output r.csv"), self.points(f"{line} 13"))


class qa_formats(ResultsTest):
    def test_json_and_mat_are_written_and_taken_up(self):
        line = f"{SMALL} --snr 4,inf --seed {2**63 + 1} --antenna-table 1;0 --errors 1e9"
        expected = self.points(line)
        for name in ("r.json", "r.MAT", "r.tsv"):
            self.points(f"{line} --max-subblocks 1000 --output {name}")
            self.points(f"{line} --detector ml --output {name}")
            self.assertEqual(self.points(f"{line} --output {name}"), expected)
            with counting_nothing():
                self.points(f"{line} --output {name}")
        saved, points = scipy.io.loadmat("r.MAT"), json.loads(Path("r.json").read_text())["points"]
        self.assertEqual([point["detector"] for point in points], ["near-ml"] * 2 + ["ml"] * 2)
        self.assertEqual(saved["ber"][:, 0].tolist(), [point["ber"] for point in points])
        self.assertEqual((saved["ber"][0, 0], saved["seed"][0, 0], saved["detector"][2, 0][0]),
                         (expected[0]["ber"], 2**63 + 1, "ml"))

    def test_the_printed_document_is_taken_up_too(self):
        line = f"{SMALL} --snr 4 --detector ep,admm"
        printed = self.document(line)
        Path("r.json").write_text(json.dumps(printed))
        with counting_nothing():
            self.assertEqual(self.document(f"{line} --output r.json"), printed)

    def test_a_mat_file_keeps_own_columns_and_is_spared_with_other_variables(self):
        line = f"{SMALL} --snr 2,4 --output r.mat"
        self.points(line)
        saved = {name: array for name, array in scipy.io.loadmat("r.mat").items() if name[0] != "_"}
        scipy.io.savemat("r.mat", saved | {"mine": [0.5, 7]})
        self.points(line)
        self.assertEqual(scipy.io.loadmat("r.mat")["mine"].tolist(), [[0.5], [7]])
        scipy.io.savemat("r.mat", saved | {"mine": {"a": 1}})
        self.assert_refused(line, "would be lost")

    def test_other_formats_are_refused_before_the_work(self):
        for name in ("r.xlsx", "r.npz", "r.h5", "r.csv.gz", "r.png"):
            with counting_nothing():
                self.assert_refused(f"{SMALL} --output {name}", ".csv, .json or .mat")
            self.assertFalse(Path(name).exists())


class qa_ebn0_and_goodput(ResultsTest):
    def test_uncoded_qpsk_has_bpsk_s_ber_at_the_same_ebn0(self):
        points = self.points("ber --users 1 --tx 1 --rx 1 --ns 1 --na 1 --nf 1 --naf 1 --ebn0 5 "
                             "--channel iid --symbols-per-frame 1 --errors 4000 --sweep order=2,4")
        theory = (1 - (1 + 10 ** -0.5) ** -0.5) / 2
        for point, snr_db in zip(points, (5, 8.0103), strict=True):
            self.assertAlmostEqual(point["snr_db"], snr_db, 4)
            self.assertEqual((point["ebn0_db"], point["decoded_ber"]), (5, point["ber"]))
            self.assertAlmostEqual(point["ber"] / theory, 1, delta=4 * math.sqrt(2 / 4000))

    def test_the_code_s_rate_counts_everywhere(self):
        expected = 10 - 10 * math.log10(11 / 4 * 3 / 4)
        channel = gsfim.simulated_channel(gsfim.link_config("radio-2tx"))
        for found in (self.points(f"{SMALL} --snr 10 --fec cc-3/4")[0],
                      self.result("link --scenario radio-2tx --snr 10 --fec cc-3/4 --frames 1"),
                      gsfim.error_rates(channel, [10], code="cc-3/4", max_subblocks=1)[0]):
            self.assertAlmostEqual(found["ebn0_db"], expected, 5)

    def test_only_one_of_them_is_given_and_an_option_overrides_the_file(self):
        self.assert_refused(f"{SMALL} --snr 4 --ebn0 4", "Give one of them")
        self.assert_refused(f"{SMALL} --ebn0 4 --adapt --csi estimated", "Give --snr")
        Path("s.yaml").write_text("preset: radio-2tx\nebn0: [1]\nmax-subblocks: 10\n")
        self.assertEqual(self.points("ber --scenario s.yaml")[0]["ebn0_db"], 1)
        self.assertEqual(self.points("ber --scenario s.yaml --snr 1")[0]["snr_db"], 1)

    def test_an_ebn0_s_point_is_found_with_two_decimals_of_its_snr(self):
        self.points(f"{SMALL} --ebn0 1 --output r.csv")
        self.edit(snr_db="5.39")
        with counting_nothing():
            self.points(f"{SMALL} --ebn0 1 --output r.csv")

    def test_goodput_is_what_was_delivered(self):
        # A user's frame: 14 symbols of 16 subcarriers, each symbol 576 samples at 7.68 MHz.
        for link in ("--snr 14", "--fec cc --snr 3", "--fec cc --csi estimated --snr 8"):
            [point] = self.points(f"{SMALL} {link}")
            bits = 8 * point["delivered_bytes"] / point["packets"]
            self.assertTrue(0 < point["packet_errors"] < point["packets"], link)
            self.assertAlmostEqual(point["goodput"], bits / (14 * 16))
            symbols = bits / point["goodput_bit_rate"] / 75e-6
            self.assertTrue(symbols > 18 if "csi" in link else math.isclose(symbols, 14), symbols)
            self.assertTrue(point["decoded_ber_low"] < point["decoded_ber"]
                            < point["decoded_ber_high"])


if __name__ == "__main__":
    gr_unittest.main()
