# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the block definitions with GNU Radio Companion's own model and generator."""

import sys
from collections import Counter
from unittest import mock

import numpy as np

from grc_support import HOME, PARAMETERS_OF_GRC, Canvas, GrcTest  # before GNU Radio
from gnuradio import gr_unittest, gsfim

SETTINGS = {"link_config", "simulated_channel", "detector_settings", "channel_code",
            "frame_settings"}
CATEGORIES = ["Settings", "Transmit", "Channel", "Receive", "Packets and Codes", "Over the Air",
              "Measure"]
OWN_MODULE = """
import numpy as np
from gnuradio import gsfim
called = set()

def invert(channel, noise_power):
    called.add("invert")
    return np.linalg.pinv(channel)

def detect(received, channel, noise_power):
    called.add("detect")
    detector = gsfim.detector(gsfim.link_config("radio-2tx"), "ml")
    detector.set_channel(channel.reshape(-1, 2, 2), noise_power)
    return detector.detect(received)
"""


class qa_grc(GrcTest):
    def settings(self, **link: object) -> Canvas:
        canvas = Canvas(self.platform)
        canvas.add("variable", "snr", value=60)
        canvas.add("variable", "iterations", value=0)
        canvas.add("gsfim_link_config", "config", **link)
        canvas.add("gsfim_simulated_channel", "channel", config="config", snr_db="snr")
        canvas.add("gsfim_detector_settings", "detector", iterations="iterations")
        return canvas

    def downlink(self, users: int, **receiver: object) -> Canvas:
        """The hierarchical blocks, with 256 bytes for each user."""
        canvas = self.settings(preset="custom", users=users, tx_antennas=2 * users,
                               rx_antennas=2, virtual_antennas=2, active_antennas=1,
                               symbols_per_frame=2)
        link = {"config": "config", "ideal_channel": "channel"}
        canvas.add("gsfim_transmitter", "tx", **link)
        canvas.add("gsfim_channel_model", "air", channel="channel")
        canvas.connect("tx", 0, "air", 0)
        for user in range(users):
            source, rx, counter = f"source{user}", f"rx{user}", f"counter{user}"
            canvas.add("blocks_vector_source_x", source, type="byte", repeat=False,
                       vector=f"[(i + {user}) % 256 for i in range(256)]")
            canvas.add("gsfim_receiver", rx, user=user, **link, **receiver)
            canvas.add("gsfim_error_counter", counter)
            canvas.connect(source, 0, "tx", user)
            canvas.connect("air", user, rx, 0)
            canvas.connect(source, 0, counter, 0)
            canvas.connect(rx, 0, counter, 1)
        return canvas

    def test_every_block_has_a_definition(self) -> None:
        blocks = {name for name in gsfim.__all__
                  if hasattr(getattr(gsfim, name), "to_basic_block")}
        self.assertEqual(set(self.keys), {f"gsfim_{name}" for name in blocks | SETTINGS}
                         | {"gsfim_activity_map", "gsfim_link_meter", "gsfim_throttle"})

    def test_the_tree_has_no_stray_block_and_no_category_of_one(self) -> None:
        sizes = Counter("/".join(self.platform.blocks[key].category) for key in self.keys)
        self.assertCountEqual(sizes, [f"GSFIM/{name}" for name in CATEGORIES])
        self.assertGreater(min(sizes.values()), 1)
        for key in self.keys:
            self.assertRegex(self.platform.blocks[key].label, "^GSFIM [A-Z]")

    def test_help_names_every_parameter(self) -> None:
        for key in self.keys:
            with self.subTest(key):
                block = Canvas(self.platform).add(key, "dropped")
                text = block.documentation[""]
                self.assertEqual(block.category[0], "GSFIM")
                self.assertGreater(len(text), 200)
                for name in block.params.keys() - PARAMETERS_OF_GRC:
                    self.assertIn(block.params[name].name, text)
                for port in block.ports():
                    if port.domain == "message":
                        self.assertRegex(text, f'Message \\w+ "{port.key.rstrip("01234567")}0?"')

    def test_blocks_on_an_empty_canvas(self) -> None:
        for key in self.keys:
            with self.subTest(key):
                canvas = Canvas(self.platform)
                block = canvas.add(key, "dropped")
                canvas.save_and_load()
                if {"config", "channel"} & block.params.keys():
                    self.assertIn("must be the ID of a GSFIM", canvas.errors("dropped"))

    def test_choices_and_defaults_are_those_of_the_library(self) -> None:
        canvas = self.settings()
        for name, key, expected in (
            ("config", "preset", [*gsfim.link_config.preset_names(), "custom"]),
            ("config", "precoder", [*gsfim.link_config.precoder_names(), "custom"]),
            ("channel", "profile", [*gsfim.simulated_channel.profile_names(), "measured"]),
            ("detector", "algorithm", gsfim.detector_settings.names()),
        ):
            options = canvas.graph.get_block(name).params[key].options
            self.assertCountEqual(options, expected)
        for preset in gsfim.link_config.preset_names():
            canvas.edit("config", preset=preset)
            self.assertEqual(canvas.value("config"), gsfim.link_config(preset))
        canvas.edit("config", preset="custom")
        self.assertEqual(canvas.value("config"), gsfim.link_config("base"))
        for name in gsfim.detector_settings.names():
            canvas.edit("detector", algorithm=name)
            self.assertEqual(canvas.value("detector"), gsfim.detector_settings(name))

    def test_every_list_of_detectors_or_codes_follows_the_library(self) -> None:
        detectors = [name for name in gsfim.detector_settings.names() if "-plain" not in name]
        once = [name for name in detectors if not gsfim.detector_settings(name).is_iterative]
        expected = {("channel_code", "kind"): [*gsfim.channel_code.names(), "custom"],
                    ("demapper", "detector"): once, ("receiver", "detector"): once}
        for key in self.keys:
            fields = Canvas(self.platform).add(key, "dropped").params
            for field, names in (("detector", detectors), ("code", gsfim.channel_code.names())):
                if field in fields:
                    expected.setdefault((key.removeprefix("gsfim_"), field), names)
        self.assertGreater(len(expected), 8)
        for (name, field), names in expected.items():
            options = Canvas(self.platform).add(f"gsfim_{name}", "dropped").params[field].options
            self.assertCountEqual([option.strip("'") for option in options], names, name)

    def test_every_field_of_the_link_has_a_parameter(self) -> None:
        fields = self.settings().graph.get_block("config").params
        self.assertLessEqual(gsfim.link_config().as_dict().keys(), fields.keys())

    def test_a_python_module_holds_your_own_detector_and_precoder(self) -> None:
        canvas = self.downlink(2, detector="own.detect")
        canvas.add("epy_module", "own", source_code=OWN_MODULE)
        canvas.edit("config", precoder="custom")
        self.assertIn("Precoder Function must be a Python function", canvas.errors("config"))
        canvas.edit("config", function="own.invert")
        with mock.patch.object(sys, "path", [HOME.name, *sys.path]):
            flowgraph = canvas.generate()
        flowgraph.run()
        self.assertEqual((flowgraph.counter1.bits(), flowgraph.counter1.bit_errors()), (2048, 0))
        self.assertEqual(sys.modules["canvas_own"].called, {"detect", "invert"})

    def test_the_meter_s_check_passes_outside_the_editor(self) -> None:
        self.assertTrue(gsfim.companion.require_counters("counter"))

    def test_generated_settings_are_those_that_the_editor_checked(self) -> None:
        canvas = self.downlink(1)
        canvas.edit("config", order=16, angle_deg=20, power_min=False, fft_size=1024,
                    prefix_length=128, antenna_table=[[1], [0]])
        canvas.edit("detector", threads=2, iterations=5, rho=3, rho_r=4, starts=2,
                    polish=False, threshold=2, children=4, node_budget=99)
        canvas.add("variable", "users", value="config.users")  # also a keyword's name
        for name in ("near-ml", "ep", "admm", "obmmse", "smmp"):
            canvas.edit("detector", algorithm=name)
            flowgraph = canvas.generate()
            self.assertEqual(flowgraph.config, canvas.value("config"))
            self.assertEqual(flowgraph.detector, canvas.value("detector"))
        self.assertEqual(flowgraph.config.antenna_table, [[1], [0]])
        self.assertEqual(flowgraph.detector,
                         gsfim.detector_settings("smmp", threads=2, children=4))

    def test_every_setting_of_the_channel_reaches_it(self) -> None:
        usual = gsfim.simulated_channel(gsfim.link_config()).options()
        changes = [
            {"profile": "few-path", "paths": 3, "delay_spread_ns": 50, "doppler_hz": 0,
             "k_factor_db": 0, "csi_error_db": -9},
            {"path_delays_ns": [0, 200], "path_powers_db": [0, -3], "path_loss_db": [0, 6],
             "delay": [1.5], "cfo_hz": [1e3, -2e3], "clock_ppm": [20], "dc_offset": [0.125],
             "tx_correlation": 0.5, "rx_correlation": 0.25}]
        self.assertEqual({*changes[0], *changes[1], "channel_scaling", "channel_spacing_hz"},
                         {"profile", *usual})  # those two are a file's, in the next test
        for change in [{}, *changes]:
            canvas = self.settings(preset="radio-4tx")
            canvas.add("variable", "paths", value="channel.paths")  # also a keyword's name
            canvas.edit("channel", **{key: str(value) for key, value in change.items()})
            for channel in (canvas.value("channel"), canvas.generate().channel):
                self.assertEqual(channel.options(), {key: change.get(key, value)
                                                     for key, value in usual.items()})

    def test_measured_channels_come_from_the_file(self) -> None:
        path = f"{HOME.name}/two users.npy"
        np.save(path, gsfim.simulated_channel(gsfim.link_config("radio-4tx")).response(0)[None])
        canvas = self.settings(preset="radio-4tx")
        canvas.edit("channel", profile="measured", file=path)
        self.assertEqual(canvas.generate().channel.checksum,
                         gsfim.simulated_channel(canvas.value("config"), path).checksum)
        options = {"channel_variable": "H", "channel_axes": "tx,rx,subcarrier",
                   "channel_scaling": "snapshot", "channel_spacing_hz": 30e3}
        expected = gsfim.simulated_channel(canvas.value("config"), path,
                                           channel_scaling="snapshot", channel_spacing_hz=30e3)
        np.savez(path + ".npz", H=np.load(path)[0].T, other=np.load(path)[0])
        canvas.edit("channel", file=path + ".npz",
                    **{key: str(value) for key, value in options.items()})
        for channel in (canvas.value("channel"), canvas.generate().channel):
            self.assertEqual(channel.checksum, expected.checksum)
        canvas.edit("channel", profile="tdl-a")
        self.assertEqual(canvas.generate().channel.profile, "tdl-a")

    def test_downlink_runs_after_saving_and_loading(self) -> None:
        for users, detector in ((1, "'ml'"), (8, "detector")):
            with self.subTest(users=users):
                canvas = self.downlink(users, detector=detector)
                wires = canvas.wires()
                canvas.save_and_load()
                self.assertEqual(canvas.wires(), wires)
                flowgraph = canvas.generate()
                flowgraph.run()
                for user in range(users):
                    counter = getattr(flowgraph, f"counter{user}")
                    self.assertEqual((counter.bits(), counter.bit_errors()), (2048, 0))

    def test_wires_survive_a_wrong_link(self) -> None:
        canvas = self.downlink(3)
        wires = canvas.wires()
        canvas.edit("config", active_antennas=9)
        canvas.save_and_load()
        canvas.edit("config", active_antennas=1)
        self.assertEqual(canvas.wires(), wires)
        self.assertEqual(canvas.errors(), "")

    def test_soft_outputs(self) -> None:
        canvas = self.downlink(1, soft=True)
        canvas.add("gsfim_ofdm_demodulator", "demodulator", config="config")
        canvas.add("gsfim_deinterleaver", "deinterleaver", config="config")
        canvas.add("gsfim_demapper", "demapper", config="config",
                   ideal_channel="channel", soft=True)
        canvas.add("blocks_null_sink", "unused", type="byte")
        canvas.connect("air", 0, "demodulator", 0)
        canvas.connect("demodulator", 0, "deinterleaver", 0)
        canvas.connect("deinterleaver", 0, "demapper", 0)
        canvas.connect("demapper", 0, "unused", 0)
        for name in ("rx0", "demapper"):
            canvas.add("blocks_vector_sink_x", f"soft_{name}", type="float")
            canvas.connect(name, 1, f"soft_{name}", 0)
        canvas.save_and_load()
        flowgraph = canvas.generate()
        flowgraph.run()
        for sink in (flowgraph.soft_rx0, flowgraph.soft_demapper):
            decided = np.packbits(np.array(sink.data()) > 0)
            self.assertEqual(decided[:256].tolist(), list(range(256)))

    def test_message_port_without_an_ideal_channel(self) -> None:
        canvas = self.downlink(2)
        canvas.edit("tx", ideal_channel="")
        canvas.edit("rx0", ideal_channel=None)
        canvas.add("blocks_message_strobe", "feedback")
        canvas.connect("feedback", 0, "tx", 2)
        canvas.save_and_load()
        self.assertIn(("feedback", "strobe", "tx", "channel"), canvas.wires())
        canvas.generate()

    def test_snr_changes_in_the_channel_that_the_blocks_hold(self) -> None:
        flowgraph = self.downlink(1).generate()
        channel = flowgraph.channel
        flowgraph.set_snr(-5)
        self.assertIs(flowgraph.channel, channel)
        flowgraph.run()
        self.assertGreater(flowgraph.counter0.ber(), 0.1)

    def test_doppler_changes_in_the_channel_that_the_blocks_hold(self) -> None:
        canvas = self.downlink(2)
        canvas.add("variable", "doppler", value=0)
        canvas.edit("channel", doppler_hz="doppler")
        flowgraph = canvas.generate()
        channel = flowgraph.channel
        flowgraph.set_doppler(1500)
        self.assertIs(flowgraph.channel, channel)
        flowgraph.run()
        self.assertGreater(flowgraph.counter0.ber(), 0.01)

    def test_detector_settings_reach_the_receiver(self) -> None:
        flowgraph = self.downlink(1, detector="detector").generate()
        flowgraph.rx0 = mock.Mock(wraps=flowgraph.rx0)
        flowgraph.set_iterations(3)
        flowgraph.rx0.set_detector.assert_called_once_with(
            gsfim.detector_settings(iterations=3))

    def test_wrong_parameters_give_their_reason(self) -> None:
        for name, wrong, reason in (
            ("config", {"active_antennas": 3}, "do not fit in 2 virtual antennas"),
            ("config", {"antenna_table": [[0], [7]]}, "in the antenna table"),
            ("channel", {"seed": -1}, "the seed must be a whole number"),
            ("detector", {"threads": 0}, "the number of threads"),
            ("channel", {"profile": "measured"}, "File must name"),
            ("channel", {"profile": "measured", "file": "none.npy"}, "cannot read the channels"),
            ("channel", {"cfo_hz": [1, 2]}, "one for each of the 1"),
            ("channel", {"paths": 3}, "a setting of the few-path channel"),
            ("air", {"frames": "snr"}, "Frame Settings must be empty, or"),
            ("tx", {"ideal_channel": "gsfim.simulated_channel(config, delay=1)"}, "no delay"),
            ("rx0", {"ideal_channel": "gsfim.simulated_channel(config, cfo_hz=1)"}, "no delay"),
            ("tx", {"config": "snr"}, "Link must be the ID"),
            ("tx", {"config": "config.replace(order=2)"}, "another link configuration"),
            ("rx0", {"detector": "'guess'"}, "near-ml, ml, ep"),
            ("rx0", {"detector": "detector.replace(separate=True)"}, "rotation to none"),
            ("rx0", {"user": 1}, "must be from 0 to 0"),
            ("rx0", {"user": -1}, "must be from 0 to 0"),
            ("rx0", {"detector": "'admm'", "soft": True}, "near-ml, "),
        ):
            with self.subTest(wrong):
                canvas = self.downlink(1)
                canvas.edit(name, **wrong)
                self.assertIn(reason, canvas.errors(name))
                if name == "rx0":
                    canvas.add("gsfim_demapper", "demapper", config="config",
                               **{"ideal_channel": "channel", **wrong})
                    self.assertIn(reason, canvas.errors("demapper"))


if __name__ == "__main__":
    gr_unittest.run(qa_grc)
