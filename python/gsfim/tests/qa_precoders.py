# SPDX-License-Identifier: GPL-3.0-or-later
"""The precoders from NumPy, in their block and in the program."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr_unittest, gsfim

from support import (FlowgraphTest, ProgramTest, channel_pmt, post, random_complex, signal_in,
                     signal_source)

SMALL = gsfim.link_config("radio-4tx", data_subcarriers=8, symbols_per_frame=1)

# Written before the power control and the hybrid precoder had settings.
OLD_RESULTS = (
    "snr_db,ber,subblock_error_rate,frames,subblocks,subblock_errors,bits,bit_errors,"
    "budget_hits,complete,detector,channel,seed,users,tx_antennas,rx_antennas,"
    "virtual_antennas,active_antennas,subblock_size,active_subcarriers,order,rotation,"
    "angle_deg,precoder,power_min,fft_size,data_subcarriers,prefix_length,"
    "subcarrier_spacing,symbols_per_frame,antenna_table,subcarrier_table,separate,"
    "iterations,rho,rho_x,rho_r,rho_z,starts,warm_start,polish,cardinality,threshold,"
    "children,node_budget,stop_at_errors,max_subblocks,format_version,package_version\n"
    "4.0,0.12059433621933623,0.38149801587301585,20,40320,15382,443520,53486,0,true,ep,etu,"
    "1,2,4,2,2,1,4,3,4,crm,30.0,bd,true,512,288,64,15000.0,14,,,false,16,2.0,2.0,2.0,2.0,1,"
    "true,true,false,1.0,3,1000000,50,2000000,1,0.1.0\n")


def post_channel(precoder, channel, **metadata):
    post(precoder, "channel", pmt.cons(pmt.to_pmt(metadata), channel_pmt(channel)))


class qa_arrays(gr_unittest.TestCase):
    def test_hybrid_gives_its_factors(self):
        config = gsfim.link_config("wide", precoder="hybrid", rf_chains=20, phase_bits=2)
        channel = gsfim.simulated_channel(config).response(0)
        analog, digital = gsfim.precoder_weights(config, channel, factors=True)
        self.assertEqual((analog.shape, digital.shape), ((32, 20), (288, 20, 32)))
        np.testing.assert_allclose(analog ** 4, 1, atol=1e-5)
        np.testing.assert_allclose(analog @ digital, gsfim.precoder_weights(config, channel),
                                   atol=1e-5)
        with self.assertRaisesRegex(ValueError, "only the hybrid"):
            gsfim.precoder_weights(config.replace(precoder="bd"), channel, factors=True)

    def test_a_rank_deficient_channel_warns_of_its_user(self):
        channel = random_complex(8, 4, 4)
        channel[:, 3] = channel[:, 2]
        with self.assertWarnsRegex(RuntimeWarning, "user 1 is rank-deficient"):
            self.assertTrue(np.isfinite(gsfim.precoder_weights(SMALL, channel)).all())


class qa_block(FlowgraphTest):
    def test_a_message_carries_the_noise_power(self):
        config = SMALL.replace(precoder="regularized")
        channel, streams = random_complex(8, 4, 4), random_complex(8, 4, seed=2)
        precoder, sink = gsfim.precoder(config), blocks.vector_sink_c(4)
        for noise_power in (2, 0.5, -1.0, "loud"):
            post_channel(precoder, channel, noise_power=noise_power)
        for user in range(2):
            self.tb.connect(signal_source(streams[:, 2 * user:2 * user + 2]), (precoder, user))
        self.tb.connect(precoder, sink)
        self.run_to_end()

        self.assertEqual(precoder.dropped_updates(), 2)
        expected = gsfim.precoder_weights(config, channel, 0.5) @ streams[..., None]
        np.testing.assert_allclose(signal_in(sink, 4), expected[..., 0], atol=1e-5)

    def test_a_message_takes_effect_in_a_running_stream(self):
        channel = np.broadcast_to(random_complex(4, 4), (8, 4, 4))
        precoder, probe = gsfim.precoder(SMALL), blocks.probe_signal_vc(4)
        for user in range(2):
            self.tb.connect(blocks.vector_source_c([1, 0], True, 2), (precoder, user))
        self.tb.connect(precoder, probe)

        def comes_to(expected):
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline:
                if np.allclose(probe.level(), expected, atol=1e-5):
                    return True
                time.sleep(0.01)
            return False

        self.tb.start()
        self.addCleanup(self.tb.wait)
        self.addCleanup(self.tb.stop)
        self.assertTrue(comes_to([1, 0, 1, 0]))
        post_channel(precoder, channel)
        self.assertTrue(comes_to(gsfim.precoder_weights(SMALL, channel)[0] @ [1, 0, 1, 0]))

    def test_warnings_name_the_user_and_thin_out(self):
        script = """if True:
            from qa_precoders import SMALL, gsfim, random_complex
            channel, precoder = random_complex(8, 4, 4), gsfim.precoder(SMALL)
            channel[:, 3] = 0
            for _ in range(10):
                precoder.set_channel(channel)"""
        log = subprocess.check_output([sys.executable, "-Bc", script], text=True, timeout=60,
                                      cwd=Path(__file__).parent, stderr=subprocess.STDOUT)
        self.assertEqual(log.count("user 1 is rank-deficient"), 4)
        self.assertNotIn("user 0", log)


class qa_program(ProgramTest):
    def test_the_options_are_also_scenario_keys(self):
        (self.folder / "s.yml").write_text("preset: wide\nprecoder: hybrid\nrf-chains: 20\n"
                                           "phase-bits: 3\nuser-powers: [1, 1, 2, 4.5]\n")
        line = ("info --scenario wide --precoder hybrid --rf-chains 20 --phase-bits 3 "
                "--user-powers 1,1,2,4.5")
        self.assertEqual(self.result(line), self.result("info --scenario s.yml"))
        self.assertIn(b"20 RF chains, 3-bit phases", self.gsfim(line).stdout)
        self.assert_fails(f"{line} --rf-chains 15", "at least 16 RF chains")
        self.assert_fails(f"{line} --power-control equal-snr", "Leave out")

    def test_every_precoder_carries_a_link(self):
        (self.folder / "in").write_bytes(bytes(range(256)) * 40)
        for options in ("hybrid --phase-bits 2", "regularized --power-control equal-snr",
                        "matched --user-powers 1,2,3,4"):
            result = self.result(f"link --scenario wide --input in --precoder {options}")
            self.assertEqual([user["bit_errors"] for user in result["users"]], [0] * 4)

    def test_results_from_before_a_setting_existed_resume(self):
        (self.folder / "old.csv").write_text(OLD_RESULTS)
        line = "ber --scenario radio-4tx --detector ep --errors 50 --snr 4 --output old.csv"
        for others, change in enumerate(("--user-powers 1,2", "--power-control equal-snr"), 1):
            self.assertIn(f"also keeps {others} curve",
                          self.gsfim(f"{line} {change}").stdout.decode())
        self.assertEqual(self.result(line)["points"][0]["subblock_errors"], 15382)
        self.assertIn("rf_chains", (self.folder / "old.csv").read_text())

    def test_results_with_user_powers_resume(self):
        line = "ber --scenario radio-4tx --user-powers 1,2.5 --snr 8 --output out.csv"
        self.assertEqual(self.result(line), self.result(line))

    def test_the_benchmarks_baselines_agree_with_it(self):
        results = {r["name"]: r for r in
                   self.result("bench --scenario radio-4tx --only precoder")["results"]}
        svds = [results["precoder-jacobisvd"], results["precoder-bdcsvd"]]
        self.assertAlmostEqual(results["precoder-update"]["speedup"],
                               min(svd["us_per_frame"] for svd in svds)
                               / results["precoder-update"]["us_per_frame"])
        for result in results.values():
            self.assertLess(result["difference"] or 0, 1e-4)


if __name__ == "__main__":
    gr_unittest.main()
