# SPDX-License-Identifier: GPL-3.0-or-later
"""What a radio needs of the samples: one stream or padded bursts, a clean spectrum, and a lead."""

import time

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, gsfim

from block_cases import SINGLE
from chain_support import STAGES, Station
from stream_support import Sink, Source, Stream, through, wait_for_end, wait_until
from support import post, random_bytes

LINK = gsfim.link_config("radio-2tx")
DATA = random_bytes(5000)


def samples_of(stream):
    return stream.items.view(np.complex64)


def times_of(stream):
    return np.array([whole + part for whole, part in stream.values("tx_time")])


def sent_with(config, frames):
    return through(gsfim.base_station(config, frames, 500), [Stream.of(DATA)])[0]


def received(config, stream):
    heard = Stream.of(np.pad(samples_of(stream), ((0, 2000), (0, 0))))
    return bytes(through(gsfim.user_terminal(config, byte_output=True), [heard])[0])


class qa_stream(gr_unittest.TestCase):
    def test_an_idle_stream_has_no_gap_and_sounds_at_its_interval(self):
        frames, streams = gsfim.frame_settings(continuous=True, window=6), []
        for stages in (None, STAGES):
            top, sink = gr.top_block(), Sink(16)
            station = Station(top, SINGLE, frames, [gsfim.packet_encoder()], stages)
            top.connect(station.last, blocks.head(16, 50_000), sink)
            top.start()
            wait_until(lambda: sink.count == 50_000, "the samples")
            top.stop()
            wait_for_end(top)
            streams.append(sink.stream())
            # A frame with only a sounding has 17 OFDM symbols, of the 120 in 10 ms.
            self.assertAlmostEqual(station.planner.counts()["air_share"], 17 / 120, delta=0.025)
        for stream in streams:
            np.testing.assert_array_equal(samples_of(stream), samples_of(streams[0]))
            np.testing.assert_allclose(times_of(stream) * SINGLE.sample_rate,
                                       stream.offsets("tx_time"), atol=1e-3)
            # 10 ms are 9600 samples, and an OFDM symbol has 80.
            self.assertEqual(stream.values("frame"), list(range(6)))
            self.assertLessEqual({*np.diff(stream.offsets("frame"))}, {9600, 9680})
            self.assertFalse(samples_of(stream)[17 * 80 + 6:9600].any())

    def test_a_burst_is_padded_at_both_ends(self):
        plain = sent_with(LINK, gsfim.frame_settings())
        padded = sent_with(LINK, gsfim.frame_settings(burst_padding=400e-6))
        # 400 us are 5.3 OFDM symbols of 576 samples.
        length, first = plain.values("packet_len")[0], 6 * 576
        self.assertEqual(padded.values("packet_len")[0], first + length + 576)
        burst = samples_of(padded)[:first + length + 576]
        np.testing.assert_array_equal(burst, np.pad(samples_of(plain)[:length],
                                                    ((first, 576), (0, 0))))
        self.assertAlmostEqual(times_of(padded)[1], len(burst) / 7.68e6)
        self.assertEqual(received(LINK, padded), DATA)

    def test_the_longest_frame_is_that_of_a_full_one_with_a_sounding(self):
        for config in (LINK, SINGLE):
            frames = gsfim.frame_settings(sounding_interval=0, burst_padding=1e-4, burst_gap=1e-3)
            self.assertAlmostEqual(max(np.diff(times_of(sent_with(config, frames)))),
                                   frames.longest_frame(config))

    def test_settings_that_contradict_each_other_are_refused(self):
        for words, fields in [("no bursts", {"continuous": True, "burst_padding": 1e-4}),
                              ("from 0 to 64", {"window": 65})]:
            with self.assertRaisesRegex(ValueError, words):
                gsfim.frame_settings(**fields).require_valid(LINK)


