# SPDX-License-Identifier: GPL-3.0-or-later
"""Every finite flowgraph ends, and gives all that its input allows."""

import gc
import os
import re
import subprocess
import sys

import numpy as np
from gnuradio import blocks, gr, gr_unittest, gsfim

from block_cases import PAIR, SINGLE, AirLink, IdealLink, air_cases, ideal_cases
from cleanups import temporary_folder
from stream_support import Sink, Source, Stream, output_sizes, through, wait_for_end, wire
from support import pdu, post, random_bytes

SIZE = 1000


def case_of(name):
    return next(case for case in CASES if case.name == name)


def run(top):
    top.start()
    wait_for_end(top)


def sources_of(*data):
    return [Source(Stream.of(own)) for own in data]


class qa_blocks_alone(gr_unittest.TestCase):
    def test_empty_input_gives_no_more_than_the_marks_of_its_end(self):
        # A closing frame has 1 silent, 2 preamble, 11 header and 3 sounding symbols.
        closing = 5 * (1 + 2 + 11 + 3) * 80
        marks = {"packet_encoder": 16, "framer": closing}
        for case in CASES:
            with self.subTest(case.name):
                outputs = through(case.make(), [stream.head(0) for stream in case.inputs])
                if case.name == "base_station":
                    terminal = gsfim.user_terminal(SINGLE, byte_output=True)
                    self.assertEqual(len(through(terminal, outputs)[0]), 0)
                    self.assertTrue(terminal.decoder().counts()["has_ended"])
                else:
                    self.assertEqual({len(stream) for stream in outputs}, {marks.get(case.name, 0)})

    def test_input_that_ends_anywhere_gives_all_whole_groups(self):
        def groups(size, output):
            return lambda items: items // size * output

        def frames(items):
            return -(-8 * items // 1573)

        lengths = {
            "fec_encoder": lambda items: -(-1573 * -(-items // 97) // 8),
            "mapper": lambda items: 13 * 44 * frames(items),
            "rotator": groups(4, 4), "interleaver": groups(44, 44), "precoder": groups(44, 44),
            "ofdm_modulator": groups(44, 80), "transmitter": lambda items: 13 * 80 * frames(items),
            "channel_model": groups(80, 80), "ofdm_demodulator": groups(80, 44),
            "deinterleaver": groups(44, 44), "demapper": lambda items: items // 44 * 121 // 8,
            "receiver": lambda items: items // 80 * 121 // 8,
            "fec_decoder, hard": lambda items: (8 * items + 7) // 1573 * 97,
            "fec_decoder": lambda items: (items + 7) // 1573 * 97,
            "error_counter": lambda items: items,
            "packet_encoder": lambda items: items + 20 * -(-items // 50) + 16,
            "packet_decoder": groups(70, 50)}
        for name, length in lengths.items():
            case = case_of(name)
            for items in (1, 43, len(case.inputs[0]) * 2 // 3 | 1):
                with self.subTest(name, items=items):
                    output = through(case.make(), [stream.head(items) for stream in case.inputs])
                    self.assertEqual(len(output[0]), length(items))

    def test_a_frame_that_is_cut_short_loses_only_its_packets(self):
        for name in ("synchronizer", "estimator", "frame_decoder", "user_terminal"):
            case = case_of(name)
            for items in (1, len(case.inputs[0]) // 2 | 1):
                with self.subTest(name, items=items):
                    [got] = through(case.make(), [case.inputs[0].head(items)])
                    self.assertTrue(bytes(case.outputs[0]).startswith(bytes(got)))
                    self.assertEqual(len(got) > len(case.outputs[0]) // 3, items > 1)

    def test_a_head_ends_a_block_whose_input_never_does(self):
        for case in CASES:
            with self.subTest(case.name):
                block = case.make()
                # Silence follows, on which some blocks give nothing more.
                sources = [Source(stream, endless=True) for stream in case.inputs]
                sinks = [Sink(size) for size in output_sizes(block)]
                top = wire(block, sources, [])
                for port, size in enumerate(output_sizes(block)):
                    top.connect((block, port), blocks.head(size, 100), sinks[port])
                run(top)
                self.assertTrue(any(bytes(sink.stream()) == bytes(whole.head(100))
                                    for sink, whole in zip(sinks, case.outputs)))

    def test_a_block_that_is_dropped_frees_its_buffers(self):
        # A system may have only 4096 of them, for all its programs.
        def buffers():
            gc.collect()
            return gr.buffer_ncurrently_allocated()

        for case in CASES:
            with self.subTest(case.name):
                before = buffers()
                through(case.make(), [stream.head(100) for stream in case.inputs])
                self.assertEqual(buffers(), before)

    def test_optional_outputs_may_stay_unconnected(self):
        case = case_of("demapper")
        self.assertEqual(bytes(through(case.make(), case.inputs, 1)[0]), bytes(case.outputs[0]))
        for name in ("packet_decoder", "frame_decoder"):
            decoder = case_of(name).make()
            through(decoder, case_of(name).inputs, 0)
            self.assertEqual(decoder.counts()["bytes"], SIZE)
        terminal = gsfim.user_terminal(SINGLE)
        through(terminal, case_of("user_terminal").inputs)
        self.assertEqual(terminal.decoder().counts()["bytes"], SIZE)

    def test_limits_below_what_a_block_needs_are_raised(self):
        for case in CASES:
            block = case.make()
            if hasattr(block, "set_max_noutput_items") and case.name != "error_counter":
                with self.subTest(case.name):
                    block.set_max_noutput_items(1 if case.name != "framer" else 100)
                    block.set_max_output_buffer(0, 1)
                    block.set_log_level("error")
                    [got, *_] = through(block, case.inputs)
                    if case.name == "framer":  # whose frames depend on when the input ends
                        [got] = through(case_of("user_terminal").make(), [got])
                        case = case_of("user_terminal")
                    self.assertTrue(bytes(got) == bytes(case.outputs[0]))


class qa_links(gr_unittest.TestCase):
    def test_the_ideal_link_ends_with_its_shortest_user(self):
        for short, frames in [(0, 0), (1, 1), (500, 3)]:
            data = [random_bytes(200_000), random_bytes(short, 2)]
            link = IdealLink(sources_of(*data))
            run(link.top)
            size = 1573 * frames // 8
            self.assertEqual([bytes(sink.stream()) for sink in link.sinks],
                             [own.ljust(size, b"\0")[:size] for own in data])

    def test_over_the_air_each_user_ends_on_its_own(self):
        for sizes in [(0, 0), (0, 3000), (3000, 1)]:
            data = [random_bytes(size, user) for user, size in enumerate(sizes)]
            link = AirLink(sources_of(*data))
            run(link.top)
            self.assertEqual([bytes(sink.stream()) for sink in link.sinks], data)
            self.assertTrue(link.counts(0)["has_ended"] and link.counts(1)["has_ended"])

    def test_a_reader_that_has_had_all_its_bytes_leaves_the_other_users_running(self):
        data = [random_bytes(10, 0), random_bytes(20_000, 1)]
        link = AirLink(sources_of(*data))
        counter, [sent] = gsfim.error_counter(), sources_of(data[0])
        link.top.disconnect(link.terminals[0], link.sinks[0])
        link.top.connect(sent, (counter, 0))
        link.top.connect(link.terminals[0], (counter, 1))
        run(link.top)
        self.assertEqual((counter.bits(), counter.bit_errors()), (80, 0))
        self.assertTrue(bytes(link.sinks[1].stream()) == data[1])

    def test_one_users_head_ends_a_link_that_has_no_end(self):
        for kind in (IdealLink, AirLink):
            link = kind([Source(Stream.of(b"first"), endless=True) for _ in range(2)])
            last = link.receivers[0] if kind is IdealLink else link.terminals[0]
            link.top.disconnect(last, link.sinks[0])
            link.top.connect(last, blocks.head(1, 3), link.sinks[0])
            run(link.top)
            self.assertEqual(bytes(link.sinks[0].stream()), b"fir")

    def test_a_framer_that_waits_for_a_silent_user_says_so(self):
        script = """if True:
            from gnuradio import blocks, gr, gsfim
            from block_cases import PAIR
            top, framer = gr.top_block(), gsfim.framer(PAIR)
            top.connect(blocks.vector_source_b([]), (framer, 0))
            top.connect(blocks.vector_source_b([1]), (framer, 1))
            top.connect(framer, blocks.head(32, 2_000_000), blocks.null_sink(32))
            top.run()"""
        done = subprocess.run([sys.executable, "-B", "-c", script], cwd=os.path.dirname(__file__),
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                              timeout=60, check=True)
        self.assertEqual(re.findall(r"user (\d) has not reported .* patience", done.stdout), ["1"])

    def test_patience_ends_the_wait_for_a_user_who_never_reports(self):
        data = [random_bytes(1000, user) for user in range(2)]
        frames = gsfim.frame_settings(patience=0.1, max_report_age=1e3, waits_for_reports=True)
        link = AirLink(sources_of(*data), frames=frames, reporting=[0])
        run(link.top)
        self.assertEqual([bytes(sink.stream()) for sink in link.sinks], [data[0], b""])
        self.assertEqual(link.station.framer().counts()["users"][1]["dropped_bytes"], 1216)

    def test_a_simulation_ends_though_a_user_never_reports_and_patience_has_no_end(self):
        data = [random_bytes(1000, user) for user in range(2)]
        link = AirLink(sources_of(*data), frames=gsfim.frame_settings(), reporting=[0])
        run(link.top)
        self.assertEqual([bytes(sink.stream()) for sink in link.sinks], [data[0], b""])
        self.assertEqual(link.station.framer().counts()["users"][1]["dropped_bytes"], 1216)

    def test_a_head_ends_a_base_station_that_waits_for_packets(self):
        for has_clock in (False, True):
            station, sink, top = gsfim.base_station(SINGLE), Sink(16), gr.top_block()
            top.connect(station, blocks.head(16, 100), sink)
            if has_clock:
                station.framer().set_time(0)
            else:
                post(station.encoder(0), "packets", pdu(b"one"))
            run(top)
            self.assertEqual(sink.count, 100)

    def test_heads_end_a_loop_that_waits_for_packets(self):
        link = AirLink()
        for user, sink in enumerate(link.sinks):
            link.top.disconnect(link.terminals[user], sink)
            link.top.connect(link.terminals[user], blocks.head(1, 3), sink)
            link.post(user, [b"first"])
        run(link.top)
        self.assertIn(b"fir", [bytes(sink.stream()) for sink in link.sinks])

    def test_blocks_that_take_only_messages_end_with_the_loop(self):
        link = AirLink(sources_of(random_bytes(1000), b""))
        path = str(temporary_folder(self.addCleanup) / "h.npy")
        recorder = gsfim.channel_recorder(PAIR, path)
        link.top.msg_connect(link.terminals[0], "report", recorder, "report")
        relay, decoder, sink = gsfim.packet_encoder(), gsfim.packet_decoder(), Sink(1)
        link.top.msg_connect(link.terminals[0], "packets", relay, "packets")
        link.top.connect(relay, decoder, sink)
        run(link.top)
        self.assertEqual(bytes(sink.stream()), random_bytes(1000))
        # No samples follow the last frame, and a receiver may need a few.
        self.assertIn(link.station.framer().counts()["soundings"] - len(np.load(path)), (0, 1))

    def test_a_source_can_feed_an_error_counter_beside_the_longest_packets_and_frames(self):
        long_frames = gsfim.link_config(order=256, symbols_per_frame=200)
        for encoder, decoder in [
                (gsfim.packet_encoder(65536), gsfim.packet_decoder()),
                (gsfim.fec_encoder(long_frames, "none"),
                 gsfim.fec_decoder(long_frames, "none", soft=False))]:
            top, counter = gr.top_block(), gsfim.error_counter()
            [source] = sources_of(random_bytes(300_000))
            top.connect(source, counter)
            top.connect(source, encoder, decoder, (counter, 1))
            run(top)
            self.assertEqual((counter.bits(), counter.bit_errors()), (2_400_000, 0))


if __name__ == "__main__":
    CASES = ideal_cases(PAIR, SIZE) + air_cases(SINGLE, SIZE)
    gr_unittest.main()
