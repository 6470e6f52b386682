# SPDX-License-Identifier: GPL-3.0-or-later
"""How measured channels are scaled, freed of null subcarriers and fitted to the grid."""

import csv
import shutil
import warnings
from pathlib import Path

import numpy as np
from gnuradio import gr_unittest, gsfim

from support import ProgramTest, random_complex

CONFIG = gsfim.link_config("radio-2tx")
SISO = gsfim.link_config(users=1, tx=1, rx=1, ns=1, na=1, nf=1, naf=1, order=2, fft_size=16,
                         data_subcarriers=8, prefix_length=2, symbols_per_frame=1)
GRID_HZ = np.array(CONFIG.subcarrier_frequencies) * 15e3
HERE = Path(__file__).parent


def multipath(hz, snapshots=3):
    """Short enough for linear interpolation over 160 kHz to be right within 2%."""
    delays = np.random.default_rng(1).exponential(150e-9, (snapshots, 1, 24))
    return np.einsum("nkp,npij->nkij", np.exp(-2j * np.pi * hz[:, None] * delays),
                     random_complex(snapshots, 24, 2, 2))


def powers(channel, frames):
    return [np.mean(abs(channel.response(frame)) ** 2) for frame in range(frames)]


def relative(h):
    """What no phase ramp and no gain changes."""
    products = h * h[:, :1, :1].conj()
    return products / np.linalg.norm(products)


class QuietTest(ProgramTest):
    def setUp(self):
        super().setUp()
        catching = warnings.catch_warnings()
        catching.__enter__()
        self.addCleanup(catching.__exit__, None, None, None)
        warnings.simplefilter("error", gsfim.ChannelWarning)

    def assert_plays(self, expected, channel, error=0.02):
        self.assertLess(np.linalg.norm(relative(channel.response(1)) - relative(expected[1])),
                        error)


class qa_scaling(QuietTest):
    def test_the_whole_file_or_each_snapshot_gets_unit_power(self):
        array = multipath(np.arange(100) * 40e3) * np.array([1, 2, 5])[:, None, None, None]
        own = np.mean(abs(array) ** 2, (1, 2, 3))
        np.testing.assert_allclose(powers(gsfim.simulated_channel(CONFIG, array), 3),
                                   own / own.mean(), rtol=1e-4)
        alone = gsfim.simulated_channel(CONFIG, array, channel_scaling="snapshot")
        np.testing.assert_allclose(powers(alone, 3), 1, rtol=1e-4)

    def test_rayleigh_draws_give_rayleigh_s_ber(self):
        channel = gsfim.simulated_channel(SISO, random_complex(5000, 1, 1, 1))
        for point in gsfim.error_rates(channel, [0, 10], "ml", jobs=1):
            theory = (1 - (1 + 10 ** (-point["snr_db"] / 10)) ** -0.5) / 2
            # At 10 dB, 5000 fades of 8 bits leave a standard deviation of 5%.
            self.assertAlmostEqual(point["ber"] / theory, 1, delta=0.15)

    def test_a_point_does_not_end_on_a_file_s_weak_start(self):
        channel = gsfim.simulated_channel(SISO, np.repeat([1e-4, 1], 100).reshape(-1, 1, 1, 1))
        [point] = gsfim.error_rates(channel, [20], "ml", errors=50, jobs=1)
        self.assertEqual(point["frames"], 200)
        self.assertAlmostEqual(point["ber"], 0.25, delta=0.03)
        with self.assertWarnsRegex(gsfim.ChannelWarning, "first 50 of the 200"):
            gsfim.error_rates(channel, [20], "ml", max_subblocks=400, jobs=1)
        [rates] = gsfim.theory(channel, [0], subblocks=200, warn=lambda reason: None)
        self.assertAlmostEqual(rates["capacity"], np.log2(1 + 2) / 2, delta=0.01)


class qa_null_subcarriers(QuietTest):
    def assert_left_out(self, array, expected, nulls, fft_order=False):
        channel = gsfim.simulated_channel(CONFIG, array)
        self.assert_plays(expected, channel)
        self.assertAlmostEqual(np.mean(powers(channel, 3)), 1, places=3)
        self.assertEqual((channel.fit["null_subcarriers"], channel.fit["fft_order"]),
                         (nulls, fft_order))

    def test_guard_bands_dc_and_pilots_in_either_order(self):
        for bins, edge, holes in [(512, 144, [0]), (64, 26, [0]), (64, 28, [-21, -7, 0, 7, 21]),
                                  (1024, 500, [-2, -1, 0, 1, 2]), (128, 40, [])]:
            places = np.arange(bins) - bins // 2
            array = multipath(places * GRID_HZ[-1] / edge)
            is_null = (abs(places) > edge) | np.isin(places, holes)
            for floor in (0, 1e-12, 0.05):  # the last is noise, 40 dB under the channel
                with self.subTest(bins=bins, edge=edge, floor=floor):
                    array[:, is_null] = floor * random_complex(3, is_null.sum(), 2, 2)
                    self.assert_left_out(array, multipath(GRID_HZ), is_null.sum())
                    self.assert_left_out(np.fft.ifftshift(array, 1), multipath(GRID_HZ),
                                         is_null.sum(), fft_order=True)

    def test_nulls_at_dc_are_no_guard_band_and_nor_is_a_comb(self):
        for nulls in ([121, 122, 123], [k for k in range(245) if k % 4]):
            array = multipath(np.linspace(GRID_HZ[0], GRID_HZ[-1], 245))
            array *= np.exp(0.6j * np.arange(245))[:, None, None]
            array[:, nulls] = 0
            self.assert_left_out(array, multipath(GRID_HZ), len(nulls))

    def test_a_deep_fade_is_played(self):
        two_paths = 1 + 0.99 * np.exp(-2j * np.pi * (GRID_HZ - GRID_HZ[0] + 2.5e6) * 200e-9)
        array = np.tile(two_paths[:, None, None] * np.eye(2), (2, 1, 1, 1))
        channel = gsfim.simulated_channel(CONFIG, array)
        self.assertEqual(channel.fit["null_subcarriers"], 0)
        self.assert_plays(array, channel)
        one_draw = np.where(np.arange(16) == 5, 0.01, 1).reshape(1, 16, 1, 1)
        siso = CONFIG.replace(tx=1, rx=1, ns=1)
        self.assertEqual(gsfim.simulated_channel(siso, one_draw).fit["null_subcarriers"], 0)


