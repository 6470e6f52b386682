# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts wrong values in every field of every block, and reads what Companion then shows."""

from pathlib import Path

from grc_support import PARAMETERS_OF_GRC, Canvas, GrcTest  # before GNU Radio
from gnuradio import gr_unittest

WRONG_VALUES = ["'nonsense'", "-1", "2 ** 70", "[[1], 2]", "misspelt", "", "red"]
SOURCE_CODE = r"Assertion|Failed to eval|Can not cast|gsfim\.|lambda|incompatible|C\+\+|object"

# What a block needs to be valid, and each way to show its hidden fields.
LINKED = {"config": "config", "channel": "channel", "ideal_channel": "channel", "frames": "frames"}
VARIANTS = {
    "gsfim_link_config": [{"preset": "custom", "precoder": "hybrid"},
                          {"precoder": "custom", "function": "lambda channel, noise: channel"}],
    "gsfim_detector_settings": [{"algorithm": name}
                                for name in ("ml", "iterative", "admm", "obmmse", "smmp")],
    "gsfim_channel_code": [{"kind": "custom", "encoder": "encoder"}],
    "gsfim_channel_recorder": [{"path": "channels.npy"}],
    "gsfim_simulated_channel": [{}, {"profile": "measured", "file": str(
        Path(__file__).with_name("released") / "0.1/channels.npy")}],
    "gsfim_link_meter": [{"sources": "counter"}],
}


class qa_grc_reasons(GrcTest):
    def canvas(self) -> Canvas:
        canvas = Canvas(self.platform)
        canvas.edit("canvas", generate_options="qt_gui")
        canvas.add("gsfim_link_config", "config", preset="radio-2tx")
        canvas.add("gsfim_link_config", "red", order=3)
        canvas.add("gsfim_simulated_channel", "channel", config="config", profile="epa")
        canvas.add("gsfim_frame_settings", "frames", config="config")
        canvas.add("variable_dummy_encoder_def", "encoder")
        canvas.add("gsfim_error_counter", "counter")
        return canvas

    def reasons(self, block) -> list[str]:
        """As the editor gets them: it checks the block, and then draws its ports and fields."""
        block.parent_flowgraph.rewrite()
        block.validate()
        for port in block.ports():
            self.assertGreater(port.vlen, 0)
        for field in block.params.values():
            self.assertTrue(field.hide)
        return [reason for _, reason in block.iter_error_messages()
                if reason != "Port is not connected."]

    def check_field(self, block, field) -> None:
        right = field.value
        shown = {}
        for value in [*WRONG_VALUES, right]:
            field.set_value(value)
            shown[value] = "\n".join(self.reasons(block))
        self.assertEqual(shown[right], "")
        self.assertNotEqual(shown["" if field.dtype == "file_save" else "'nonsense'"], "")
        for value, text in shown.items():
            self.assertNotRegex(text, SOURCE_CODE, value)
            self.assertLess(len(text), 300, text)

    def test_every_field_of_every_block(self) -> None:
        for key in self.keys:
            canvas = self.canvas()
            block = canvas.add(key, "edited")
            canvas.edit("edited", **{name: LINKED[name] for name in LINKED.keys() & block.params})
            unchecked = {name for name, field in block.params.items()
                         if name not in {*PARAMETERS_OF_GRC, "title"}  # any text is a title
                         and field.dtype not in ("enum", "bool", "file_open", "gui_hint")}
            for variant in VARIANTS.get(key, [{}]):
                canvas.edit("edited", **variant)
                for name in [name for name in unchecked if block.params[name].hide != "all"]:
                    with self.subTest(key, field=name):
                        self.check_field(block, block.params[name])
                    unchecked.remove(name)
            self.assertEqual(unchecked, set(), key)

    def test_a_reason_stands_alone(self) -> None:
        canvas = self.canvas()
        block = canvas.add("gsfim_receiver", "rx", config="config", ideal_channel="channel", user=3)
        self.assertEqual(self.reasons(block), ["the user's number must be from 0 to 0; got 3."])
        self.assertRegex("\n".join(self.reasons(canvas.graph.get_block("red"))),
                         r"^there is no constellation of order 3\. [^\n]*$")

    def test_a_wrong_reference_marks_its_field(self) -> None:
        canvas = self.canvas()
        block = canvas.add("gsfim_precoder", "precoder", config="config")
        for wrong, reason in (
            ("frames", "Perfect CSI must be empty, or the ID of a GSFIM Simulated Channel."),
            ("red", "Perfect CSI names a block that is red. Mend that one first."),
        ):
            canvas.edit("precoder", ideal_channel=wrong)
            self.assertEqual(self.reasons(block), [reason])
            self.assertEqual([name for name, field in block.params.items() if not field.is_valid()],
                             ["ideal_channel"])


if __name__ == "__main__":
    gr_unittest.run(qa_grc_reasons)
