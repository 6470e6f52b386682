# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's own detector and precoder, in the simulator and in flowgraphs."""

import numpy as np
from gnuradio import blocks, gr, gr_unittest, gsfim

from block_cases import PAIR, SINGLE
from chain_support import Link, logged
from stream_support import Stream, through, wait_for_end
from support import byte_source, random_bytes, random_complex

DATA = [random_bytes(1500, 0), random_bytes(600, 1)]


def like_ep(form):
    """`form(bits, llrs)` is what it returns."""
    def detect(received, channel, noise_power):
        detector = gsfim.detector(SINGLE, "ep")
        detector.set_channel(channel.reshape(-1, 2, 2), noise_power)
        return form(*detector.detect_soft(received))

    return detect


def zero_forcing(channel, noise_power):
    return np.linalg.pinv(channel)


def fail(*arguments):
    raise KeyError("my own fault")


BAD_DETECTORS = [
    (KeyError, "my own fault", fail),
    (ValueError, "returned None", lambda *_: None),
    (ValueError, "bits from the detector, 11 for each", like_ep(lambda bits, _: bits[1:])),
    (ValueError, "LLRs from the detector", like_ep(lambda bits, llrs: (bits, llrs[1:]))),
    (ValueError, "NaN", like_ep(lambda _, llrs: (None, llrs * np.nan))),
    (ValueError, "each 0 or 1", like_ep(lambda _, llrs: llrs))]
BAD_PRECODERS = [
    (KeyError, "my own fault", fail),
    (ValueError, "from the precoder; got the shape", lambda channel, _: channel[0]),
    (ValueError, "weights must have the shape", lambda channel, _: channel[1:]),
    (ValueError, "NaN", lambda channel, noise: zero_forcing(channel, noise) * np.nan)]


def rates(config, detector="ep", snr_db=6, **settings):
    [point] = gsfim.error_rates(gsfim.simulated_channel(config, "epa"), [snr_db], detector,
                                errors=10 ** 6, max_subblocks=6000, jobs=2, **settings)
    return point