class qa_misfit(QuietTest):
    def test_it_is_the_power_of_a_path_beyond_the_prefix(self):
        for share in (0.02, 0.2):
            paths = (1 - share) ** 0.5 + share ** 0.5 * np.exp(-2j * np.pi * GRID_HZ / 30e3)
            with warnings.catch_warnings(record=True) as said:
                warnings.simplefilter("always")
                channel = gsfim.simulated_channel(CONFIG, paths[None, :, None, None] * np.eye(2))
            self.assertAlmostEqual(channel.fit["misfit"], share, delta=share / 20)
            self.assertEqual([str(x.message)[:3] for x in said], ["20%"] * (share > 0.05))

    def test_with_its_spacing_a_wide_file_keeps_its_delays(self):
        for count, spacing in [(3276, 30e3), (401, 60e3), (1200, 15e3), (600, 7.5e3)]:
            array = multipath((np.arange(count) - (count - 1) / 2) * spacing)
            channel = gsfim.simulated_channel(CONFIG, array, channel_spacing_hz=spacing)
            self.assert_plays(multipath(GRID_HZ), channel)
            self.assertLess(channel.fit["misfit"], 1e-3)
        with self.assertRaisesRegex(ValueError, r"cover 600000 Hz.* 4.32e\+06 Hz"):
            gsfim.simulated_channel(CONFIG, array, channel_spacing_hz=1e3)

    def test_the_program_warns_once(self):
        np.save(self.folder / "h.npy", multipath(np.arange(3276) * 30e3, 1))
        done = self.gsfim("ber --scenario radio-2tx --channel h.npy --snr 9 --max-subblocks 100 "
                          "--detector ep,admm")
        self.assertRegex(done.stderr.decode(), r"\Agsfim: warning: \d\d% .*channel-spacing.*\n\Z")

    def test_what_looks_wrong_is_warned_of(self):
        array = multipath(np.arange(56) * 70e3, 40)
        with_a_gap = array * (np.arange(40) != 7)[:, None, None, None]
        for odd, words in [(array[:12].swapaxes(0, 1), "order of the axes looks wrong"),
                           (abs(array), "magnitudes"), (with_a_gap, "1 of the 40")]:
            with self.assertWarnsRegex(gsfim.ChannelWarning, words):
                gsfim.simulated_channel(CONFIG, odd)


class qa_older_results(ProgramTest):
    """The file was written by this command when each snapshot was always scaled alone."""

    BER = ("ber --scenario radio-2tx --fft-size 64 --data-subcarriers 48 --prefix-length 8 "
           "--snr 4,8 --detector ep --max-subblocks 5000 --channel channels.npy")

    def setUp(self):
        super().setUp()
        shutil.copy(HERE / "released/0.1/channels.npy", self.folder)
        shutil.copy(HERE / "stored/scaled_by_snapshot.csv", self.folder / "r.csv")
        self.old = self.counts_by_checksum()

    def counts_by_checksum(self):
        return {(row["channel_checksum"], float(row["snr_db"])): int(row["bit_errors"])
                for row in csv.DictReader((self.folder / "r.csv").read_text().splitlines())}

    def test_they_are_taken_up_with_the_same_scaling(self):
        line = f"{self.BER} --channel-scaling snapshot"
        # With no time to count, what is there afterwards was read.
        points = self.result(f"{line} --output r.csv --max-seconds 1e-9")["points"]
        self.assertEqual([point["bit_errors"] for point in points], list(self.old.values()))
        self.assertEqual(self.counts_by_checksum(), self.old)
        # Another instruction set may change a rare decision.
        self.assertAlmostEqual(self.result(line)["points"][0]["ber"] / points[0]["ber"], 1,
                               delta=0.02)

    def test_they_are_never_mixed_with_the_whole_file_s_scaling(self):
        self.gsfim(f"{self.BER} --output r.csv --snr 6")
        [(checksum, _), *_] = self.old
        self.assertEqual({key: errors for key, errors in self.counts_by_checksum().items()
                          if key[0] == checksum}, self.old)

    def test_each_way_to_play_a_file_has_its_checksum(self):
        array = multipath(np.arange(300) * 15e3)
        sums = {gsfim.simulated_channel(CONFIG, array, channel_scaling=scaling,
                                        channel_spacing_hz=spacing).checksum
                for scaling in ("file", "snapshot") for spacing in (None, 15e3, 30e3)}
        self.assertEqual(len(sums), 6)


if __name__ == "__main__":
    gr_unittest.main()
