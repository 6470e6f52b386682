# SPDX-License-Identifier: GPL-3.0-or-later
"""The script that fits EP's constants runs, covers them all, and can tell a bad value."""

import contextlib
import io
import sys
from pathlib import Path

from gnuradio import gr_unittest

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "bench"))
import ep_trials  # noqa: E402
import fit_ep  # noqa: E402


class qa_fit_ep(gr_unittest.TestCase):
    def test_every_constant_gets_a_row(self):
        with contextlib.redirect_stdout(io.StringIO()) as output:
            fit_ep.main(["--links", "base", "--effort", "0.04"])
        rows = [line.split()[:2] for line in output.getvalue().splitlines()]
        for name, value in [*ep_trials.ep_constants().items(), *ep_trials.siso_constants().items()]:
            self.assertIn([name, f"{value:.3g}"], rows)

    def test_a_bad_value_reaches_each_detector(self):
        points = [point for name in ("decisions", "loop") for point in fit_ep.FITS[name].points]
        bad = {"damping": 1e-6}, {"sure_before_search": 1e9}, {"damping": 1e-6}
        for point, snr_db, changes in zip(points, (7, 7, 1), bad, strict=True):
            present, again, worse = fit_ep.simulate(point, "base", snr_db, 0.1, 1,
                                                    [{}, {}, changes])
            self.assertEqual(present.errors, again.errors)
            self.assertGreater(worse.errors, 2 * present.errors)

    def test_the_measures_of_llrs_match_theory(self):
        # Exact LLRs are calibrated, and BPSK on Rayleigh fading has Z = 1/(1 + SNR).
        link = dict(users=1, tx_antennas=1, rx_antennas=1, virtual_antennas=1, active_antennas=1,
                    subblock_size=1, active_subcarriers=1, order=2, rotation="none",
                    power_min=False, symbols_per_frame=1)
        llrs = ep_trials.trial(link, 0, 100000, 1).soft_ep([{}])[0].llrs
        self.assertAlmostEqual(llrs.chernoff_factor(), 0.5, delta=0.015)
        self.assertAlmostEqual(llrs.calibration(0.01, 0.3), 1, delta=0.06)  # of 5000 errors

    def test_an_unknown_constant_is_refused(self):
        with self.assertRaisesRegex(KeyError, "dampign"):
            fit_ep.simulate(fit_ep.FITS["llrs"].points[0], "base", 5, 0.01, 1, [{"dampign": 1}])


if __name__ == "__main__":
    gr_unittest.main()
