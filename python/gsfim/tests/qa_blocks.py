# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block against NumPy, or against values worked by hand."""

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, gsfim

from support import (FlowgraphTest, bits_of, byte_source, channel_pmt, post, random_bytes,
                     random_complex, signal_in, signal_source)

SMALL = gsfim.link_config("radio-4tx", data_subcarriers=8, fft_size=16, prefix_length=4,
                          symbols_per_frame=3)


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": value,
                             "srcid": pmt.PMT_F})


class qa_stages(FlowgraphTest):
    def through(self, block, signal):
        sink = blocks.vector_sink_c(signal.shape[-1])
        self.tb.connect(signal_source(signal), block, sink)
        self.run_to_end()
        return signal_in(sink, signal.shape[-1])

    def test_the_mapper_pads_the_last_frame_with_zero_bits(self):
        # A frame is 66 bits, so 33 bytes are exactly four frames.
        for size, frames in [(0, 0), (1, 1), (8, 1), (9, 2), (33, 4), (70_001, 8485)]:
            self.setUp()
            data = random_bytes(size)
            sink = blocks.vector_sink_c(2)
            self.tb.connect(byte_source(data), gsfim.mapper(SMALL), sink)
            self.run_to_end()
            bits = np.pad(bits_of(data), (0, 66 * frames - 8 * size))
            np.testing.assert_array_equal(signal_in(sink, 2), gsfim.map_bits(SMALL, bits))

    def test_the_rotator_applies_equation_11(self):
        turn = np.exp(1j * np.pi / 6)
        a2 = np.array([[turn, 1j / turn], [1j * turn, 1 / turn]]) / np.sqrt(2)
        a4 = np.block([[a2, a2], [a2, -a2]]) / np.sqrt(2)
        signal = random_complex(5, 4, 2)
        np.testing.assert_allclose(self.through(gsfim.rotator(SMALL), signal),
                                   (a4 @ signal).reshape(-1, 2), atol=1e-6)

    def test_the_interleaver_transposes_each_symbol(self):
        signal = random_complex(3, 2, 4, 2)
        np.testing.assert_array_equal(self.through(gsfim.interleaver(SMALL), signal),
                                      signal.transpose(0, 2, 1, 3).reshape(-1, 2))

    def test_the_deinterleaver_transposes_back(self):
        signal = random_complex(3, 4, 2, 2)
        np.testing.assert_array_equal(self.through(gsfim.deinterleaver(SMALL), signal),
                                      signal.transpose(0, 2, 1, 3).reshape(-1, 2))

    def test_the_modulator_equals_numpys_fft(self):
        signal = random_complex(3, 8, 4)
        grid = np.zeros((3, 16, 4), complex)
        grid[:, [-4, -3, -2, -1, 1, 2, 3, 4]] = signal
        samples = np.fft.ifft(grid, axis=1, norm="ortho")[:, np.arange(-4, 16)]
        np.testing.assert_allclose(self.through(gsfim.ofdm_modulator(SMALL), signal),
                                   samples.reshape(-1, 4), atol=1e-6)

    def test_the_demodulator_equals_numpys_fft(self):
        samples = random_complex(3, 20, 2)
        grid = np.fft.fft(samples[:, 4:], axis=1, norm="ortho")
        np.testing.assert_allclose(self.through(gsfim.ofdm_demodulator(SMALL), samples),
                                   grid[:, [-4, -3, -2, -1, 1, 2, 3, 4]].reshape(-1, 2),
                                   atol=1e-6)

    def test_the_error_counter_counts_and_trims(self):
        counter, sink = gsfim.error_counter(), blocks.vector_sink_b()
        self.tb.connect(byte_source([0x00, 0xFF]), (counter, 0))
        self.tb.connect(byte_source([0x81, 0xFD, 0x55]), (counter, 1))
        self.tb.connect(counter, sink)
        self.run_to_end()
        self.assertEqual((counter.bits(), counter.bit_errors(), counter.ber()),
                         (16, 3, 3 / 16))
        self.assertEqual(sink.data(), [0x81, 0xFD])


class UpdatingSink(gr.sync_block):
    """Collects items, and calls `update` once, part of the way into a frame."""

    def __init__(self, antennas, update):
        super().__init__("updating_sink", [(np.complex64, antennas)], None)
        self.update = update
        self.parts = []

    def work(self, inputs, outputs):
        if not self.parts:
            self.update()
        self.parts.append(inputs[0].copy())
        return len(inputs[0])


