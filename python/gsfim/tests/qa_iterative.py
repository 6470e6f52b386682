# SPDX-License-Identifier: GPL-3.0-or-later
"""The iterative receiver is the default with a built-in code, in blocks and on the command line."""

from gnuradio import blocks, gr_unittest, gsfim

from support import FlowgraphTest, ProgramTest, byte_source, random_bytes

CONFIG = gsfim.link_config("radio-4tx", power_min=False)


class qa_block(FlowgraphTest):
    def received(self, sent, *detector):
        """By user 1, at an SNR that only the loop can work with."""
        self.setUp()
        channel = gsfim.simulated_channel(CONFIG, "iid", 2.5)
        sender, air = gsfim.transmitter(CONFIG, channel), gsfim.channel_model(channel)
        sink = blocks.vector_sink_b()
        for user in range(2):
            self.tb.connect(byte_source(sent), gsfim.fec_encoder(CONFIG), (sender, user))
        self.tb.connect(sender, air, blocks.null_sink(16))
        self.tb.connect((air, 1), gsfim.ofdm_demodulator(CONFIG), gsfim.deinterleaver(CONFIG),
                        gsfim.iterative_decoder(CONFIG, "cc", channel, 1, *detector), sink)
        self.run_to_end()
        return bytes(sink.data())[:len(sent)]

    def test_frames_come_in_order_on_any_number_of_threads(self):
        sent = random_bytes(20_000)
        self.assertEqual(self.received(sent), sent)
        few_passes = [self.received(sent, gsfim.detector_settings("iterative", passes=2, threads=n))
                      for n in (2, 5)]
        self.assertEqual(few_passes[0], few_passes[1])
        self.assertNotEqual(few_passes[0], sent)

    def test_bad_settings_are_refused(self):
        with self.assertRaisesRegex(ValueError, "passes"):
            gsfim.detector_settings("iterative", passes=0)
        with self.assertRaisesRegex(ValueError, "needs the simulated channel"):
            gsfim.iterative_decoder(CONFIG, "cc", None)

    def test_it_is_the_default_of_error_rates_and_is_near_ml_without_a_code(self):
        def point(*detector, **settings):
            channel = gsfim.simulated_channel(CONFIG, "iid")
            return gsfim.error_rates(channel, [2.5], *detector, max_subblocks=20_000, **settings)[0]

        self.assertEqual(point(code="cc")["packet_errors"], 0)
        self.assertGreater(point("near-ml", code="cc")["packet_errors"], 15)
        self.assertEqual(point(), point("near-ml"))


class qa_program(ProgramTest):
    def test_the_default_follows_the_code(self):
        for options, name in [("", "near-ml"), ("--fec cc", "iterative"),
                              ("--fec cc --no-soft", "near-ml"), ("--fec cc --detector ep", "ep")]:
            self.assertEqual(self.result(f"info {options}")["detector"]["name"], name)

    def test_results_of_the_earlier_default_are_taken_up_among_other_curves(self):
        curves = "fec: cc\nsnr: 20\nmax-subblocks: 1008\ncurves: [{label: a}, {detector: ep}]\n"
        (self.folder / "then.yaml").write_text("detector: near-ml\n" + curves)
        (self.folder / "now.yaml").write_text(curves)
        self.assertEqual(*(self.result(f"ber --scenario {name}.yaml --output out.csv")["points"]
                           for name in ("then", "now")))

    def test_link_needs_the_passes_at_a_low_snr(self):
        for csi in ("ideal --channel iid --snr 2.5", "estimated --snr 3"):
            line = f"link --scenario radio-2tx --fec cc --frames 10 --csi {csi}"
            self.assertEqual(self.result(line)["users"][0]["lost_packets"], 0)
            self.assertGreater(self.result(f"{line} --passes 1")["users"][0]["lost_packets"], 10)


if __name__ == "__main__":
    gr_unittest.main()
