# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated USRP's settings, clocks and buffers, against figures worked out by hand."""

import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu

from background import PATIENCE
from radio_support import (B210, N310, RATE, ROOMY, X310, BenchTest, main, run_together, tone, uhd,
                           wait_for, wait_for_warning)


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
        for args, held, restart in [(B210, 24_512, 0.01),
                                    (f"{X310},rmem_max=212992", 57_344, 0.05)]:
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


if __name__ == "__main__":
    main()
