# SPDX-License-Identifier: GPL-3.0-or-later
"""What the simulated USRP does to a signal, against figures worked out by hand."""

import numpy as np

from radio_support import (B210, IDEAL, N310, RATE, ROOMY, X310, BenchTest, db, level_at, main,
                           run_together, tone)


class qa_signal(BenchTest):
    def test_a_burst_is_delayed_ramped_and_cut_short(self):
        cases = [(B210, 85, 40, 80, 192), (X310, 10, 25, 50, 19.2)]
        benches, results = [self.bench() for _ in cases], []
        for bench, (args, gain, *_) in zip(benches, cases):
            bench.sink(f"{args},{ROOMY},loss=10", gain=gain)
            bench.send((0, tone(1000)))
            results.append(bench.listen(bench.source(f"{args},{ROOMY},loss=10", gain=5), 1200))
        run_together(benches)
        for heard, (args, _, sent_delay, delay, ramp) in zip(results, cases):
            with self.subTest(args):
                shape = abs(heard()[0]) / np.mean(abs(heard()[0, 400:900]))
                since = np.arange(1200) - (delay - sent_delay)
                expected = np.minimum(since / ramp, 1) * (since >= sent_delay) * (since < 1000)
                np.testing.assert_allclose(shape, expected, atol=0.06)

    def test_the_link_budget_sets_the_level_the_noise_and_the_clipping(self):
        bench = self.bench()
        bench.sink(B210, gain=69.75)  # full scale is 10 - 20 dBm
        bench.send((0, tone(9600, 100e3, 0.1)))
        # -30 dBm go out, and -70 dBm arrive. Full scale is 15 dBm less the gain.
        heard = {name: bench.listen(bench.source(f"{B210},{ROOMY},cfo=0,ppm=0,loss={loss}",
                                                 gain=gain, name=name), 20_000)
                 for name, gain, loss in [("fit", 60, 40), ("loud", 76, 20), ("deaf", 76, 120)]}
        bench.run()
        self.assertAlmostEqual(level_at(heard["fit"]()[0, 1000:9000], 100e3), -25, delta=0.1)
        # -174 dBm/Hz, 8 dB of noise figure and 59.8 dB of bandwidth, under -61 dBm.
        self.assertAlmostEqual(db(np.var(heard["deaf"]()[1])), -45.2, delta=0.15)
        # 12 bits, and two more from decimating by 32.
        steps = heard["fit"]().astype(complex).view(float) * 2**13
        self.assertTrue(np.all(steps == np.round(steps)) and np.any(steps % 2 == 1))
        self.assertEqual(heard["loud"]().real.min(), -1)
        self.assertEqual(bench.record("fit")["rx"]["clipped"], 0)
        self.assertGreater(bench.record("loud")["rx"]["clipped"], 2 * 9000)
        # The image and the leakage add up to 1.8% and 3.2% to the peak.
        self.assertAlmostEqual(bench.record("loud")["rx"]["peak_input_dbm"], -49.6, delta=0.2)

    def test_leakage_and_image_follow_the_lo(self):
        # The image of 100 kHz lies at twice the offset less that, if the band has room.
        cases = [(0, -100e3, 300e3), (150e3, 200e3, -100e3), (400e3, None, 700e3 - RATE),
                 (600e3, None, 600e3 - RATE)]
        benches, results = [self.bench() for _ in cases], []
        for bench, (offset, _, _) in zip(benches, cases):
            bench.sink(B210, gain=79.75, lo_offset=offset)  # 0 dBm
            bench.send((0, tone(20_000, 100e3)))
            results.append(bench.listen(bench.source(IDEAL, gain=42, name="other"), 20_000))
        run_together(benches)
        for bench, heard, (offset, image, absent) in zip(benches, results, cases):
            with self.subTest(offset):
                samples = heard()[0, 400:400 + 19_200]
                self.assertAlmostEqual(level_at(samples, 100e3), -6.02, delta=0.05)
                self.assertLess(level_at(samples, absent), -70)
                self.assertEqual(bench.record()["tx"]["lo_offset"], offset)
                if image:
                    self.assertAlmostEqual(level_at(samples, image), -6.02 - 35, delta=0.5)
                    self.assertAlmostEqual(level_at(samples, offset), -50, delta=1.5)

    def test_a_receiver_has_its_dc_its_image_its_filter_and_its_reference(self):
        bench = self.bench()
        bench.sink(IDEAL)
        bench.send((0, [tone(20_000, 100e3), tone(20_000, -200e3)]))
        radio = f"{B210},{ROOMY},loss=35"  # which makes up for the gain
        offset = bench.listen(bench.source(f"{radio},cfo=0,ppm=0", gain=50, name="offset",
                                           lo_offset=150e3), 20_000)
        source = bench.source(radio, gain=50, name="narrow")
        for channel in range(2):
            source.set_bandwidth(200e3, channel)
        narrow = bench.listen(source, 20_000)
        bench.run()
        samples = offset()[0, 400:400 + 19_200]
        self.assertAlmostEqual(level_at(samples, 200e3), -6.02 - 35, delta=0.5)
        self.assertLess(level_at(samples, -100e3), -70)
        self.assertAlmostEqual(level_at(offset()[1, 400:400 + 19_200], 150e3), -60, delta=2)
        # 2 ppm of the carrier, and a Butterworth filter with its corner at 140 kHz.
        for row, hertz in zip(narrow(), (100e3, -200e3)):
            self.assertAlmostEqual(level_at(row[400:], hertz - 4800),
                                   -6.02 - db(1 + (abs(hertz - 4800) / 140e3)**6), delta=0.3)

    def test_each_synthesizer_has_its_own_phase_noise(self):
        bench = self.bench()
        bench.sink(N310, channels=4, gain=47)  # 0 dBm
        bench.send((0, tone(16_000)))
        heard = bench.listen(bench.source(f"{IDEAL},channels=4", 4, 42, "other"), 16_000)
        bench.run()
        samples = heard()[:, 100:]
        jitter = [np.std(np.angle(one / np.mean(one), deg=True)) for one in
                  (samples[0], samples[1] / samples[0], samples[2] / samples[0])]
        # 1000 independent values give 2.2% in one standard deviation.
        np.testing.assert_allclose(jitter, [1, 0, np.sqrt(2)], atol=0.12)

    def test_a_matrix_and_a_moving_channel_with_a_set_snr(self):
        bench = self.bench()
        bench.sink(IDEAL)
        bench.send((0, [tone(96_000, 100e3, 0.1), tone(96_000, -50e3, 0.1)]))
        heard = {name: bench.listen(bench.source(args, gain=42, name=name), 96_000)
                 for name, args in [("matrix", "matrix=1:1@90/0.5@180:0.5@270,snr=200"),
                                    ("noise", "matrix=0/0,snr=25"),
                                    ("still", "channel=epa,snr=200"),
                                    ("moving", "channel=epa,snr=200,doppler=100")]}
        bench.run()

        def gains(name):
            """`[input, sender's antenna, millisecond]`"""
            return np.stack([(heard[name]() * tone(96_000, -hertz, 10)).reshape(2, 100, -1)
                             .mean(axis=2)[:, 1:] for hertz in (100e3, -50e3)], axis=1)

        np.testing.assert_allclose(gains("matrix")[..., 0], [[1, 1j], [-0.5, -0.5j]], atol=1e-3)
        # Two antennas at -15 dBFS fill about 288 of 512 subcarriers.
        self.assertAlmostEqual(db(np.var(heard["noise"]())), -15 + db(2 * 512 / 288) - 25,
                               delta=0.3)
        self.assertLess(np.std(gains("still"), axis=2).max(), 1e-3)
        # Jakes's spectrum has an RMS width of the Doppler shift over √2.
        moving = gains("moving")
        width = np.sqrt(np.mean(abs(np.diff(moving))**2) / np.mean(abs(moving)**2)) / 2e-3 / np.pi
        self.assertAlmostEqual(width, 100 / np.sqrt(2), delta=15)


if __name__ == "__main__":
    main()
