# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured channels, and the other channels' options."""

import csv
import pickle

import numpy as np
from gnuradio import gr_unittest, gsfim

from support import ProgramTest, random_complex

LINK = "--users 2 --tx 3 --rx 1 --ns 2 --na 1"
CONFIG = gsfim.link_config(users=2, tx_antennas=3, rx_antennas=1, virtual_antennas=2,
                           active_antennas=1)


def measured():
    """Three paths on 56 subcarriers, with a gain and a ramp for each snapshot."""
    turns = np.arange(56)[:, None] * (np.arange(3) / 50 + np.linspace(0, 0.4, 20)[:, None, None])
    gains = random_complex(20, 3, 2, 3) * np.logspace(0, 3, 20)[:, None, None, None]
    return np.einsum("skp,sprt->skrt", np.exp(-2j * np.pi * turns), gains).astype(np.complex64)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


class qa_channel_files(ProgramTest):
    def test_precision_byte_order_and_memory_order_do_not_matter(self):
        array = measured()
        expected = gsfim.simulated_channel(CONFIG, array)
        for other in (array.astype("<c16"), array.astype(">c8"), np.asfortranarray(array),
                      np.asfortranarray(array.astype(">c16")), array.astype("c16") * 2.0**-300):
            np.save(self.folder / "h.npy", other)
            channel = gsfim.simulated_channel(CONFIG, self.folder / "h.npy")
            np.testing.assert_array_equal(channel.response(27), expected.response(7))
            self.assertEqual(channel.checksum, expected.checksum)

    def test_a_sweep_falls_and_is_not_resumed_on_other_channels(self):
        np.save(self.folder / "h.npy", measured())
        sweep = (f"ber --channel h.npy {LINK} --snr 10,20,30 --max-subblocks 40000 --output r.csv "
                 "--channel-scaling snapshot")
        rates = [point["ber"] for point in self.result(sweep)["points"]]
        self.assertTrue(rates[0] > 5 * rates[1] > 25 * rates[2], rates)
        np.save(self.folder / "h.npy", measured()[1:])
        others = [point["ber"] for point in self.result(sweep)["points"]]
        self.assertNotEqual(others[0], rates[0])
        rows = list(csv.DictReader((self.folder / "r.csv").read_text().splitlines()))
        self.assertCountEqual([float(row["ber"]) for row in rows], rates + others)
        self.assertEqual(len({row["channel_checksum"] for row in rows}), 2)

    def test_a_scenario_finds_the_file_beside_it(self):
        (self.folder / "study").mkdir()
        np.save(self.folder / "study/h.npy", measured())
        (self.folder / "study/s.yaml").write_text("channel: h.npy\n")
        result = self.result(f"link --scenario study/s.yaml {LINK} --snr inf --frames 3")
        self.assertEqual((result["channel"], result["users"][1]["bit_errors"]), ("measured", 0))

    def test_bad_files_say_what_was_expected_and_what_was_found(self):
        array, path = measured(), self.folder / "h.npy"
        spoilt = array.copy()
        spoilt[4, 5, 1, 2] = np.nan
        for bad, words in [(array[0], "found the shape (56, 2, 3)"),
                           (array[:0], "found the shape (0, 56, 2, 3)"),
                           (array[..., :2], "subcarriers, 2, 3), for 2 users"),
                           (spoilt, "NaN or infinity at [4, 5, 1, 2]"),
                           (array != 0, "found bool"), (0 * array, "zeros"),
                           (np.array([Trap(self.folder / "ran")]), "never loaded")]:
            np.save(path, bad)
            self.assert_fails(f"ber --channel h.npy {LINK}", words)
        np.save(path, array)
        whole = path.read_bytes()
        for data, words in [(whole[:-1], "53,760 bytes"), (whole[:40], "truncated header"),
                            (b"", "expected a .npy"),
                            (whole.replace(b"(20, 56, 2, 3), }      ",
                                           b"(20000000, 56, 2, 3), }"), "up to 67,108,864"),
                            (pickle.dumps(Trap(self.folder / "ran")), "expected a .npy")]:
            path.write_bytes(data)
            self.assert_fails(f"ber --channel h.npy {LINK}", words)
        self.assert_fails("ber --channel absent.npy", "No such file")
        self.assertFalse((self.folder / "ran").exists())

    def test_a_rank_deficient_channel_names_its_user(self):
        array = measured()
        array[:, :, 1] = 0
        np.save(self.folder / "h.npy", array)
        for command in ("ber --snr 30", "link --frames 2", "link --frames 2 --csi estimated"):
            if "estimated" in command:
                array[:, :, 1] = array[:, :, 0]
                np.save(self.folder / "h.npy", array)
                command += " --snr inf"
            done = self.gsfim(f"{command} --channel h.npy {LINK}")
            self.assertEqual(done.returncode, 0)
            self.assertRegex(done.stderr.decode(), "user 1 .* rank-deficient", command)

    def test_every_kind_of_channel_carries_a_link(self):
        for options in ("--channel TDL-A", "--channel tdl-b --delay-spread 1000",
                        "--channel tdl-c --k-factor 3 --tx-correlation 0.3 --rx-correlation 0.5",
                        "--channel few-path --paths 8", "--csi-error -35", "--doppler 2",
                        "--path-delays 0,700,300 --path-powers 0,-3,-6",
                        "--precoder regularized --path-loss 0,6 --power-control equal-snr"):
            users = self.result(f"link --scenario radio-4tx --snr 40 --frames 4 {options}")["users"]
            self.assertLess(max(user["ber"] for user in users), 1e-3, options)

    def test_mistakes_get_one_line(self):
        for line, words in [("--channel tdl-a --delay-spread 1000", "Lengthen the prefix"),
                            ("--path-delays 0,10 --path-powers 0", "2 delays and 1 powers"),
                            ("--tx-correlation 2", "from 0 to 1"), ("--paths 3", "few-path"),
                            ("--csi estimated --csi-error -10", "errors of its own")]:
            self.assert_fails("ber " + line, words)


if __name__ == "__main__":
    gr_unittest.main()
