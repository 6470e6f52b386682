# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates from Python: their intervals, their kinds of bits, and users' detectors."""

import math

import numpy as np
from gnuradio import gr_unittest, gsfim

BPSK = gsfim.link_config(users=1, tx_antennas=1, rx_antennas=1, virtual_antennas=1,
                         active_antennas=1, subblock_size=1, active_subcarriers=1, order=2,
                         fft_size=64, data_subcarriers=16, prefix_length=16)
SMALL = gsfim.link_config("radio-4tx", data_subcarriers=16, symbols_per_frame=2)
WORDS = (np.arange(2 ** 11)[:, None] >> np.arange(11)[::-1]) & 1


def brute_force(received, channel, noise_power):
    codewords = gsfim.rotate(SMALL, gsfim.map_bits(SMALL, WORDS)).reshape(-1, 4, 2)
    images = np.einsum("gfrv,wfv->gwfr", channel, codewords)
    return WORDS[(abs(received[:, :, None] - images) ** 2).sum((3, 4)).argmin(2)]


class qa_error_rates(gr_unittest.TestCase):
    def test_single_errors_get_the_exact_interval_of_a_poisson_count(self):
        np.testing.assert_allclose(gsfim.error_interval(1e9, 10, 1e6, 10),
                                   (4.795e-9, 18.39e-9), rtol=1e-3)
        np.testing.assert_allclose(gsfim.error_interval(1e9, 70, 1e6, 10 * 7 ** 2),
                                   (7 * 4.795e-9, 7 * 18.39e-9), rtol=1e-3)
        np.testing.assert_allclose(gsfim.error_interval(1000, 0, 50, 0), (0, 2.996e-3), rtol=1e-3)
        self.assertEqual(gsfim.error_interval(1000, 5, 1, 25), (0, 1))

    def test_intervals_cover_the_truth_though_errors_come_in_bursts(self):
        runs = 400
        # On EPA a whole frame is in one fade, and on iid each subcarrier is through a frame.
        for profile, snr_db in [("epa", 5), ("epa", 15), ("etu", 20), ("iid", 15)]:
            snr = 10 ** (snr_db / 10)
            truth = (1 - math.sqrt(snr / (1 + snr))) / 2
            points = [gsfim.error_rates(gsfim.simulated_channel(BPSK, profile, seed=seed),
                                        [snr_db], "ml", jobs=1)[0] for seed in range(runs)]
            covered = np.mean([p["ber_low"] <= truth <= p["ber_high"] for p in points])
            naive = np.mean([abs(p["ber"] - truth) < 1.96 * math.sqrt(p["bit_errors"]) / p["bits"]
                             for p in points])
            print(f"{profile} at {snr_db} dB: {covered:.1%}, and {naive:.1%} without bursts")
            self.assertAlmostEqual(covered, 0.95, delta=4 * math.sqrt(0.95 * 0.05 / runs))
            self.assertLess(naive, 0.85)

    def test_a_point_with_no_error_is_bounded_with_its_neighbour_s_bursts(self):
        channel = gsfim.simulated_channel(BPSK, "epa")
        [alone] = gsfim.error_rates(channel, [200], max_subblocks=30_000)
        _, clean = gsfim.error_rates(channel, [15, 200], max_subblocks=30_000)
        self.assertEqual((clean["ber"], clean["ber_low"]), (0, 0))
        self.assertAlmostEqual(alone["ber_high"], 1e-4, delta=1e-6)
        self.assertGreater(clean["ber_high"], 5 * alone["ber_high"])

    def test_a_detector_in_python_sees_the_frames_that_ml_does(self):
        channel = gsfim.simulated_channel(SMALL)
        own, built_in = (gsfim.error_rates(channel, [4, 8], detector, errors=50, jobs=2)
                         for detector in (brute_force, "ml"))
        self.assertEqual(own, built_in)

    def test_index_and_symbol_bits_are_told_apart(self):
        def spoiling(place):
            return lambda *given: brute_force(*given) ^ (np.arange(11) == place)

        # Two bits choose the subcarriers, and each of three has an antenna bit and a label.
        for place, is_index in enumerate([1, 1] + [1, 0, 0] * 3):
            [point] = gsfim.error_rates(gsfim.simulated_channel(SMALL), [90], spoiling(place),
                                        max_subblocks=32)
            self.assertEqual((point["index_ber"], point["symbol_ber"], point["packet_error_rate"]),
                             (is_index / 5, (1 - is_index) / 6, 1))

    def test_a_detector_s_faults_reach_the_caller(self):
        channel = gsfim.simulated_channel(SMALL)
        for kind, words, detector in [(ZeroDivisionError, "", lambda *_: 1 / 0),
                                      (ValueError, "expected 88 bits", lambda *_: [0, 1]),
                                      (ValueError, "0 or 1", lambda *_: [2] * 88)]:
            with self.assertRaisesRegex(kind, words):
                gsfim.error_rates(channel, [4], detector, jobs=2)


if __name__ == "__main__":
    gr_unittest.main()
