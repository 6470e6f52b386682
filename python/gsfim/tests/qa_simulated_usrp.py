# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated USRP itself, against figures that are worked out by hand.

UHD's discovery broadcasts, so all of this runs in a network namespace of its own.
"""

import os
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, pdu

from background import PATIENCE
from namespaces import enter_radio_network
from radio_support import (B210, IDEAL, N310, RATE, ROOMY, X310, BenchTest, db, level_at,
                           run_together, tone, uhd, wait_for)


def wait_for_warning(words):
    wait_for(lambda: words in Path(os.environ["UHD_LOG_FILE"]).read_text())


def stamps(sink):
    """The offset and the time at the start, and after each overflow."""
    return [(one.offset, sum(pmt.to_python(one.value))) for one in sink.tags()
            if str(one.key) == "rx_time"]


class Dawdler(gr.sync_block):
    def __init__(self):
        super().__init__("dawdler", [np.complex64], [np.complex64])
        self.may_read = threading.Event()

    def work(self, inputs, outputs):
        self.may_read.wait(PATIENCE)
        outputs[0][:] = inputs[0]
        return len(outputs[0])


class qa_settings(BenchTest):
    def test_each_radio_has_its_name_its_channels_and_its_gains(self):
        for args, mboard, front_end, subdevs, gains in [
                (B210, "B210", "FE-TX2", "A:A A:B", (89.75, 76)),
                (X310, "X310", "UBX TX", "A:0 B:0", (31.5, 31.5)),
                (N310, "n310", "Magnesium", "A:0 A:1 B:0 B:1", (65, 75))]:
            with self.subTest(mboard):
                bench = self.bench()
                sink, source = bench.sink(args, gain=100), bench.source(args, gain=100)
                info = sink.get_usrp_info()
                self.assertEqual((info["mboard_id"], info["tx_subdev_name"]), (mboard, front_end))
                self.assertEqual(sink.get_subdev_spec(0), subdevs)
                self.assertEqual((sink.get_gain(), source.get_gain()), gains)
                sink.set_gain(10.6)
                noted = bench.record()["tx"]
                self.assertEqual((noted["gain"][0], noted["highest_gain"][0]), (10.5, gains[0]))

    def test_a_rate_is_the_nearest_that_the_master_clock_makes(self):
        for args, asked, given in [("profile=b210", 7.68e6, 7.68e6), (B210, 7e6, 30.72e6 / 4),
                                   (B210, 30.72e6 / 128.9, 30.72e6 / 128),
                                   ("profile=x310", 7.68e6, 200e6 / 26), (X310, 7.68e6, 7.68e6),
                                   ("profile=n310", 7.68e6, 125e6 / 16), (N310, 7.68e6, 7.68e6)]:
            self.assertAlmostEqual(self.bench().source(args, rate=asked).get_samp_rate(), given, 3)
        self.bench().source("profile=x310", rate=8e6)
        wait_for_warning("odd multiple of the rate, 25")

    def test_what_a_radio_cannot_be_is_refused(self):
        for args, words in [("profile=b200", "no profile b200"),
                            ("profile=n310,master_clock_rate=130e6", "no master clock rate"),
                            ("profile=x310,master_clock_rate=30.72e6", "no master clock rate"),
                            ("profile=b210,channels=4", "has 2 channels"),
                            ("profile=b210,boards=2", "cannot have 2 boards"),
                            ("profile=x310,link=usb2", "It has 10gbe 1gbe"),
                            ("slowdown=0", "from 1 to")]:
            with self.assertRaisesRegex(RuntimeError, words):
                self.bench().sink(args)
        for matrix, words in [("1:x/0:1", "has 'x'"), ("1:1/1", "the same length")]:
            with self.assertRaisesRegex(RuntimeError, words):
                self.bench().source(f"matrix={matrix}").start()

    def test_two_channels_halve_the_clock_of_a_b210_and_double_its_time(self):
        for args, before, factor in [("profile=b210", 61.44e6, 2), (B210, 30.72e6, 1)]:
            sink = self.bench().sink(args, rate=7.68e6)
            sink.set_time_now(uhd().time_spec(1e4))
            self.assertEqual(sink.get_clock_rate(), before)
            sink.start()
            self.assertEqual((sink.get_clock_rate(), sink.get_samp_rate()), (30.72e6, 7.68e6))
            self.assertAlmostEqual(sink.get_time_now().get_real_secs() / 1e4, factor, 2)
        with self.assertRaisesRegex(RuntimeError, "maximum of 30.72"):
            self.bench().sink("profile=b210,master_clock_rate=61.44e6").start()

    def test_a_b210_refuses_three_channels(self):
        bench = self.bench()
        bench.sink(B210).start()
        with self.assertRaisesRegex(RuntimeError, "1 RX 2 TX configurations not possible"):
            bench.source(B210, channels=1).start()

    def test_the_clock_can_be_slow(self):
        bench = self.bench()
        sink = bench.sink(f"{B210},slowdown=20")
        readings = []
        for pause in (0.1, 0):
            readings.append((time.monotonic(), sink.get_time_now().get_real_secs(),
                             time.monotonic()))
            time.sleep(pause)
        (early, first, late), (early_again, second, late_again) = readings
        self.assertTrue(early_again - late <= 20 * (second - first) <= late_again - early)
        with self.assertRaisesRegex(RuntimeError, "same slowdown"):
            bench.source(B210)


class qa_transmit_stream(BenchTest):
    def test_send_blocks_when_the_buffer_is_full_and_then_times_out(self):
        # A B210 has 4096 samples for each channel, and shares 8192 and 16 frames of 2040.
        benches = {24_512: (self.bench(), B210), 131_072: (self.bench(), X310),
                   65_536: (self.bench(), N310)}
        for bench, args in benches.values():
            sink = bench.sink(args)
            for channel in range(2):
                bench.graph.connect(blocks.null_source(8), (sink, channel))
            sink.set_start_time(sink.get_time_now() + uhd().time_spec(1000.0))
            bench.graph.start()
        for held, (bench, _) in benches.items():
            wait_for(lambda: bench.record().get("tx", {}).get("timeouts"))
            bench.graph.stop()
        for held, (bench, _) in benches.items():
            bench.graph.wait()
            taken = bench.sender.nitems_read(0)
            self.assertTrue(held - 2040 < taken <= held, (held, taken))
            self.assertEqual(bench.record()["tx"]["samples"], taken)

    def test_a_late_burst_is_dropped_packet_by_packet(self):
        bench = self.bench()
        bench.sink(B210)
        # The second begins with the first. Its last two packets are in time, and are sent.
        bench.send((0, tone(2000)), (0, tone(4000)), (0.01, tone(400)))
        bench.run(piece=1000)
        self.assertEqual(bench.events(5), [("burst_ack", 2000), ("time_error", 2000),
                                           ("time_error", 2000), ("burst_ack", 4000),
                                           ("burst_ack", 10_000)])
        noted = bench.record()["tx"]
        self.assertEqual([noted[key] for key in ("late_bursts", "late_packets", "samples")],
                         [1, 2, 4400])
        self.assertAlmostEqual(noted["air_share"], 4400 / 10_000)

    def test_after_an_underflow_a_timed_stream_goes_on_with_its_first_packet_in_time(self):
        # Of eight packets, the second comes 2500 samples late, and so the next two are late too.
        # A B210 drops that one without a word.
        cases = [(B210, "", 2, 5000), (B210, "underflow_policy=next_burst", 0, 1000),
                 (X310, "", 3, 5000)]
        benches = [self.bench() for _ in cases]
        for bench, (args, stream, _, _) in zip(benches, cases):
            bench.sink(f"{args},underflow_after=1000,underflow_length=2500", stream=stream)
            bench.send((0, tone(8000)))
        run_together(benches, piece=1000)
        for bench, (_, _, late, sent) in zip(benches, cases):
            noted = bench.record()["tx"]
            self.assertEqual([noted[key] for key in ("underflows", "late_packets", "samples")],
                             [1, late, sent])
            self.assertEqual(bench.events(1), [("underflow", 1000)])

    def test_a_stream_that_runs_dry_underflows_and_zeros_are_no_signal(self):
        bench = self.bench()
        sink = bench.sink(X310, channels=1)
        # Unlike a file, this source does not end when it has no more.
        source = pdu.pdu_to_tagged_stream(gr.types.complex_t)
        samples = [0.5] * 100 + [0] * 300 + [2] * 100
        source.to_basic_block()._post(pmt.intern("pdus"),
                                      pmt.cons(pmt.PMT_NIL, pmt.init_c32vector(500, samples)))
        bench.graph.connect(source, sink)
        bench.graph.msg_connect(sink, "async_msgs", bench.messages, "events")
        bench.graph.start()
        wait_for(bench.messages.of_first_channel)
        bench.graph.stop()
        bench.graph.wait()
        self.assertEqual(bench.messages.seen[0][0], "underflow")
        noted = bench.record()["tx"]
        self.assertEqual([noted[key] for key in ("air_share", "signal_share", "clipped")],
                         [1, 200 / 500, 100])

    def test_usb_2_underflows_and_overflows_with_a_warning(self):
        # The samples need 61.44 MB/s, and it carries 53.248.
        bench = self.bench()
        bench.sink(f"{B210},link=usb2,slowdown=100", channels=1, rate=15.36e6)
        bench.send((None, tone(4000)))
        bench.run(piece=1000)
        wait_for_warning("exceeds the maximum capacity of the connection")
        # Each packet that is sent ends before the next has come, and that one is dropped.
        self.assertEqual([bench.record()["tx"][key] for key in ("underflows", "samples")],
                         [2, 2000])

        bench = self.bench()
        bench.listen(bench.source(f"{B210},link=usb2,{ROOMY}", rate=7.68e6), 62_000)
        bench.run()
        # The radio's own 8192 samples are full after 8192 / (1 - 53.248 / 61.44).
        self.assertAlmostEqual(stamps(bench.sinks[0])[1][0], 61_440, delta=1)


class qa_receive_stream(BenchTest):
    def test_a_slow_reader_gets_what_the_buffers_hold_and_loses_the_rest(self):
        # A socket of 212992 bytes holds 53248 samples, and the radio 4096.
        for args, held, restart in [(B210, 24_512, 0.01), (f"{X310},rmem_max=212992", 57_344, 0.05)]:
            bench = self.bench()
            source = bench.source(args)
            dawdler, sink = Dawdler(), blocks.vector_sink_c()
            bench.graph.connect((source, 0), dawdler, sink)
            bench.graph.connect((source, 1), blocks.null_sink(8))
            bench.graph.start()
            # The source has stopped once GNU Radio's buffer is full.
            wait_for(lambda: source.nitems_written(0) > 0)
            time.sleep(0.2)
            read, released = source.nitems_written(0), source.get_time_now().get_real_secs()
            dawdler.may_read.set()
            wait_for(lambda: len(stamps(sink)) > 1)
            bench.graph.stop()
            bench.graph.wait()
            _, (offset, resumed) = stamps(sink)[:2]
            self.assertTrue(held <= offset <= read + held, (held, offset, read))
            self.assertGreater(resumed, released + restart)
            self.assertEqual(bench.record()["rx"]["buffer_samples"], held)
        wait_for_warning("net.core.rmem_max=25000000")

    def test_an_overflow_costs_the_restart(self):
        cases = [(self.bench(), args, lost)
                 for args, lost in [(f"{B210},{ROOMY}", 0.01), (X310, 0.05), (N310, 0.05)]]
        for bench, args, _ in cases:
            bench.listen(bench.source(f"{args},overflow_after=5000,overflow_length=0"), 6000)
        run_together([bench for bench, _, _ in cases])
        for bench, _, lost in cases:
            (_, start), (offset, resumed) = stamps(bench.sinks[0])[:2]
            self.assertEqual(offset, 5000)
            self.assertAlmostEqual(resumed - start, 5000 / RATE + lost, 7)
            self.assertEqual(bench.record()["rx"]["lost_samples"], lost * RATE)


class qa_signal(BenchTest):
    def test_a_burst_is_delayed_ramped_and_cut_short(self):
        for args, sent_delay, delay, ramp, gain in [(B210, 40, 80, 192, 85),
                                                    (X310, 25, 50, 19.2, 10)]:
            with self.subTest(args):
                bench = self.bench()
                bench.sink(f"{args},{ROOMY},loss=10", gain=gain)
                bench.send((0, tone(1000)))
                heard = bench.listen(bench.source(f"{args},{ROOMY},loss=10", gain=5), 1200)
                bench.run()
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
        steps = heard["fit"]().view(float) * 2048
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
    enter_radio_network()
    with tempfile.NamedTemporaryFile() as log:
        os.environ.update(UHD_LOG_FILE=log.name, UHD_LOG_FILE_LEVEL="warning",
                          UHD_LOG_CONSOLE_LEVEL="off", UHD_LOG_FASTPATH_DISABLE="1")
        gr_unittest.main()
