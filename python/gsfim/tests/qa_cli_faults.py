# SPDX-License-Identifier: GPL-3.0-or-later
"""gsfim rx names the faults of a bench, and keeps bytes in their places across a restart."""

import json

import numpy as np
from gnuradio import gr_unittest

from support import ProgramTest, random_bytes, random_complex


def resampled(samples, ratio):
    spectrum = np.fft.fftshift(np.fft.fft(samples, axis=0), axes=0)
    change = round(len(samples) * (ratio - 1) / 2)
    spectrum = (np.pad(spectrum, ((change, change), (0, 0))) if change > 0
                else spectrum[-change:change])
    return np.fft.ifft(np.fft.ifftshift(spectrum, axes=0), axis=0) * ratio


class qa_cli_faults(ProgramTest):
    def recorded(self, data, options=""):
        (self.folder / "sent").write_bytes(data)
        self.result(f"tx --scenario radio-2tx --input sent --output signal {options}")
        return np.fromfile(self.folder / "signal.sigmf-data", np.complex64).reshape(-1, 2)

    def replayed(self, samples):
        """At an SNR of about 20 dB."""
        samples = np.pad(samples, ((3000, 3000), (0, 0)))
        heard = samples + 0.024 * random_complex(*samples.shape)
        heard.astype(np.complex64).tofile(self.folder / "heard")
        done = self.gsfim("rx --scenario radio-2tx --input heard --output got --json")
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def test_each_fault_is_named(self):
        sent = self.recorded(random_bytes(5000), "--user-orders 64 --fec cc-3/4")
        tone = np.exp(-2j * np.pi * 200e3 / 7.68e6 * np.arange(len(sent)))[:, None]
        noise = 0.18 * random_complex(len(sent), 2, seed=2)
        for samples, words in [
                (sent * [0, 1], r"^antenna 0 is \d+ dB weaker"),
                (sent * [1, 0] + noise * [0, 1], "^antenna 1 hears mostly noise"),
                (sent[:, :1] * [1, 1j], "^the channel has rank 1, and this link needs 2"),
                (sent * tone, "frequency offset is about -200 kHz"),
                (resampled(sent, 2), r"2\.000 times as long.* at 3\.84 ?MHz"),
                (resampled(sent, 0.8), r"0\.80\d times as long"),
                (sent.conj(), "I and Q are swapped")]:
            with self.subTest(words):
                self.assertRegex(self.replayed(samples)["warnings"][0], words)

    def test_a_sound_bench_shows_its_levels_and_rank_and_no_warning(self):
        facts = self.replayed(self.recorded(random_bytes(2000)) * [1, 0.5])
        self.assertEqual((facts["warnings"], facts["rank"], facts["shed_frames"]), ([], 2, 0))
        np.testing.assert_allclose(facts["antenna_dbfs"], [-15, -20.8], atol=1)
        self.assertRegex(self.gsfim("rx --scenario radio-2tx --input heard").stdout.decode(),
                         r"Antennas: -15 / -2[01] dBFS, SNR \d+ / \d+ dB. The channel's rank is 2")

    def test_after_a_restart_the_gap_lies_between_the_streams(self):
        old, new = random_bytes(8000, 1), random_bytes(3000, 2)
        first, second = self.recorded(old), self.recorded(new)
        for share in (0.3, 0.5, 0.8):
            cut = first[:int(len(first) * share)]
            facts = self.replayed(np.concatenate([cut, np.zeros((20_000, 2)), second]))
            [[gap, end]] = facts["missing"]
            self.assertEqual((self.folder / "got").read_bytes(), old[:gap] + bytes(end - gap) + new)
            self.assertEqual((end - gap, facts["restarts"]), (500, 1))


if __name__ == "__main__":
    gr_unittest.main()
