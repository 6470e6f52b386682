# SPDX-License-Identifier: GPL-3.0-or-later
"""The chain of single blocks does what the base station and the user terminal do."""

import time

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, gsfim
from gnuradio.gsfim.cli.flowgraphs.chains import wire_terminal

from block_cases import GRID, PAIR, SINGLE
from chain_support import STAGES, Link, Scale, Station, logged
from stream_support import Sink, Source, Stream, through, wait_for_end, wait_until
from support import byte_source, post, random_bytes, random_complex


class Users(Sink):
    """Answers each frame as the next one begins, for which the station waits, and only once the
    sources have ended. So every report and every byte reaches the same frame in every run."""

    def __init__(self, config, planner, sources):
        super().__init__(8 * config.tx_antennas)
        self.config, self.planner, self.sources = config, planner, sources

    def work(self, inputs, outputs):
        wait_until(lambda: all(source.has_stopped for source in self.sources), "the bytes")
        config = self.config
        for tag in self.get_tags_in_window(0, 0, len(inputs[0]), pmt.intern("frame")):
            frame = pmt.to_uint64(tag.value) - 1
            for user in range(config.users * (frame >= 0)):
                values = random_complex(
                    config.data_subcarriers * config.rx_antennas * config.tx_antennas,
                    seed=10 * frame + user)
                facts = {"version": 1, "user": user, "frame": frame, "noise_power": 0.01}
                post(self.planner, "report", pmt.cons(pmt.to_pmt(facts), pmt.to_pmt(values)))
        return super().work(inputs, outputs)


def sent_by(config, frames, data, stages):
    top, sources = gr.top_block(), [Source(Stream.of(own)) for own in data]
    station = Station(top, config, frames, sources, stages)
    users = Users(config, station.planner, sources)
    top.connect(station.last, users)
    top.start()
    wait_for_end(top)
    return users.stream(), station.planner.counts()


class qa_transmitter(gr_unittest.TestCase):
    def test_the_samples_and_tags_are_the_framer_s(self):
        wide = gsfim.link_config("wide", **GRID)
        for config, sizes, settings in [
                (SINGLE, [1500], {"backoff_db": 3}),
                (PAIR, [3000, 700], {"code": ["cc-3/4", "none"], "order": [64, 2]}),
                (PAIR.replace(precoder="regularized", rotation="none"), [300, 900], {}),
                (SINGLE, [700], {"burst_padding": 2e-4, "window": 6}),
                (wide, [400, 800, 100, 500], {"burst_gap": 1e-4, "start_time": 5})]:
            with self.subTest(users=config.users, **settings):
                frames = gsfim.frame_settings(sounding_interval=0, waits_for_reports=True,
                                              **settings)
                data = [random_bytes(size, size) for size in sizes]
                (fused, counts), (chain, own) = (sent_by(config, frames, data, stages)
                                                 for stages in (None, STAGES))
                np.testing.assert_array_equal(chain.items.view(np.complex64),
                                              fused.items.view(np.complex64))
                self.assertEqual(len(chain.tags), len(fused.tags))
                for key in ("packet_len", "tx_time", "frame"):
                    self.assertEqual((chain.offsets(key), chain.values(key)),
                                     (fused.offsets(key), fused.values(key)))
                self.assertEqual([user["bytes"] for user in own["users"]], sizes)
                self.assertEqual(counts["clipped_values"] > 100, "backoff_db" in settings)
                for name in ("frames", "samples", "clipped_values"):
                    self.assertEqual(own[name], counts[name])

    def test_behind_a_stalled_reader_it_has_planned_one_frame_more_than_a_framer(self):
        config, planned = gsfim.link_config("radio-2tx"), []
        for stages in (None, [*STAGES, lambda: Scale(2)]):
            top = gr.top_block()
            station = Station(top, config, gsfim.frame_settings(),
                              [byte_source(random_bytes(60_000))], stages)
            sink = Sink(16, stall_after=50_000)
            top.connect(station.last, sink)
            top.start()
            room = station.last.max_output_buffer(0) - 2 * config.samples_per_symbol
            wait_until(lambda: station.last.nitems_written(0) > 50_000 + room, "a full buffer")
            time.sleep(0.7 if stages else 0)  # which is no reason to let more frames go
            planned.append(station.planner.counts()["frames"])
            top.stop()
            wait_for_end(top)
        self.assertIn(planned[1] - planned[0], (0, 1, 2))
        self.assertLess(planned[1], 12)

    def test_a_block_that_holds_frames_back_does_not_hang_it(self):
        data, lines = [random_bytes(4000)], []
        stages = [*STAGES, lambda: Scale(2, multiple=2 * 16 * 44 + 1)]
        with logged(lines):
            [got] = Link(SINGLE, data, stages=stages).run()
        self.assertIn("holds frames back", "\n".join(lines))
        self.assertTrue(len(got) > 3500 and data[0].startswith(got))

    def test_wrong_wiring_ends_the_run_with_the_way_out(self):
        for words, wiring in [
                ("Put one pilot inserter", {"stages": STAGES[:-1]}),
                ("has its pilots already", {"stages": [*STAGES, "pilot_inserter"]}),
                ("Connect the users in their order", {"ports": [1, 0]}),
                ("Put a frame assembler", {"assembles": False}),
                ("has no frame_plan tag",
                 {"stages": ["mapper", lambda: Scale(2, passes_tags=False), *STAGES[1:]]}),
                ("has no frame_plan tag",
                 {"stages": ["mapper", lambda: blocks.delay(16, 4), *STAGES[1:]]})]:
            with self.subTest(words):
                lines = []
                with logged(lines):
                    got = Link(PAIR, [random_bytes(500)] * 2, **wiring).run()
                self.assertEqual(got, [b"", b""])
                self.assertIn(words, "\n".join(lines))


