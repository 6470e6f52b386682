# SPDX-License-Identifier: GPL-3.0-or-later
"""The textbook's presets, channels and detectors, and theory, against values from outside.

The curves are IMToolkit's (github.com/ishikawalab/imtoolkit), read off its plots to about 3%.
The SNRs at which rates become achievable are an independent model's, good to about 0.15 dB.
"""

import itertools
import math
import warnings

import numpy as np
from gnuradio import gr_unittest, gsfim

from support import ProgramTest, random_complex


def q(x):
    return math.erfc(x / math.sqrt(2)) / 2


def diversity_ber(snr, branches):
    """Of BPSK with maximal-ratio combining on Rayleigh fading, at this mean SNR a branch."""
    mu = math.sqrt(snr / (1 + snr))
    return ((1 - mu) / 2) ** branches * sum(
        math.comb(branches - 1 + k, k) * ((1 + mu) / 2) ** k for k in range(branches))


def channel(preset, profile="rayleigh", **changes):
    return gsfim.simulated_channel(gsfim.link_config(preset, **changes), profile)


def theory(link, snrs_db, subblocks=1):
    return gsfim.theory(link, snrs_db, subblocks=subblocks, warn=lambda reason: None)


class qa_presets(gr_unittest.TestCase):
    def assert_ber(self, link, snr_db, expected, detector="ml", slack=0.0):
        """Within the 95% interval made twice as wide, which is about four deviations."""
        [point] = gsfim.error_rates(link, [snr_db], detector, errors=2000, jobs=1)
        self.assertLess(point["ber_high"] - point["ber_low"], 0.15 * expected)
        self.assertAlmostEqual(point["ber"], expected,
                               delta=point["ber_high"] - point["ber_low"] + slack * expected)

    def test_awgn_gives_the_q_function(self):
        self.assert_ber(channel("ofdm", "awgn", order=2), 3, q(math.sqrt(2 * 10 ** 0.3)))
        self.assert_ber(channel("ofdm", "awgn", rx_antennas=2), 3, q(math.sqrt(2 * 10 ** 0.3)))
        self.assert_ber(channel("vblast", "awgn"), 10, q(math.sqrt(10 / 4)), "zf")

    def test_rayleigh_gives_the_closed_forms(self):
        self.assert_ber(channel("ofdm", order=2), 10, diversity_ber(10, 1))
        self.assert_ber(channel("ofdm", rx_antennas=2), 10, diversity_ber(10 / 2, 2), "mmse")
        self.assert_ber(channel("ssk", tx_antennas=2, rx_antennas=2), 6,
                        diversity_ber(10 ** 0.6 / 2, 2))

    def test_zero_forcing_has_the_diversity_of_the_spare_antennas(self):
        for tx, rx in ((2, 2), (2, 4), (3, 4)):
            link = channel("vblast", tx_antennas=tx, rx_antennas=rx)
            self.assert_ber(link, 6, diversity_ber(10 ** 0.6 / tx / 2, rx - tx + 1), "zf")

    def test_the_curves_are_those_of_imtoolkit(self):
        for snr_db, ber in ((0, 0.15096), (4, 0.037591), (8, 0.0036352)):
            self.assert_ber(channel("sm"), snr_db, ber, slack=0.03)
        for snr_db, ber in ((3.98, 0.066064), (8.98, 0.015281)):
            self.assert_ber(channel("ofdm-im", active_subcarriers=1), snr_db, ber, slack=0.03)

    def test_mmse_slices_the_unbiased_estimate(self):
        config = gsfim.link_config("vblast", order=16)
        h, y = random_complex(288, 4, 4), 2 * random_complex(288, 4, seed=2)
        adjoint = h.conj().transpose(0, 2, 1)
        equaliser = np.linalg.solve(adjoint @ h + 0.3 * np.eye(4), adjoint)
        estimates = (equaliser @ y[..., None])[..., 0] / np.einsum("kij,kji->ki", equaliser, h)
        labels = np.array(list(itertools.product((0, 1), repeat=4)), np.uint8)
        points = gsfim.map_bits(gsfim.link_config("ofdm", order=16), labels.ravel())[:, 0]
        detector = gsfim.detector(config, "mmse")
        detector.set_channel(h, 0.3)
        np.testing.assert_array_equal(
            detector.detect(y), labels[abs(estimates[..., None] - points).argmin(-1)].ravel())

    def test_rayleigh_is_new_for_each_ofdm_symbol(self):
        """On one subcarrier, a code has nothing to work with unless the fading changes."""
        def loss(profile):
            link = channel("ofdm", profile, data_subcarriers=1, symbols_per_frame=256)
            [point] = gsfim.error_rates(link, [10], code="cc", max_subblocks=256 * 300, jobs=1)
            return point["packet_error_rate"]

        # A frame that holds its fade is lost under 3 dB: 1 - exp(-0.2) of them are.
        self.assertGreater(loss("iid"), 0.1)
        self.assertLess(loss("rayleigh"), 0.02)

    def test_sizes_that_were_equal_stay_equal(self):
        for preset, changes, sizes in (
                ("sm", dict(tx_antennas=8), (8, 8, 1)),
                ("gsm", dict(virtual_antennas=6), (6, 6, 2)),
                ("vblast", dict(tx_antennas=2), (2, 2, 2)), ("ofdm", dict(users=3), (3, 1, 1)),
                ("vblast", dict(tx_antennas=8, active_antennas=4), (8, 8, 4)),
                ("sm", dict(tx_antennas=8, precoder="bd"), (8, 4, 1))):
            c = gsfim.link_config(preset, **changes)
            self.assertEqual((c.tx_antennas, c.virtual_antennas, c.active_antennas), sizes)

    def test_what_cannot_be_is_refused(self):
        sm = gsfim.link_config("sm")
        for words, make in (
                ("need 8; got 4", lambda: channel("sm", tx_antennas=4, virtual_antennas=8)),
                ("there are 2 for 4", lambda: channel("sm", "awgn", rx_antennas=2)),
                ("fewer symbols", lambda: channel("base", symbols_per_frame=1000)),
                ("zero forcing", lambda: gsfim.detector(gsfim.link_config("wide"), "zf")),
                ("Doppler", lambda: gsfim.simulated_channel(sm, "awgn", doppler_hz=5)),
                ("Doppler", lambda: gsfim.simulated_channel(sm, "rayleigh", doppler_hz=5))):
            self.assertRaisesRegex(ValueError, words, make)


