# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the definitions of the over-the-air blocks, the packets and the codes."""

from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from grc_support import HOME, Canvas, GrcTest  # before GNU Radio
import pmt
from gnuradio import gr, gr_unittest, gsfim
from support import FlowgraphTest

RECORDING = Path(HOME.name) / "channels.npy"
TIMES = {"sounding_interval": 0.5, "max_report_age": 2, "patience": 3, "start_time": 4,
         "burst_gap": 0.25}


def data_of(user: int) -> list[int]:
    return [(i + user) % 256 for i in range(2000)]


class qa_grc_air(GrcTest, FlowgraphTest):
    def ends(self, users: int) -> Canvas:
        """The settings, the channel, and each user's source and sink."""
        canvas = Canvas(self.platform)
        canvas.add("gsfim_link_config", "config", preset=f"radio-{2 * users}tx")
        canvas.add("gsfim_channel_code", "code")
        canvas.add("gsfim_frame_settings", "frames", config="config", code="code")
        canvas.add("gsfim_simulated_channel", "channel", config="config", snr_db=40)
        canvas.add("gsfim_channel_model", "air", channel="channel", frames="frames")
        for user in range(users):
            canvas.add("blocks_vector_source_x", f"source{user}", type="byte", repeat=False,
                       vector=str(data_of(user)))
            canvas.add("blocks_vector_sink_x", f"sink{user}", type="byte")
        return canvas

    def hierarchical(self, users: int, packet_size: int = 100) -> Canvas:
        """Without a packet size, the sources' bytes go in as PDUs."""
        canvas = self.ends(users)
        canvas.add("gsfim_base_station", "tx", config="config", frames="frames",
                   packet_size=packet_size)
        canvas.connect("tx", 0, "air", 0)
        for user in range(users):
            if packet_size:
                canvas.connect(f"source{user}", 0, "tx", user)
            else:
                canvas.add("blocks_stream_to_tagged_stream", f"cut{user}", type="byte",
                           packet_len=100)
                canvas.add("pdu_tagged_stream_to_pdu", f"pdus{user}", type="byte")
                canvas.connect(f"source{user}", 0, f"cut{user}", 0)
                canvas.connect(f"cut{user}", 0, f"pdus{user}", 0)
                canvas.connect(f"pdus{user}", 0, "tx", f"packets{user}")
            canvas.add("gsfim_user_terminal", f"rx{user}", config="config", user=user,
                       byte_output=True)
            canvas.connect("air", user, f"rx{user}", 0)
            canvas.connect(f"rx{user}", 0, f"sink{user}", 0)
            canvas.connect(f"rx{user}", "report", "tx", "report")
        return canvas

    def single_blocks(self, users: int) -> Canvas:
        canvas = self.ends(users)
        canvas.add("gsfim_framer", "tx", config="config", frames="frames")
        canvas.add("gsfim_channel_recorder", "recorder", config="config", path=str(RECORDING),
                   max_snapshots=1)
        canvas.connect("tx", 0, "air", 0)
        for user in range(users):
            encoder, sync, estimator, rx = (f"{name}{user}" for name in
                                            ("encoder", "sync", "estimator", "rx"))
            canvas.add("gsfim_packet_encoder", encoder, packet_size=100)
            canvas.add("gsfim_synchronizer", sync, config="config")
            canvas.add("gsfim_estimator", estimator, config="config", user=user)
            canvas.add("gsfim_frame_decoder", rx, config="config", user=user)
            canvas.connect(f"source{user}", 0, encoder, 0)
            canvas.connect(encoder, 0, "tx", user)
            canvas.connect("air", user, sync, 0)
            canvas.connect(sync, 0, estimator, 0)
            canvas.connect(estimator, 0, rx, 0)
            canvas.connect(rx, 0, f"sink{user}", 0)
            canvas.connect(estimator, "report", "tx", "report")
        canvas.connect("estimator0", "report", "recorder", "report")
        return canvas

    def ideal_link(self, soft: bool = True) -> Canvas:
        canvas = self.ends(1)
        canvas.edit("air", frames="")
        canvas.add("gsfim_packet_encoder", "packer")
        canvas.add("gsfim_fec_encoder", "encoder", config="config", code="code")
        canvas.add("gsfim_transmitter", "tx", config="config", ideal_channel="channel")
        canvas.add("gsfim_receiver", "rx", config="config", ideal_channel="channel", soft=soft)
        canvas.add("gsfim_fec_decoder", "decoder", config="config", soft=soft)
        canvas.add("gsfim_packet_decoder", "unpacker")
        canvas.add("blocks_null_sink", "unused", type="byte")
        chain = ["source0", "packer", "encoder", "tx", "air", "rx", "decoder", "unpacker", "sink0"]
        for source, sink in zip(chain, chain[1:]):
            canvas.connect(source, int(soft and source == "rx"), sink, 0)
        canvas.connect("rx", 0, "unused", 0)
        return canvas

    def assert_delivers(self, canvas: Canvas) -> Any:
        wires = canvas.wires()
        canvas.save_and_load()
        self.assertEqual(canvas.wires(), wires)
        self.tb = canvas.generate()
        self.run_to_end()
        for user in range(self.tb.config.users):
            self.assertEqual(list(getattr(self.tb, f"sink{user}").data()), data_of(user))
        return self.tb

    def test_hierarchical_blocks_carry_bytes_and_pdus(self) -> None:
        for users in (1, 2):
            for packet_size in (100, 0):
                with self.subTest(users=users, packet_size=packet_size):
                    self.assert_delivers(self.hierarchical(users, packet_size))

    def test_single_blocks_carry_bytes_and_record_the_channel(self) -> None:
        for users in (1, 2):
            self.assert_delivers(self.single_blocks(users))
            self.assertEqual(np.load(RECORDING).shape, (1, 288, 2, 2 * users))

    def test_coded_packets_with_ideal_timing(self) -> None:
        for soft in (True, False):
            self.assert_delivers(self.ideal_link(soft))

    def test_every_message_port_exists(self) -> None:
        for canvas in (self.hierarchical(1), self.hierarchical(2), self.single_blocks(1),
                       self.ideal_link()):
            flowgraph = canvas.generate()
            for block in canvas.graph.blocks:
                for port in block.active_ports():
                    if block.key.startswith("gsfim_") and port.domain == "message":
                        made = getattr(flowgraph, block.name).to_basic_block()
                        key = pmt.intern(port.key)
                        self.assertTrue(made.has_msg_port(key) or made.message_port_is_hier(key),
                                        f"{block.key} has no port {port.key}")

    def test_ports_of_the_base_station_follow_its_settings(self) -> None:
        canvas = self.hierarchical(2)
        for preset, packet_size, expected in (
            ("radio-4tx", 0, "packets0 packets1 report radio"),
            ("radio-2tx", 0, "packets0 report radio"),
            ("radio-2tx", 9, "user packets0 report radio"),
            ("radio-4tx", 9, "user0 user1 packets0 packets1 report radio"),
        ):
            canvas.edit("config", preset=preset)
            canvas.edit("tx", packet_size=packet_size)
            self.assertEqual([port.name for port in canvas.graph.get_block("tx").active_sinks],
                             expected.split())

    def test_wires_survive_a_wrong_link(self) -> None:
        for canvas in (self.hierarchical(1, 0), self.hierarchical(2, 0), self.hierarchical(2),
                       self.single_blocks(2)):
            wires = canvas.wires()
            canvas.edit("config", order=3)
            self.assertNotEqual(canvas.errors(), "")
            canvas.edit("config", order=4)
            self.assertEqual((canvas.wires(), canvas.errors()), (wires, ""))

    def test_settings_are_those_of_the_library(self) -> None:
        def fields(frames: gsfim.frame_settings) -> list:
            return [[code.name for code in frames.codes], frames.orders, frames.backoff_db,
                    *(getattr(frames, name) for name in TIMES)]

        canvas = self.hierarchical(2)
        self.assertCountEqual(canvas.graph.get_block("code").params["kind"].options,
                              [*gsfim.channel_code.names(), "custom"])
        self.assertEqual(fields(canvas.generate().frames), fields(gsfim.frame_settings()))
        canvas.add("variable", "order", value="frames.orders")  # also a keyword's name
        canvas.edit("code", kind="cc-3/4")
        canvas.edit("frames", code="[code, 'none']", order="[16, 2]", backoff_db=9, **TIMES)
        for frames in (canvas.value("frames"), canvas.generate().frames):
            self.assertEqual(fields(frames), [["cc-3/4", "none"], [16, 2], 9, *TIMES.values()])

    def test_definitions_of_gr_fec_can_be_plugged_in(self) -> None:
        matrix = f"{gr.prefix()}/share/gnuradio/fec/ldpc/n_0100_k_0042_gap_02.alist"
        # The editor makes the first pair, and has only a placeholder for the LDPC decoder.
        for family, settings in (("cc", {"framebits": 256, "mode": "fec.CC_TAILBITING"}),
                                 ("ldpc", {"file": matrix})):
            with self.subTest(family):
                canvas = self.hierarchical(1)
                canvas.add(f"variable_{family}_encoder_def", "encoder", **settings)
                canvas.add(f"variable_{family}_decoder_def", "decoder", **settings)
                canvas.edit("code", kind="custom", encoder="encoder", decoder="decoder")
                canvas.edit("rx0", custom_code="code")
                self.assertEqual(self.assert_delivers(canvas).frames.codes[0].name, "custom")

    def test_detector_settings_reach_the_decoder(self) -> None:
        for canvas, call in ((self.hierarchical(1), mock.call.decoder().set_detector("ep")),
                             (self.single_blocks(1), mock.call.set_detector("ep"))):
            canvas.add("variable", "choice", value="'ml'")
            canvas.edit("rx0", detector="choice")
            flowgraph = canvas.generate()
            flowgraph.set_choice("admm")
            flowgraph.rx0 = mock.Mock()
            flowgraph.set_choice("ep")
            self.assertEqual(flowgraph.rx0.mock_calls[-1], call)

    def test_the_editor_leaves_a_recording_alone(self) -> None:
        RECORDING.write_text("earlier")
        canvas = self.single_blocks(1)
        canvas.save_and_load()
        self.assertEqual(canvas.errors(), "")
        self.platform.Generator(canvas.graph, HOME.name).write()
        self.assertEqual(RECORDING.read_text(), "earlier")

    def test_wrong_parameters_give_their_reason(self) -> None:
        whole, parts, ideal = self.hierarchical(1), self.single_blocks(1), self.ideal_link()
        whole.add("variable_cc_decoder_def", "streaming", mode="fec.CC_STREAMING")
        no_preamble = {"config": "config.replace(prefix_length=2)"}
        decoding = [({"user": 1}, "must be from 0 to 0"),
                    ({"detector": "'guess'"}, "near-ml, ml, ep"),
                    ({"custom_code": "frames"}, "Custom Code must be")]
        sending = [({"frames": "code"}, "Frame Settings must be"),
                   (no_preamble, "the cyclic prefix length")]
        for canvas, name, cases in (
            (whole, "code", [({"kind": "custom"}, "needs an encoder, a decoder, or both"),
                             ({"kind": "custom", "encoder": "streaming"}, "Encoder must be"),
                             ({"kind": "custom", "decoder": "streaming"}, "a streaming decoder")]),
            (whole, "frames", [({"backoff_db": -1}, "the back-off in dB"),
                               ({"code": "'guess'"}, "cc-1/2"),
                               ({"order": "[4, 4]"}, "one for each of the 1")]),
            (whole, "tx", [*sending, ({"packet_size": 70000}, "from 1 to 65536")]),
            (whole, "rx0", [*decoding, (no_preamble, "the cyclic prefix length")]),
            (parts, "tx", sending),
            (parts, "rx0", decoding),
            (parts, "encoder0", [({"packet_size": 0}, "from 1 to 65536")]),
            (parts, "sync0", [(no_preamble, "the cyclic prefix length")]),
            (parts, "estimator0", [({"user": -1}, "must be from 0 to 0")]),
            (parts, "recorder", [({"path": ""}, "File must name"),
                                 ({"max_snapshots": 0}, "Max Snapshots must be")]),
            (ideal, "encoder", [({"code": "'guess'"}, "cc-1/2")]),
            (ideal, "decoder", [({"code": "frames"}, "a code is given by its name")]),
        ):
            for wrong, reason in cases:
                with self.subTest(name, **wrong):
                    right = {key: canvas.graph.get_block(name).params[key].value for key in wrong}
                    canvas.edit(name, **wrong)
                    errors = canvas.errors(name)
                    canvas.edit(name, **right)
                    self.assertIn(reason, errors)
                    self.assertEqual(canvas.errors(), "")


if __name__ == "__main__":
    gr_unittest.run(qa_grc_air)