class qa_simulator(gr_unittest.TestCase):
    def test_a_detector_s_llrs_reach_the_decoder(self):
        for estimated in (False, True):
            how = {"code": "cc", "estimated": estimated}
            soft, hard = rates(PAIR, **how), rates(PAIR, soft=False, **how)
            self.assertLess(soft["packet_errors"], hard["packet_errors"])
            self.assertEqual(rates(PAIR, like_ep(lambda *both: both), **how), soft)
            self.assertEqual(rates(PAIR, like_ep(lambda bits, _: bits), **how), hard)
            self.assertEqual(
                rates(PAIR, like_ep(lambda _, llrs: (None, llrs)), **how)["packet_errors"],
                soft["packet_errors"])

    def test_a_pair_may_be_the_bits_in_two_halves(self):
        config = SINGLE.replace(symbols_per_frame=2)
        self.assertEqual(rates(config, like_ep(lambda bits, _: tuple(bits.reshape(2, -1)))),
                         rates(config))

    def test_a_precoder_s_scale_does_not_change_the_snr(self):
        def like_bd(channel, noise_power):
            return 1e3 * gsfim.precoder_weights(PAIR.replace(users=channel.shape[1] // 2), channel)

        own, built_in = (rates(config, code="cc", estimated=True)
                         for config in (PAIR.replace(precoder=like_bd), PAIR))
        self.assertGreater(built_in["bit_errors"], 1000)
        self.assertAlmostEqual(own["ber"] / built_in["ber"], 1, delta=0.01)

    def test_a_precoder_that_leaks_is_not_flattered(self):
        def blind(channel, noise_power):
            return np.broadcast_to(np.eye(4), channel.shape)

        self.assertGreater(rates(PAIR.replace(precoder=blind), snr_db=40)["ber"], 0.05)
        self.assertEqual(rates(PAIR.replace(precoder=zero_forcing), snr_db=60)["ber"], 0)

    def test_faults_reach_the_caller(self):
        for estimated in (False, True):
            for kind, words, function in BAD_DETECTORS:
                with self.assertRaisesRegex(kind, words):
                    rates(PAIR, function, code="cc", estimated=estimated)
            for kind, words, function in BAD_PRECODERS:
                with self.assertRaisesRegex(kind, words):
                    rates(PAIR.replace(precoder=function), estimated=estimated)

    def test_settings_with_a_function_are_still_values(self):
        config = PAIR.replace(precoder=zero_forcing)
        again = gsfim.link_config(**config.as_dict())
        self.assertEqual((again, again.precoder), (config, zero_forcing))
        gsfim.precoder(again, gsfim.simulated_channel(config))
        self.assertEqual(config.replace(precoder="bd"), PAIR)
        settings = gsfim.detector_settings(fail, threads=2)
        self.assertEqual((settings.name, settings.resolved(PAIR).name), (fail, fail))
        self.assertEqual(settings.replace(name="ep"), gsfim.detector_settings("ep", threads=2))
        with self.assertRaisesRegex(ValueError, "there is no precoder 'custom'"):
            PAIR.replace(precoder="custom")


class qa_flowgraphs(gr_unittest.TestCase):
    def test_both_run_over_the_air(self):
        for is_fused in (False, True):
            link = Link(PAIR.replace(precoder=zero_forcing), DATA, like_ep(lambda *both: both),
                        is_fused=is_fused, snr_db=40)
            self.assertEqual(link.run(), DATA)

    def assert_ends(self, words, run):
        """`run` returns the error()s of the blocks that may have met the fault."""
        lines = []
        with logged(lines):
            errors = run()
        self.assertIn(words, "\n".join(lines))
        self.assertTrue(errors is None or any(words in error for error in errors), errors)

    def test_a_fault_ends_a_link_over_the_air(self):
        def run(config, detector, is_fused):
            link = Link(config, DATA, detector, is_fused=is_fused)
            self.assertEqual(link.run(), [b"", b""])
            if is_fused or detector == "ep":
                return [own.error() for own in [link.station.planner, *link.decoders * is_fused]]

        for is_fused in (False, True):
            for _, words, function in BAD_DETECTORS[::2]:
                self.assert_ends(words, lambda: run(PAIR, function, is_fused))
            for _, words, function in BAD_PRECODERS[::2]:
                config = PAIR.replace(precoder=function)
                self.assert_ends(words, lambda: run(config, "ep", is_fused))

    def test_a_fault_ends_an_endless_link_with_perfect_csi(self):
        def run(config, detector, decodes):
            top, channel = gr.top_block(), gsfim.simulated_channel(config)
            first = gsfim.transmitter(config, channel)
            last = (gsfim.iterative_decoder(config, "cc", channel, 0, detector) if decodes
                    else gsfim.demapper(config, detector, channel))
            top.connect(blocks.null_source(1), first, gsfim.channel_model(channel),
                        gsfim.ofdm_demodulator(config), gsfim.deinterleaver(config), last,
                        blocks.null_sink(1))
            top.start()
            wait_for_end(top)
            return [first.error(), last.error()]

        for decodes in (False, True):
            self.assert_ends("my own fault", lambda: run(SINGLE, fail, decodes))
        self.assert_ends("my own fault", lambda: run(SINGLE.replace(precoder=fail), "ep", False))

    def test_a_fault_in_set_channel_is_raised_there(self):
        block = gsfim.transmitter(SINGLE.replace(precoder=fail))
        with self.assertRaisesRegex(KeyError, "my own fault"):
            block.set_channel(random_complex(44, 2, 2))
        self.assertEqual(len(through(block, [Stream.of(b"sent")])[0]), 13 * 80)

    def test_the_channel_can_be_set_while_a_python_detector_works(self):
        top, sink = gr.top_block(), blocks.vector_sink_b()
        receiver = gsfim.receiver(SINGLE, like_ep(lambda bits, _: bits))
        top.connect(byte_source(random_bytes(30_000)), gsfim.transmitter(SINGLE), receiver, sink)
        top.start()
        for _ in range(300):
            receiver.set_channel(np.broadcast_to(np.eye(2), (44, 2, 2)), 0.01)
        wait_for_end(top)
        self.assertTrue(bytes(sink.data()).startswith(random_bytes(30_000)))


if __name__ == "__main__":
    gr_unittest.main()
