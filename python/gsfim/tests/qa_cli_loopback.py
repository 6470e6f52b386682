# SPDX-License-Identifier: GPL-3.0-or-later
"""gsfim loopback, and the stream that it shares with gsfim tx, on the simulated radios.

UHD's discovery broadcasts, so all of this runs in a network namespace of its own. The runs of a
test mostly wait for their slowed clocks, so they go on side by side.
"""

import argparse
import json
import subprocess
import unittest
from unittest import mock

from gnuradio import gr, gr_unittest
from gnuradio.gsfim.cli.commands.tx_summary import describe_timing
from gnuradio.gsfim.cli.flowgraphs.radio_station import ask_for_realtime
from gnuradio.gsfim.cli.settings.device_arguments import with_defaults

from background import PATIENCE, BackgroundTest
from namespaces import enter_radio_network, require_namespace
from support import random_bytes

# The host may be 0.5 s late.
SLOW = "--rate 960k --lead 0.08", "slowdown=7"
GOOD_GAINS = "--gain 80 --rx-gain 45"


class qa_cli_loopback(BackgroundTest):
    def setUp(self):
        require_namespace()
        super().setUp()

    def start(self, name, line, radio, **how):
        return self.launch(f"{line} --json --freq 2.4G --no-realtime "
                           f"--args type=gsfim_sim,air={name}.air,record={name}.json,{radio}",
                           **how)

    def record(self, name):
        return json.loads((self.folder / f"{name}.json").read_text())

    def test_frames_fill_the_air_of_every_radio_at_the_default_rate_and_lead(self):
        clocks = {"b210": 30.72e6, "x310": 184.32e6, "n310": 122.88e6}
        line = "tx --scenario radio-2tx --no-feedback --frames 25 --sounding-interval 0.001"
        runs = {name: self.start(name, line, f"profile={name},slowdown=40") for name in clocks}
        bursts = self.start("bursts", f"{line} --bursts --window 0", "profile=b210,slowdown=40")
        for name, process in runs.items():
            with self.subTest(name):
                result, record = self.summary(process), self.record(name)
                tx = record["tx"]
                self.assertEqual(record["device"]["master_clock_rate"], clocks[name])
                self.assertEqual((tx["bursts"], tx["air_share"], tx["highest_gain"][0]), (1, 1, 0))
                self.assertGreater(result["samples"] / tx["samples"], 0.95)
                self.assertAlmostEqual(result["air_share"], result["samples"] / tx["samples"], 3)
                self.assertGreater(result["busy_air_share"], 0.99)
                # The lead, and the longest frame.
                self.assertLess(tx["most_lead"], 0.01 + 25 * 75e-6)
        padded, tx = self.summary(bursts), self.record("bursts")["tx"]
        # 400 µs are six symbols, and one more follows.
        self.assertEqual((tx["bursts"], tx["samples"]),
                         (padded["frames"], padded["samples"] + padded["frames"] * 7 * 576))
        self.assertLess(result["shoulder_db"], padded["shoulder_db"] - 10)

    def test_two_users_share_a_b210_and_every_radio_recovers_from_an_underflow(self):
        sent = [random_bytes(13_000, seed) for seed in (1, 2)]
        for name, data in zip("ab", sent):
            (self.folder / name).write_bytes(data)
        line = f"loopback {SLOW[0]} --packet-size 100 --input a"
        pair = self.start("pair", f"{line} --input b --scenario radio-2users {GOOD_GAINS} "
                          "--output-dir pair", f"{SLOW[1]},profile=b210,matrix=1:0.4@70/0.3:1@200")
        struck = {name: self.start(name, f"{line} --max-lead 0.2 {gains} --output-dir {name}",
                                   f"{SLOW[1]},profile={name},underflow_after=180000,"
                                   "underflow_length=8000")
                  for name, gains in [("b210", GOOD_GAINS), ("x310", "--gain 15 --rx-gain 25"),
                                      ("n310", "--gain 50 --rx-gain 50")]}

        result, record = self.summary(pair), self.record("pair")
        self.assertEqual((result["has_passed"], result["rank"]), (True, 2), result["verdict"])
        for user, data in enumerate(sent):
            self.assertEqual((self.folder / f"pair/user{user}.bin").read_bytes(), data)
        self.assertEqual((record["tx"]["highest_gain"], record["rx"]["overflows"]), ([80, 80], 0))

        for name, process in struck.items():
            with self.subTest(name):
                result, tx = self.summary(process), self.record(name)["tx"]
                self.assertEqual((tx["underflows"], tx["bursts"], result["underflows"]), (1, 2, 1))
                # It touches at most two frames, of 693 bytes each.
                [user] = result["users"]
                self.assertTrue(user["has_ended"] and 0 < user["lost_packets"] <= 13, user)
                got = (self.folder / name / "user0.bin").read_bytes()
                self.assertEqual(sum(got[at:at + 100] != sent[0][at:at + 100]
                                     for at in range(0, 13_000, 100)), user["lost_packets"])
                self.assertIn("Raise --lead", result["verdict"]["packet_loss"]["advice"][0])
        self.assertGreater(self.record("b210")["tx"]["most_lead"], 1.5 * 0.08)

    def test_the_verdict_names_each_fault_of_a_bench(self):
        # At --gain 80 a B210 sends -14.75 dBm. At --rx-gain 45 its full scale is -30 dBm.
        benches = {
            "silent": ("", "", "level", "No frame was found.*Raise --gain to 20"),
            "faint": ("--gain 80 --rx-gain 15", "", "level", "-5[45] dB.*--rx-gain to 4[45]"),
            "noisy": ("--gain 40 --rx-gain 70", "", "snr", "SNR is 1. dB.*Raise --gain to 5[0-4]"),
            "loud": (GOOD_GAINS, "loss=15", "clipping", "0 and 1 clipped. Lower --rx-gain"),
            "loose": (GOOD_GAINS, "matrix=1:0/0:0", "level", "Antenna 1 heard nothing"),
            "joined": (f"{GOOD_GAINS} --scenario radio-2users", "matrix=1:1/1:1", "rank",
                       "rank 1, and this link needs 2")}
        # The framer also logs a rank that is too low.
        runs = {name: self.start(name, f"loopback {SLOW[0]} --frames 2 --patience 0.35 {options}",
                                 f"{SLOW[1]},profile=b210,{radio}", stderr=subprocess.DEVNULL)
                for name, (options, radio, *_) in benches.items()}
        for name, (*_, check, advice) in benches.items():
            with self.subTest(name):
                result = self.summary(runs[name])
                self.assertEqual((result["has_passed"], result["verdict"][check]["is_good"]),
                                 (False, False))
                self.assertRegex(" ".join(result["verdict"][check]["advice"]), advice)
        self.assertEqual(self.record("silent")["tx"]["highest_gain"], [0, 0])

    def test_uhd_s_warnings_are_shown(self):
        process = self.launch("rx --scenario radio-2tx --freq 2.4G --rate 960k --duration 0.01 "
                              "--args type=gsfim_sim,air=air,profile=x310,rmem_max=212992")
        errors = process.communicate(timeout=PATIENCE)[1].decode()
        self.assertIn("sysctl -w net.core.rmem_max", errors)
        self.assertNotIn("[INFO]", errors)