class qa_spectrum(gr_unittest.TestCase):
    def test_the_window_lowers_the_shoulders_by_10_db_as_numpy_measures_them(self):
        shoulders = []
        for window in (0, gsfim.frame_settings.usual_window(LINK)):
            frames = gsfim.frame_settings(window=window)
            sent = through(gsfim.base_station(LINK, frames, 500),
                           [Stream.of(random_bytes(40_000))])[0]
            pieces = samples_of(sent)[:len(sent) // 1024 * 1024].reshape(-1, 1024, 2)
            density = (abs(np.fft.fft(pieces * np.hanning(1024)[:, None], axis=1)) ** 2).sum((0, 2))
            hertz = abs(np.fft.fftfreq(1024, 1 / 7.68e6))
            shoulders.append(10 * np.log10(density[abs(hertz - 2.505e6) < 1e4].mean()
                                           / density[hertz < 2.1e6].mean()))
            quality = frames.signal_quality(LINK)
            self.assertEqual(quality["shoulder_hz"], 2.505e6)
            self.assertAlmostEqual(quality["shoulder_db"], shoulders[-1], delta=1)
            # A Gaussian signal exceeds ln(10,000) times its mean power that often.
            self.assertAlmostEqual(quality["papr_db"], 10 * np.log10(np.log(1e4)), delta=0.6)
            self.assertEqual(received(LINK, sent), random_bytes(40_000))
        self.assertGreater(shoulders[0] - shoulders[1], 10)

    def test_between_the_fades_the_samples_are_only_delayed(self):
        plain, faded = (samples_of(sent_with(LINK, gsfim.frame_settings(window=window)))
                        [:20 * 576].reshape(20, 576, 2) for window in (0, 24))
        np.testing.assert_array_equal(faded[:, 24:], plain[:, 12:-12])

    def test_clipping_shows_in_both_figures(self):
        clean, clipped = (gsfim.frame_settings(backoff_db=backoff, window=24).signal_quality(LINK)
                          for backoff in (15, 3))
        self.assertLess(clipped["papr_db"], clean["papr_db"] - 3)
        self.assertGreater(clipped["shoulder_db"], clean["shoulder_db"] + 3)


class qa_lead(gr_unittest.TestCase):
    """The radio's clock all but stands still, so only set_time() moves it."""

    def setUp(self):
        self.framer = gsfim.framer(SINGLE, gsfim.frame_settings(continuous=True))
        self.top, self.sink = gr.top_block(), Sink(16)
        self.source = Source(Stream.of(b"first"), endless=True)
        self.top.connect(self.source, self.framer, self.sink)
        self.set_time(100)
        self.top.start()
        self.addCleanup(wait_for_end, self.top)
        self.addCleanup(self.top.stop)

    def set_time(self, seconds):
        self.framer.set_time(seconds, 0.01, max_lead=0.02, speed=1e-6)

    def assert_reaches(self, seconds):
        """The last frame begins by then, and ends after it."""
        def end():
            stream = self.sink.stream()
            return (times_of(stream)[-1] + stream.values("packet_len")[-1] / SINGLE.sample_rate
                    if stream.values("packet_len") else 0)

        wait_until(lambda: self.sink.count and end() > seconds, f"the time {seconds}")
        time.sleep(0.02)
        self.assertLess(times_of(self.sink.stream())[-1], seconds + 1e-4)

    def test_a_late_host_moves_on_with_a_longer_lead(self):
        self.assert_reaches(100.01)
        self.set_time(100.009)  # nearly late, which is no reason for a gap
        self.assert_reaches(100.019)
        self.assertEqual((self.framer.counts()["late_frames"], self.framer.counts()["air_share"]),
                         (0, 1))
        for late, (now, lead) in enumerate([(101, 0.015), (102, 0.02), (103, 0.02)], 1):
            self.set_time(now)
            self.assert_reaches(now + lead)
            self.assertEqual(self.framer.counts()["late_frames"], late)
        self.assertLess(self.framer.counts()["air_share"], 0.1)

    def test_the_radio_s_underflows_lengthen_the_lead_once_for_each_stall(self):
        self.assert_reaches(100.01)
        for event in ("burst_ack", "underflow", "underflow", "time_error"):
            facts = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"),
                                 pmt.list1(pmt.intern(event)))
            post(self.framer, "radio", pmt.cons(pmt.intern("uhd_async_msg"), facts))
        post(self.framer, "radio", pmt.PMT_T)
        self.assert_reaches(100.015)


if __name__ == "__main__":
    gr_unittest.main()
