# SPDX-License-Identifier: GPL-3.0-or-later
"""'gsfim link' and 'gsfim ber' with codes and estimated channels."""

import numpy as np
from gnuradio import gr_unittest

from support import ProgramTest, bits_of, random_bytes, with_zeros

OVER_THE_AIR = "--csi estimated --fec cc --cfo 40000 --clock-ppm 20"


class qa_cli_air(ProgramTest):
    def send(self, data, options):
        (self.folder / "in.bin").write_bytes(data)
        result = self.result(f"link --input in.bin --output-dir out {options}")
        return result["users"], [(self.folder / f"out/user{user}.bin").read_bytes()
                                 for user in range(result["config"]["users"])]

    def test_the_whole_loop_is_byte_exact(self):
        for preset, size in [("radio-4tx", 100_003), ("base", 30_001), ("radio-2tx", 30_001),
                             ("wide", 5000), ("radio-4tx", 0), ("radio-4tx", 1)]:
            data = random_bytes(size)
            users, outputs = self.send(data, f"--scenario {preset} --snr 25 {OVER_THE_AIR}")
            self.assertEqual(outputs, [data] * len(users), preset)
            for user in users:
                self.assertEqual((user["bits"], user["bit_errors"], user["lost_packets"]),
                                 (8 * size, 0, 0))

    def test_perfect_csi_is_another_word_for_ideal(self):
        ideal, perfect = (self.result(f"ber --snr 4 --max-subblocks 1000 --csi {word}")["points"][0]
                          for word in ("ideal", "perfect"))
        self.assertEqual(perfect["ber"], ideal["ber"])

    def test_a_code_corrects_an_ideal_link(self):
        data = random_bytes(20_001)
        odd = "--data-subcarriers 284 --symbols-per-frame 13"  # frames are not whole bytes
        self.assertGreater(self.send(data, "--snr 7")[0][0]["bit_errors"], 0)
        for options in ("--fec cc", f"--fec cc-3/4 {odd}", f"--fec cc --no-soft {odd}"):
            self.assertEqual(self.send(data, f"--snr 9 {options}")[1], [data] * 4, options)

    def test_lost_bytes_are_reported_and_the_rest_keep_their_places(self):
        data = random_bytes(40_000)
        users, outputs = self.send(data, "--scenario radio-4tx --csi estimated --snr 11 "
                                   "--packet-size 200")
        for user, output in zip(users, outputs):
            self.assertEqual(output, with_zeros(data, user["missing"]))
            self.assertTrue(0 < user["lost_packets"] < user["packets"] == 200)
            self.assertEqual(user["missing_bytes"], 200 * user["lost_packets"])
            self.assertEqual(user["bit_errors"], (bits_of(data) != bits_of(output)).sum())

    def test_a_user_out_of_reach_does_not_hold_up_the_other(self):
        data = random_bytes(400_000)  # more than the buffers hold
        users, outputs = self.send(data, f"--scenario radio-4tx --path-loss 0,80 {OVER_THE_AIR}")
        self.assertEqual(outputs, [data, bytes(len(data))])
        self.assertEqual(users[1]["missing"], [[0, len(data)]])

    def test_a_full_disk_ends_the_run_with_its_cause(self):
        (self.folder / "out").mkdir()
        (self.folder / "out/user1.bin").symlink_to("/dev/full")
        for options in (OVER_THE_AIR, "--fec cc"):
            self.assert_fails(f"link --scenario radio-4tx --input /dev/zero --output-dir out "
                              f"{options}", "No space left", status=1)

    def test_saved_channels_can_be_simulated(self):
        self.result("link --scenario radio-2tx --csi estimated --frames 10 --output-dir out "
                    "--save-channels")
        self.assertEqual(np.load(self.folder / "out/user0.npy").shape[1:], (288, 2, 2))
        users, _ = self.send(b"again", f"--scenario radio-2tx --channel out/user0.npy "
                             f"{OVER_THE_AIR}")
        self.assertEqual(users[0]["lost_packets"], 0)

    def test_fresh_reports_follow_a_walking_user_and_a_silent_one_is_not_waited_for(self):
        data, line = random_bytes(50_000), f"--scenario radio-4tx {OVER_THE_AIR} --doppler 8"
        self.assertEqual(self.send(data, f"{line} --snr 25")[1], [data] * 2)
        self.assertEqual(self.send(data, f"{line} --path-loss 0,80")[1][0], data)

    def test_old_reports_of_a_moving_channel_cost_errors(self):
        sweep = "ber --scenario radio-4tx --csi estimated --snr 20 --max-subblocks 40000 "
        rates = [self.result(sweep + options)["points"][0]["ber"]
                 for options in ("--report-age 0.02", "--doppler 10 --report-age 0.02")]
        self.assertLess(rates[0], 1e-4)
        self.assertGreater(rates[1], 1e-2)

    def test_counts_do_not_depend_on_the_jobs(self):
        sweep = f"ber --scenario radio-4tx {OVER_THE_AIR} --snr 3,-15 --errors 5 --jobs "
        points = self.result(sweep + "1")["points"]
        self.assertEqual(points, self.result(sweep + "2")["points"])
        self.assertEqual((points[1]["packet_error_rate"], points[1]["ber"]), (1, 0.5))

    def test_mistakes_get_one_line(self):
        for line, words in [("link --cfo 100", "--csi estimated"),
                            ("ber --clock-ppm 1", "--csi estimated"),
                            ("link --csi estimated --channel iid", "such as etu"),
                            ("link --csi estimated --cfo 1,2", "one for each of the 4"),
                            ("link --csi estimated --prefix-length 200", "prefix"),
                            ("link --csi guessed", "ideal or estimated"),
                            ("link --fec turbo", "cc-3/4"),
                            ("link --fec cc,none,cc,cc", "--csi estimated"),
                            ("link --fec cc --packet-size 65537", "65536"),
                            ("link --save-channels", "--output-dir"),
                            ("ber --report-age 1", "--csi estimated")]:
            self.assert_fails(line, words)


if __name__ == "__main__":
    gr_unittest.main()