class qa_radio_defaults(unittest.TestCase):
    def test_each_radio_gets_a_clock_for_the_rate_and_the_user_s_arguments_win(self):
        frames = "num_recv_frames=256,num_send_frames=256"
        for given, product, rate, expected in [
                ("", "b210", 5e6, f"master_clock_rate=20000000,{frames}"),
                ("", "b210", 30.72e6, f"master_clock_rate=30720000,{frames}"),
                ("num_recv_frames=64, master_clock_rate=16e6,", "b210", 1e6,
                 "num_recv_frames=64, master_clock_rate=16e6,num_send_frames=256"),
                ("addr=a", "x310", 10e6, "addr=a,master_clock_rate=200000000"),
                ("", "x310", 7e6, ""), ("", "n310", 19.2e6, "master_clock_rate=153600000"),
                ("", "n320", 7.68e6, "master_clock_rate=245760000"), ("a=b", "x410", 1e6, "a=b")]:
            self.assertEqual(with_defaults(given, product, rate, 2, is_timed=True), expected)

    def test_a_refusal_of_real_time_priority_is_told(self):
        counts = {"air_share": 1, "busy_air_share": 1, "lead": 0.01, "mean_report_age": None,
                  "frames_in_turn": 0}
        for niceness, answer, outcome in [(0, gr.RT_NO_PRIVS, "refused"), (0, gr.RT_OK, "granted"),
                                          (5, gr.RT_OK, "not asked")]:
            with (mock.patch("os.nice", return_value=niceness),
                  mock.patch.object(gr, "enable_realtime_scheduling", return_value=answer)):
                self.assertEqual(ask_for_realtime(argparse.Namespace(no_realtime=None)), outcome)
            text = " ".join(describe_timing(counts, {"lead": 0.01, "realtime": outcome}))
            self.assertEqual("priority was refused" in text, outcome == "refused")


if __name__ == "__main__":
    enter_radio_network()
    gr_unittest.main()
