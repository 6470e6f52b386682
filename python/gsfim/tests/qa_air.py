# SPDX-License-Identifier: GPL-3.0-or-later
"""The over-the-air blocks in flowgraphs."""

import os
import time

import numpy as np
import pmt
from gnuradio import blocks, fec, gr, gr_unittest, gsfim
from gnuradio import pdu as pdus

from cleanups import temporary_folder
from support import (FlowgraphTest, byte_source, pdu, post, random_bytes, signal_in,
                     signal_source)

SINGLE = gsfim.link_config("radio-2tx")
PAIR = gsfim.link_config("radio-4tx")


def tags_of(sink, key):
    return [(tag.offset, pmt.to_python(tag.value)) for tag in sink.tags()
            if pmt.symbol_to_string(tag.key) == key]


def packets_in(sink):
    data = bytes(sink.data())
    return [data[first:first + size] for first, size in tags_of(sink, "packet_len")]


def messages_in(store):
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


def time_tag(offset, samples):
    stamp = pmt.make_tuple(pmt.from_uint64(7), pmt.from_double(samples / 7.68e6))
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_time"), stamp))


class qa_air(FlowgraphTest):
    def wire_loop(self, config, frames=None, packet_size=0, channel=None, **decoding):
        frames = frames or gsfim.frame_settings()
        self.station = gsfim.base_station(config, frames, packet_size)
        air = gsfim.channel_model(channel or gsfim.simulated_channel(config, snr_db=40), frames)
        self.tb.connect(self.station, air)
        self.terminals = [gsfim.user_terminal(config, user, byte_output=True, **decoding)
                          for user in range(config.users)]
        self.sinks = [blocks.vector_sink_b() for _ in self.terminals]
        for user, terminal in enumerate(self.terminals):
            self.tb.connect((air, user), terminal, self.sinks[user])
            self.tb.msg_connect(terminal, "report", self.station, "report")

    def listen(self, source, port):
        store = blocks.message_debug()
        self.tb.msg_connect(source, port, store, "store")
        return store

    def record(self, data, **settings):
        sink = blocks.vector_sink_c(2)
        self.tb.connect(byte_source(data),
                        gsfim.base_station(SINGLE, gsfim.frame_settings(**settings), 100), sink)
        self.run_to_end()
        self.tb = gr.top_block()
        return sink

    def play(self, signal, tags=(), **decoding):
        self.terminal = gsfim.user_terminal(SINGLE, byte_output=True, **decoding)
        sink = blocks.vector_sink_b()
        self.tb.connect(signal_source(signal, tags), self.terminal, sink)
        self.run_to_end()
        return sink

    def test_packets_of_every_size_arrive_back_to_back(self):
        sizes = [[1, 65536, 2, 1, 691, 65536, *range(1, 300)], [65535, 1]]
        sent = [[random_bytes(size, i) for i, size in enumerate(own)] for own in sizes]
        self.wire_loop(PAIR)
        store = self.listen(self.terminals[1], "packets")
        for user, packets in enumerate(sent):
            for packet in packets:
                post(self.station.encoder(user), "packets", pdu(packet))
            self.station.encoder(user).finish()
        self.run_to_end()
        self.assertEqual([packets_in(sink) for sink in self.sinks], sent)
        self.assertEqual([(facts, bytes(data)) for facts, data in messages_in(store)],
                         [({"number": 0, "position": 0}, sent[1][0]),
                          ({"number": 1, "position": 65535}, sent[1][1])])
        self.assertTrue(self.terminals[0].decoder().counts()["has_ended"])

    def test_a_finite_source_of_messages_ends_the_flowgraph(self):
        data = random_bytes(20_000)
        self.wire_loop(SINGLE)
        source = pdus.tagged_stream_to_pdu(gr.types.byte_t, "len")
        self.tb.connect(byte_source(data), blocks.stream_to_tagged_stream(1, 1, 200, "len"), source)
        self.tb.msg_connect(source, "pdus", self.station, "packets0")
        self.run_to_end()
        self.assertEqual(bytes(self.sinks[0].data()), data)

    def test_a_lone_packet_arrives_while_the_flowgraph_runs_and_then_it_rests(self):
        self.wire_loop(PAIR)
        self.tb.start()
        post(self.station.encoder(1), "packets", pdu(b"hello"))
        deadline = time.monotonic() + 60
        while not self.sinks[1].data() and time.monotonic() < deadline:
            time.sleep(0.01)
        frames = self.station.framer().counts()["frames"]
        time.sleep(0.3)
        self.assertLessEqual(self.station.framer().counts()["frames"], frames + 1)
        self.tb.stop()
        self.tb.wait()
        self.assertEqual(bytes(self.sinks[1].data()), b"hello")

    def test_each_user_has_its_own_constellation_code_and_length(self):
        sent = [random_bytes(30_000, 1), random_bytes(777, 2)]
        for precoder in ("bd", "matched", "regularized", "hybrid"):
            self.setUp()
            self.wire_loop(PAIR.replace(precoder=precoder),
                           gsfim.frame_settings(["cc-3/4", "cc-2/3"], order=[16, 2]), 1000)
            for user, data in enumerate(sent):
                self.tb.connect(byte_source(data), (self.station, user))
            self.run_to_end()
            self.assertEqual([bytes(sink.data()) for sink in self.sinks], sent, precoder)

    def test_codes_of_gr_fec_can_be_plugged_in(self):
        matrix = os.path.join(gr.prefix(), "share/gnuradio/fec/ldpc/n_0100_k_0042_gap_02.alist")
        frozen = list(range(64))
        polar = (128, 64, frozen, [0] * 64)
        tail_biting = (256, 7, 2, [109, 79], 0)
        codes = {
            "repetition": (fec.repetition_encoder_make(40, 3),
                           fec.repetition_decoder.make(40, 3, 0.5)),
            "tail-biting": (fec.cc_encoder_make(*tail_biting, fec.CC_TAILBITING),
                            fec.cc_decoder.make(*tail_biting, -1, fec.CC_TAILBITING)),
            "ldpc": (fec.ldpc_encoder_make(matrix),
                     fec.ldpc_decoder.make(matrix, max_iterations=10)),
            "polar": (fec.polar_encoder.make(*polar, False), fec.polar_decoder_sc.make(*polar)),
            "packed": (fec.polar_encoder.make(*polar, True), fec.polar_decoder_sc.make(*polar))}
        data = random_bytes(2000)
        for name, (encoder, decoder) in codes.items():
            self.setUp()
            self.wire_loop(SINGLE, gsfim.frame_settings(gsfim.channel_code(encoder, None)), 100,
                           custom_code=gsfim.channel_code(None, decoder))
            self.tb.connect(byte_source(data), self.station)
            self.run_to_end()
            self.assertEqual(bytes(self.sinks[0].data()), data, name)
        with self.assertRaisesRegex(ValueError, "40 bits into 120"):
            gsfim.channel_code(codes["repetition"][0], codes["ldpc"][1])

    def test_an_unknown_code_is_counted(self):
        code = gsfim.channel_code(fec.dummy_encoder_make(64), None)
        sink = self.play(signal_in(self.record(random_bytes(2000), code=code), 2))
        self.assertEqual((sink.data(), self.terminal.decoder().undecodable_frames()), ([], 2))

    def test_frames_are_timed_bursts(self):
        sink = self.record(random_bytes(3000), start_time=41.999, burst_gap=1e-4)
        lengths = tags_of(sink, "packet_len")
        self.assertEqual([first for first, _ in lengths] + [len(signal_in(sink, 2))],
                         [0, *np.cumsum([size for _, size in lengths])])
        self.assertEqual(lengths[1][1], (5 + 3 + 14) * 576)
        for number, (first, (whole, part)) in enumerate(tags_of(sink, "tx_time")):
            self.assertIsInstance(whole, int)
            self.assertAlmostEqual(whole + part, 41.999 + first / 7.68e6 + number * 1e-4, 9)

    def test_with_a_clock_an_idle_framer_sounds_at_its_interval_and_keeps_its_lead(self):
        station = gsfim.base_station(PAIR, gsfim.frame_settings(sounding_interval=0.05))
        sink = blocks.vector_sink_c(4)
        self.tb.connect(station, sink)
        start = time.monotonic()
        station.framer().set_time(100, 0.5)
        self.tb.start()
        while station.framer().counts()["frames"] < 4 and time.monotonic() < start + 60:
            time.sleep(0.01)
        self.tb.stop()
        self.tb.wait()
        times = np.array([sum(stamp) for _, stamp in tags_of(sink, "tx_time")])
        self.assertGreaterEqual(np.diff(times).min(), 0.05)
        self.assertTrue(100.5 <= times[0] < times[-1] <= 100.5 + time.monotonic() - start)

    def test_a_gap_loses_only_the_frame_that_it_touches(self):
        data = random_bytes(6000)
        recording = self.record(data)
        signal = signal_in(recording, 2)
        cut = tags_of(recording, "packet_len")[3][0] + 12_000
        sink = self.play(np.delete(signal, np.s_[cut:cut + 300], 0),
                         [time_tag(0, 0), time_tag(500, 500), time_tag(cut, cut + 300)])
        # Frame 3 holds bytes 2076 to 2767 of the stream, in which a packet takes 120.
        kept = [number for number in range(60) if not 17 <= number <= 23]
        self.assertEqual(packets_in(sink), [data[100 * n:100 * n + 100] for n in kept])
        self.assertEqual([place for _, place in tags_of(sink, "position")],
                         [100 * n for n in kept])
        self.assertEqual(self.terminal.decoder().counts()["lost_packets"], 7)
        self.assertEqual(self.terminal.synchronizer().counts()["gaps"], 1)

    def test_a_terminal_can_stop_where_its_stream_ends(self):
        signal = signal_in(self.record(b"once"), 2)
        terminal = gsfim.user_terminal(SINGLE, byte_output=True, stop_at_end=True)
        sink = blocks.vector_sink_b()
        then_silence = blocks.stream_mux(16, [len(signal), 2**31 - 1])
        self.tb.connect(blocks.vector_source_c(signal.ravel(), True, 2), then_silence)
        self.tb.connect(blocks.null_source(16), (then_silence, 1))
        self.tb.connect(then_silence, terminal, sink)
        self.run_to_end()
        self.assertEqual(bytes(sink.data()), b"once")

    def test_measurements_and_saved_channels_agree_with_the_model(self):
        channel = gsfim.simulated_channel(PAIR, "eva", 25, doppler_hz=0, cfo_hz=[0, -31e3],
                                          path_loss_db=[0, 6], clock_ppm=30)
        self.wire_loop(PAIR, packet_size=500, channel=channel)
        for user in range(2):
            self.tb.connect(byte_source(random_bytes(20_000)), (self.station, user))
        store = self.listen(self.terminals[1], "measurement")
        path = str(temporary_folder(self.addCleanup) / "h.npy")
        recorder = gsfim.channel_recorder(PAIR, path, 3)
        self.tb.msg_connect(self.terminals[1], "report", recorder, "report")
        self.run_to_end()

        truth = channel.response(0)[:, 2:]
        saved = np.load(path)
        self.assertEqual((saved.shape, saved.dtype), ((3, 288, 2, 4), np.complex64))
        # A user's own gain and timing are common to a subcarrier's whole matrix.
        overlap = np.abs(np.einsum("krt,krt->k", saved[2], truth.conj())) ** 2
        sizes = (np.abs(saved[2]) ** 2).sum((1, 2)) * (np.abs(truth) ** 2).sum((1, 2))
        self.assertGreater((overlap / sizes).mean(), 0.997)

        frames = messages_in(store)
        full = [facts for facts in frames if facts["bytes"] == 692]
        snr = 0.375 * (np.abs(channel.equivalent_channel(0, 1)) ** 2).sum(2).mean() \
            / channel.noise_power

        def mean(key):
            return np.mean([facts[key] for facts in full])

        self.assertEqual([facts["frame"] for facts in frames], list(range(len(frames))))
        self.assertAlmostEqual(mean("snr_db"), 10 * np.log10(snr), delta=0.5)
        self.assertAlmostEqual(mean("evm") * np.sqrt(snr), 1.1, delta=0.1)
        self.assertAlmostEqual(mean("cfo_hz"), -31e3, delta=5)
        self.assertAlmostEqual(mean("clock_ppm"), 30, delta=2)
        self.assertEqual((frames[-1]["packets"], frames[-1]["crc_failures"]), (40, 0))

    def test_bad_messages_are_dropped_and_counted(self):
        def report(size=288 * 8, value=1.0, **changes):
            facts = {"version": 1, "user": 0, "frame": 0, "noise_power": 0.1, **changes}
            return pmt.cons(pmt.to_pmt(facts), pmt.init_c32vector(size, [value] * size))

        self.wire_loop(PAIR)
        junk = [pmt.PMT_NIL, pmt.intern("text"), pmt.list2(pmt.PMT_T, pmt.PMT_T),
                pmt.cons(pmt.list1(pmt.PMT_T), pmt.PMT_T), pdu(b"")]
        for message in junk + [report(5), report(0), report(value=np.nan), report(version=2),
                               report(user="x"), report(frame=0.5), report(user=9),
                               report(frame=12345)]:
            post(self.station.framer(), "report", message)
        for message in junk + [pdu(bytes(65537)), pdu(b"fine")]:
            post(self.station.encoder(0), "packets", message)
        for user in range(2):
            self.station.encoder(user).finish()
        self.run_to_end()
        counts = self.station.framer().counts()
        self.assertEqual((counts["malformed_reports"], counts["unknown_user_reports"]), (11, 1))
        self.assertGreaterEqual(counts["stale_reports"], 1)
        self.assertEqual(self.station.encoder(0).dropped_packets(), 6)
        self.assertEqual(bytes(self.sinks[0].data()), b"fine")

    def test_the_queue_of_packets_is_bounded(self):
        encoder, packet = gsfim.packet_encoder(), pdu(bytes(65536))
        self.tb.connect(encoder, blocks.head(1, 1), blocks.null_sink(1))
        for _ in range(1100):
            post(encoder, "packets", packet)
        self.run_to_end()
        self.assertEqual((encoder.packets(), encoder.dropped_packets()), (1023, 77))


if __name__ == "__main__":
    gr_unittest.main()