class qa_receiver(gr_unittest.TestCase):
    def test_the_packets_are_the_terminal_s_also_where_some_are_lost(self):
        for order, code, snr_db in [(4, "cc", 8), (16, "cc-3/4", 12), (2, "none", 15)]:
            frames = gsfim.frame_settings(code, order=order)
            [sent] = through(gsfim.base_station(SINGLE, frames, 40),
                             [Stream.of(random_bytes(6000))])
            channel = gsfim.simulated_channel(SINGLE, "epa", snr_db, doppler_hz=20, cfo_hz=900)
            [heard] = through(gsfim.channel_model(channel, frames), [sent])
            # Without a code the terminal takes hard decisions, even where there are LLRs.
            for detector in ["admm", "obmmse", "smmp"] + ["ep"] * (code != "none"):
                with self.subTest(order=order, detector=detector):
                    terminal = gsfim.user_terminal(SINGLE, 0, detector, byte_output=True)
                    [expected] = through(terminal, [heard])
                    top, source, sink = gr.top_block(), Source(heard), Sink(1)
                    _, decoder = wire_terminal(top, SINGLE, 0, detector, source)
                    top.connect(decoder, sink)
                    top.start()
                    wait_for_end(top)
                    self.assertTrue(bytes(sink.stream()) == bytes(expected))
                    self.assertEqual(sink.stream().values("position"), expected.values("position"))
                    self.assertEqual(decoder.counts(), terminal.decoder().counts())
                    self.assertTrue(0 < decoder.counts()["lost_packets"] < 140, decoder.counts())
                    self.assertEqual(decoder.last_measurement(),
                                     terminal.decoder().last_measurement())

    def test_input_without_tags_is_not_passed_over_in_silence(self):
        lines = []
        with logged(lines):
            through(gsfim.payload_decoder(SINGLE, False), [Stream.of(random_bytes(5000))])
        self.assertEqual(sum("no frame_info tags" in line for line in lines), 1)


class qa_link(gr_unittest.TestCase):
    def test_two_users_get_their_bytes_with_each_of_the_paper_s_detectors(self):
        data = [random_bytes(2500, 0), random_bytes(900, 1)]
        frames = gsfim.frame_settings(["cc", "cc-2/3"], order=[4, 16], max_report_age=1e3)
        # The precoder depends on whose report arrives first. With 16-QAM and the usual three
        # children, sMMP's error floor loses packets under some of them, at any SNR.
        for detector in ("admm", "obmmse", gsfim.detector_settings("smmp", children=6), "near-ml"):
            with self.subTest(detector):
                link = Link(PAIR, data, detector, frames, snr_db=40)
                self.assertEqual(link.run(), data)
                self.assertTrue(all(decoder.counts()["has_ended"] for decoder in link.decoders))

    def test_a_block_before_the_pilots_changes_what_arrives_and_one_after_them_does_not(self):
        data = [random_bytes(1000)]
        for place, expected in ((1, [b""]), (4, data)):
            stages = [*STAGES[:place], lambda: Scale(2, 1j), *STAGES[place:]]
            self.assertEqual(Link(SINGLE, data, stages=stages).run(), expected)

    def test_a_head_ends_a_chain_that_has_no_end(self):
        top, sink = gr.top_block(), Sink(16)
        station = Station(top, SINGLE, gsfim.frame_settings(), [blocks.null_source(1)])
        top.connect(station.last, blocks.head(16, 10_000), sink)
        top.start()
        wait_for_end(top)
        self.assertEqual(sink.count, 10_000)

    def test_it_ends_though_a_user_never_reports(self):
        top, frames = gr.top_block(), gsfim.frame_settings()
        station = Station(top, PAIR, frames, [byte_source(b"one"), byte_source(b"other")])
        top.connect(station.last, blocks.null_sink(32))
        with logged([]):
            top.start()
            wait_for_end(top)
        self.assertEqual([user["dropped_bytes"] for user in station.planner.counts()["users"]],
                         [3, 5])


if __name__ == "__main__":
    gr_unittest.main()