class qa_precoder(FlowgraphTest):
    def precode(self, precoder, sink, frames):
        streams = random_complex(frames, 3, 8, 4)
        for user in range(2):
            own = streams[..., 2 * user:2 * user + 2]
            self.tb.connect(signal_source(own), (precoder, user))
        self.tb.connect(precoder, sink)
        self.run_to_end(max_items=8)
        return streams

    def test_messages_set_the_channel_and_bad_ones_are_counted(self):
        channel = random_complex(8, 4, 4)
        precoder, sink = gsfim.precoder(SMALL), blocks.vector_sink_c(4)
        for message in [pmt.cons(pmt.PMT_NIL, channel_pmt(channel)), pmt.intern("hello"),
                        channel_pmt(channel[:0]), channel_pmt(channel * np.nan)]:
            post(precoder, "channel", message)
        streams = self.precode(precoder, sink, frames=2)

        self.assertEqual(precoder.dropped_updates(), 3)
        equivalent = channel @ gsfim.precoder_weights(SMALL, channel)
        equivalent[:, :2, 2:] = equivalent[:, 2:, :2] = 0
        np.testing.assert_allclose(channel @ signal_in(sink, 4).reshape(2, 3, 8, 4, 1),
                                   equivalent @ streams[..., None], atol=1e-5)
        self.assertEqual([(t.offset, str(t.key), pmt.to_python(t.value))
                          for t in sink.tags()], [(0, "frame", 0), (24, "frame", 1)])

    def test_an_update_waits_for_the_next_frame(self):
        channel = random_complex(8, 4, 4)
        precoder = gsfim.precoder(SMALL)
        sink = UpdatingSink(4, lambda: precoder.set_channel(channel))
        streams = self.precode(precoder, sink, frames=1000)

        sent = np.concatenate(sink.parts).reshape(streams.shape)
        after = (gsfim.precoder_weights(SMALL, channel) @ streams[..., None])[..., 0]
        is_old, is_new = (np.abs(sent - expected).max(axis=(1, 2, 3)) < 1e-5
                          for expected in (streams, after))
        self.assertTrue(is_old[0] and is_new[-1])
        self.assertEqual(list(is_new), sorted(~is_old))


class qa_demapper(FlowgraphTest):
    def received(self, data, channels):
        """One OFDM symbol for each channel, as the deinterleaver would give them."""
        sent = gsfim.interleave(SMALL, gsfim.rotate(SMALL,
                                                    gsfim.map_bits(SMALL, bits_of(data))))
        heard = channels @ sent.reshape(len(channels), 8, 2, 1)
        return gsfim.deinterleave(SMALL, heard.reshape(-1, 2))

    def test_tags_hold_from_their_symbol_on_and_bad_ones_are_counted(self):
        data = random_bytes(11)
        first, second = random_complex(2, 8, 2, 2)
        channels = np.array([np.broadcast_to(np.eye(2), first.shape), first, first, second])
        tags = [tag(8, "channel", channel_pmt(first)),
                tag(8, "noise_power", pmt.from_double(1e-4)),
                tag(16, "channel", pmt.from_long(3)),
                tag(17, "noise_power", pmt.from_double(-1)),
                tag(27, "channel", channel_pmt(second))]
        demapper, sink = gsfim.demapper(SMALL), blocks.vector_sink_b()
        self.tb.connect(signal_source(self.received(data, channels), tags), demapper, sink)
        self.run_to_end()
        self.assertEqual(bytes(sink.data()), data)
        self.assertEqual(demapper.dropped_updates(), 2)

    def test_the_soft_output_is_the_detectors(self):
        channel = random_complex(8, 2, 2)
        received = self.received(random_bytes(11_000), np.array([channel] * 4000))
        received += 0.4 * random_complex(*received.shape, seed=2)
        demapper = gsfim.demapper(SMALL, "ep")
        demapper.set_channel(channel, 0.16)
        hard, soft = blocks.vector_sink_b(), blocks.vector_sink_f()
        self.tb.connect(signal_source(received), demapper, hard)
        self.tb.connect((demapper, 1), soft)
        self.run_to_end()

        detector = gsfim.detector(SMALL, "ep")
        detector.set_channel(gsfim.deinterleave_channel(SMALL, channel), 0.16)
        bits, llrs = detector.detect_soft(received)
        np.testing.assert_array_equal(bits_of(hard.data()), bits)
        np.testing.assert_array_equal(np.float32(soft.data()), llrs)
        self.assertGreater(llrs[bits == 1].mean(), 1)
        self.assertLess(llrs[bits == 0].mean(), -1)
        with self.assertRaisesRegex(ValueError, "hard bits only"):
            demapper.set_detector("admm")

    def test_misuse_is_refused(self):
        channel = gsfim.simulated_channel(SMALL, "iid")
        for words, make in [
                ("hard bits only", lambda: gsfim.receiver(SMALL, "smmp", soft=True)),
                ("user's number", lambda: gsfim.receiver(SMALL, "ep", channel, 2)),
                ("another link", lambda: gsfim.transmitter(gsfim.link_config(), channel)),
                ("no detector", lambda: gsfim.demapper(SMALL, "guess")),
                ("needs a simulated channel", lambda: gsfim.channel_model(None)),
                ("shape", lambda: gsfim.demapper(SMALL).set_channel(np.ones((8, 2, 3)), 1)),
                ("ideal channel",
                 lambda: gsfim.precoder(SMALL, channel).set_channel(np.ones((8, 4, 4))))]:
            with self.assertRaisesRegex(ValueError, words):
                make()


if __name__ == "__main__":
    gr_unittest.main()
