# SPDX-License-Identifier: GPL-3.0-or-later
"""Users who move, and a single user on a channel of rank one, through the program."""

import json

import numpy as np
from gnuradio import gr_unittest

from support import ProgramTest, random_bytes, random_complex

WALKING = ("ber --scenario radio-4tx --csi estimated --snr 20 --report-age 0.01 "
           "--sounding-interval 0.005 --max-subblocks 40000")


class qa_prediction(ProgramTest):
    def test_prediction_mends_what_old_reports_cost(self):
        points = self.result(f"{WALKING} --doppler 10 --sweep predict=true,false")["points"]
        self.assertLess(points[0]["ber"], 2e-3)
        self.assertGreater(points[1]["ber"], 1e-2)

    def test_results_are_taken_up_only_with_the_same_history(self):
        line = f"{WALKING} --max-subblocks 2000 --output"
        self.result(f"{line} moving.csv --doppler 10")
        for others, change in enumerate(("--no-predict", "--sounding-interval 0.002"), 1):
            self.assertIn(f"also keeps {others} curve",
                          self.gsfim(f"{line} moving.csv --doppler 10 {change}").stdout.decode())
        self.assertEqual(self.result(f"{line} still.csv")["points"],
                         self.result(f"{line} still.csv --sounding-interval 0")["points"])
        self.assert_fails("ber --sounding-interval 0.005", "--csi estimated")
        self.assert_fails(f"{WALKING} --sounding-interval -1", "from 0 to 3600")

    def test_users_who_cannot_be_predicted_are_served_in_turn(self):
        line = ("link --scenario radio-4tx --csi estimated --fec cc --user-orders 16 --snr 25 "
                "--doppler 30 --sounding-interval 0.03 --frames 100 --detector ep")
        for user in self.result(line)["users"]:
            self.assertGreater(user["frames_in_turn"], user["frames"] / 2)
            self.assertLess(user["lost_packets"], user["packets"] / 2)


class qa_rank_one(ProgramTest):
    def link(self, row, options):
        np.save(self.folder / "h.npy", np.tile(np.array(row, np.complex64), (1, 288, 2, 1)))
        done = self.gsfim(f"link --scenario radio-2tx --csi estimated --channel h.npy --json "
                          f"{options}")
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)["users"][0], done.stderr.decode()

    def test_with_feedback_any_phase_between_the_antennas_will_do(self):
        for row in ([1, 1], [1, 1j], [1, np.exp(0.4j)]):
            user, log = self.link(row, "--fec cc --snr 15 --frames 10")
            self.assertEqual((user["lost_packets"], user["lacks_rank"], log), (0, False, ""), row)

    def test_with_feedback_one_live_antenna_will_do(self):
        np.save(self.folder / "h.npy", np.tile(np.array([1, 0], np.complex64), (1, 288, 2, 1)))
        point, = self.result("ber --scenario radio-2tx --csi estimated --channel h.npy --snr 25 "
                             "--max-subblocks 3000")["points"]
        self.assertEqual(point["bit_errors"], 0)

    def test_the_base_station_says_when_the_codewords_lie_too_close(self):
        user, log = self.link([1, 1j], "--order 256 --snr 15 --frames 30 --detector ep")
        self.assertTrue(user["lacks_rank"])
        self.assertIn("user 0 is rank-deficient", log)

    def test_without_feedback_any_phase_will_do_too(self):
        data = random_bytes(2000)
        (self.folder / "in.bin").write_bytes(data)
        self.result("tx --scenario radio-2tx --input in.bin --output sent")
        sent = np.fromfile(self.folder / "sent.sigmf-data", np.complex64).reshape(-1, 2)
        for degrees in (0, 45, 90, 180, 290):
            heard = np.pad(sent @ [1, np.exp(1j * np.radians(degrees))], 3000)[:, None]
            heard = heard + 0.024 * random_complex(len(heard), 2)
            heard.astype(np.complex64).tofile(self.folder / "heard")
            self.result("rx --scenario radio-2tx --input heard --output got")
            self.assertEqual((self.folder / "got").read_bytes(), data, degrees)


if __name__ == "__main__":
    gr_unittest.main()