class qa_theory(ProgramTest):
    def test_the_bound_of_two_codewords_is_their_ber(self):
        for rx, snr_db in itertools.product((1, 4), (-5, 10, 40)):
            [point] = theory(channel("ofdm", order=2, rx_antennas=rx), [snr_db])
            exact = diversity_ber(10 ** (snr_db / 10), rx)
            self.assertAlmostEqual(point["union_bound"] / exact, 1, 4)

    def test_the_bound_of_ssk_is_half_its_antennas_times_a_pair_error(self):
        [point] = theory(channel("ssk", tx_antennas=8), [12])
        self.assertAlmostEqual(point["union_bound"] / diversity_ber(10 ** 1.2 / 2, 4), 4, 3)

    def test_the_bound_meets_imtoolkits_curves_at_high_snr(self):
        for link, snr_db, ber in ((channel("sm"), 14, 3.2202e-5),
                                  (channel("ofdm-im", active_subcarriers=1), 33.98, 2.485e-5)):
            # With one branch, QPSK's diagonal neighbours keep the bound about 1.5 times too high.
            most = 1.2 if link.config.rx_antennas > 1 else 1.6
            self.assertTrue(0.97 < theory(link, [snr_db])[0]["union_bound"] / ber < most)

    def test_a_sampled_bound_agrees_with_the_closed_sum(self):
        """For V-BLAST with BPSK, C(n, k) codewords differ in k bits, at a distance of 4k."""
        link = channel("vblast", tx_antennas=12, order=2)
        exact = sum(math.comb(12, k) * k / 12 * diversity_ber(k * 100 / 12, 4) for k in range(13))
        self.assertAlmostEqual(theory(link, [20])[0]["union_bound"] / exact, 1, 3)

    def test_the_bound_holds_through_block_diagonalization_and_the_rotation(self):
        link = channel("radio-4tx", tx_antennas=6, subblock_size=2, active_subcarriers=1)
        [point] = gsfim.error_rates(link, [7], "ml", errors=1000, jobs=1)
        self.assertTrue(point["ber_low"] < theory(link, [7])[0]["union_bound"] < 1.8 * point["ber"])

    def test_the_rates_of_bpsk_and_of_a_gaussian_input(self):
        nodes, weights = np.polynomial.hermite.hermgauss(60)
        bpsk = 1 - weights @ np.log2(1 + np.exp(-4 - 4 * nodes)) / math.sqrt(math.pi)
        [point] = theory(channel("ofdm", "awgn", order=2), [0], 8000)
        self.assertAlmostEqual(point["capacity"], 1, 3)
        for name in ("mutual_information", "bitwise_mutual_information"):
            self.assertAlmostEqual(point[name], bpsk, delta=4 * point[f"{name}_error"])
        gains, weights = np.polynomial.laguerre.laggauss(100)
        [point] = theory(channel("ofdm"), [5], 20000)
        self.assertAlmostEqual(point["capacity"], weights @ np.log2(1 + 10 ** 0.5 * gains),
                               delta=4 * point["capacity_error"])

    def test_the_mutual_information_is_that_of_imtoolkit(self):
        curve = {-10: 0.52437, -4: 1.6543, 0: 2.8447, 4: 3.7198, 16: 4}
        for point in theory(channel("sm"), list(curve), 20000):
            self.assertAlmostEqual(point["mutual_information"], curve[point["snr_db"]],
                                   delta=0.01 + 4 * point["mutual_information_error"])

    def test_rates_become_achievable_where_the_independent_model_says(self):
        five = dict(tx_antennas=5, rx_antennas=5)
        for link, rate, *snrs_db in (
                (channel("base", rotation="none", power_min=False), 2.875, -2.4, -2.1, 1.2),
                (channel("gsm", **five), 4.3125, 0.2, 0.6, 3.3),
                (channel("vblast", **five), 2.875, -2.4, -2.3, -1.6),
                (channel("radio-2tx"), 2.0625, 1.4, 2.2, 4.5),
                (channel("radio-2tx", rotation="none"), 2.0625, 1.4, 2.9, 5.1)):
            points = theory(link, [snr + step for snr in snrs_db for step in (-0.15, 0.15)], 4000)
            for name, below, above in zip(gsfim.bounds.RATES, points[::2], points[1::2]):
                bits, slack = rate * link.config.subblock_size, 4 * below[f"{name}_error"]
                self.assertTrue(below[name] - slack < bits < above[name] + slack, (link, name))

    def test_what_is_too_large_is_left_out_with_a_warning(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            [point] = gsfim.theory(channel("base"), [0], subblocks=1)
        self.assertEqual((point["union_bound"], point["mutual_information"]), (None, None))
        self.assertGreater(point["capacity"], 0)
        self.assertEqual(["this link has 23" in str(each.message) for each in caught], [True] * 2)
        self.assertIsNone(theory(channel("sm", "etu"), [0])[0]["union_bound"])

    def test_the_program(self):
        options = "--scenario sm --rx 2 --snr 18"
        [bound] = self.result(f"theory {options} --subblocks 1")["points"]
        measured = self.result(f"ber {options}")
        self.assertEqual(measured["channel"], "rayleigh")
        self.assertTrue(1 < bound["union_bound"] / measured["points"][0]["ber_low"] < 2)
        for code in ("none", "cc"):
            [user] = self.result(f"link --scenario sm --snr 30 --frames 3 --fec {code}")["users"]
            self.assertEqual((user["bit_errors"], user["bits"] > 0), (0, True))

    def test_its_results_are_saved_and_drawn_but_replace_no_others(self):
        options = "--scenario ofdm --ebn0 0,10"
        self.result(f"ber {options} --output ber.csv")
        self.assert_fails(f"theory {options} --output ber.csv", "is in the way")
        self.result(f"theory {options} --subblocks 1 --output bound.mat")
        lines = self.result("plot ber.csv bound.mat --x ebn0")["lines"]
        [bound] = [line for line in lines if line["measure"] == "union_bound"]
        # QPSK has two neighbours that differ in one bit, and one that differs in both.
        np.testing.assert_allclose(
            bound["y"], [diversity_ber(x, 1) + diversity_ber(2 * x, 1) for x in (1, 10)], 1e-3)

    def test_the_sizes_alone_get_a_warning_of_the_precoders_gain(self):
        done = self.gsfim("info --users 1 --tx 4 --rx 2 --ns 4 --na 1 --nf 1 --naf 1")
        self.assertIn(b"power minimisation gains 3.0 dB", done.stderr)


if __name__ == "__main__":
    gr_unittest.main()
