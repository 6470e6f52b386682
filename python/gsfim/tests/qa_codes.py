# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes on arrays, and the LDPC code in every kind of link."""

from pathlib import Path

import numpy as np
import yaml
from gnuradio import fec, gr_unittest, gsfim

from support import ProgramTest, random_bytes

NAMES = gsfim.channel_code.names()


def random_bits(*shape):
    return np.random.default_rng(1).integers(0, 2, shape)


def noisy_llrs(coded, mean):
    """Of BPSK in AWGN."""
    noise = np.random.default_rng(2).normal(size=coded.shape)
    return mean * (2.0 * coded - 1) + np.sqrt(2 * mean) * noise


class qa_arrays(gr_unittest.TestCase):
    def test_every_code_corrects_blocks_of_any_shape(self):
        bits = random_bits(2, 3, 1001)
        for name in NAMES:
            coded = gsfim.encode(name, bits)
            rate = 1 if name == "none" else int(name[-3]) / int(name[-1])
            self.assertAlmostEqual(1001 / coded.shape[-1], rate, delta=0.02 * rate)
            np.testing.assert_array_equal(coded[1, 2], gsfim.encode(name, list(bits[1, 2])))
            llrs = noisy_llrs(coded, 11)
            self.assertEqual(np.array_equal(gsfim.decode(name, llrs, 1001), bits), name != "none")

    def test_the_ldpc_code_is_systematic_after_its_first_two_columns(self):
        bits = random_bits(1000)  # 1016 with the CRC, so Z is 104
        np.testing.assert_array_equal(gsfim.encode("ldpc", bits)[:792], bits[208:])

    def test_a_code_of_gr_fec_needs_only_the_half_that_is_used(self):
        sender = gsfim.channel_code(fec.repetition_encoder_make(8, 3), None)
        listener = gsfim.channel_code(None, fec.repetition_decoder.make(8, 3, 0.5))
        bits = random_bits(16)
        coded = gsfim.encode(sender, bits)
        np.testing.assert_array_equal(coded, np.repeat(bits, 3))
        np.testing.assert_array_equal(gsfim.decode(listener, coded - 0.5, 16), bits)
        self.assertRaisesRegex(ValueError, "no encoder", gsfim.encode, listener, bits)
        self.assertRaisesRegex(ValueError, "no decoder", gsfim.decode, sender, coded, 16)

    def test_the_codec_says_which_blocks_are_right(self):
        codec = gsfim.ldpc_codec(500, 1200, 0.43, bits_per_symbol=4, layers=2)
        bits = random_bits(3, 500)
        llrs = noisy_llrs(codec.encode(bits), np.array([[4], [0.5], [4]]))
        for plain in (False, True):
            found, is_right = codec.decode(llrs, plain=plain)
            self.assertEqual(is_right.tolist(), [True, False, True])
            self.assertEqual((found == bits).all(axis=1).tolist(), [True, False, True])
        self.assertTrue(codec.decode(llrs[0])[1])
        self.assertFalse(codec.decode(llrs[0], iterations=1)[1])

    def test_a_frame_holds_what_the_crcs_leave(self):
        config = gsfim.link_config("base")  # 23,184 bits, and so two code blocks
        self.assertEqual(gsfim.frame_bytes(config, "ldpc-1/2"), (23_184 // 2 - 3 * 24) // 8)
        self.assertEqual(gsfim.frame_bytes(config, "cc"), (23_184 // 2 - 6) // 8)

    def test_bad_arrays_are_refused(self):
        codec = gsfim.ldpc_codec(100, 232, 0.5)
        for words, action in [
                ("each 0 or 1", lambda: gsfim.encode("ldpc", [0, 2])),
                ("shape", lambda: gsfim.encode("ldpc", [])),
                ("shape", lambda: gsfim.decode("cc", 1.0, 8)),
                ("28 coded bits; got 8 and 27", lambda: gsfim.decode("cc", np.ones(27), 8)),
                ("number of data bits", lambda: gsfim.decode("ldpc", np.ones(27), 1 << 40)),
                ("100 data bits", lambda: codec.encode(np.ones(99))),
                ("iterations", lambda: codec.decode(np.ones(232), iterations=0)),
                ("at least 116", lambda: gsfim.ldpc_codec(100, 100, 0.5))]:
            self.assertRaisesRegex(ValueError, words, action)
        self.assertRaisesRegex(TypeError, "complex", codec.decode, np.ones(232, complex))

    def test_companion_lists_every_code(self):
        for block in ("channel_code", "fec_encoder", "fec_decoder", "iterative_decoder",
                      "frame_settings"):
            path = Path(__file__).parents[3] / "grc" / f"gsfim_{block}.block.yml"
            [field] = [field for field in yaml.safe_load(path.read_text())["parameters"]
                       if field["label"] == "Code"]
            self.assertEqual([name.strip("'") for name in field["options"][:len(NAMES)]], NAMES)
            self.assertEqual(field["option_labels"][:len(NAMES)], NAMES)


class qa_links(ProgramTest):
    def test_the_loop_beats_an_independent_model(self):
        # With sum-product, that model loses 6 of 30 and 7 of 40 packets at these SNRs.
        channel = gsfim.simulated_channel(gsfim.link_config("base"), "iid")
        for code, snr_db in [("ldpc-1/2", 1.5), ("ldpc-3/4", 4.0)]:
            [point] = gsfim.error_rates(channel, [snr_db], code=code, max_subblocks=60 * 1008)
            self.assertEqual((point["packets"], point["packet_errors"]), (60, 0))

    def test_files_arrive_whole(self):
        data = random_bytes(10_001)
        (self.folder / "sent").write_bytes(data)
        odd = "--data-subcarriers 284 --symbols-per-frame 13"  # frames are not whole bytes
        for options in (f"--fec ldpc --snr 6 {odd}",
                        f"--fec ldpc-5/6 --no-soft --snr 13 {odd}",
                        "--fec ldpc-1/3,cc-3/4 --csi estimated --snr 15",
                        "--fec ldpc-2/3,ldpc-5/6 --user-orders 16,64 --csi estimated --snr 30"):
            self.result(f"link --scenario radio-4tx --input sent --output-dir out {options}")
            for user in range(2):
                self.assertEqual((self.folder / f"out/user{user}.bin").read_bytes(), data, options)

    def test_the_benchmark_sets_the_decoder_against_gr_fec_s(self):
        stock, own = self.result("bench --only ldpc-clean")["results"]
        self.assertEqual((own["name"], own["baseline"]), ("ldpc-clean", stock["name"]))
        self.assertAlmostEqual(own["speedup"], own["mbit_per_s"] / stock["mbit_per_s"])


if __name__ == "__main__":
    gr_unittest.main()
