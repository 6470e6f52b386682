# SPDX-License-Identifier: GPL-3.0-or-later
"""What was written against a release keeps working, and what it stored opens whole.

Each folder of released/ was filled by that release itself: see record_release.py.
"""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, gsfim

import interface
from example_support import ROOT, ExampleTest
from stream_support import wait_for_end
from support import ProgramTest, post

RELEASE = Path(__file__).with_name("released") / "0.1"
RELEASED = json.loads((RELEASE / "interface.json").read_text())


def accepts(new, old):
    """Whether every call that fits the old parameters means the same with the new ones."""
    def split(signature):
        positional, _, keywords = f" {signature} ".partition(" * ")
        return positional.split(), keywords.split()

    (new_places, new_keywords), (old_places, old_keywords) = split(new), split(old)
    places = [[name.rstrip("=") for name in names if name[0] != "*"]
              for names in (new_places, old_places)]
    before, after = old_places + old_keywords, new_places + new_keywords
    return (places[0][:len(places[1])] == places[1]
            and all(name in after or name + "=" in after for name in before)
            and all(name in before or name.endswith("=") or name[0] == "*" for name in after))


class qa_comparison(gr_unittest.TestCase):
    def test_parameters_are_read_from_a_docstring(self):
        self.assertEqual(
            interface.parameters_in("(self: a.b, x: dict[str, int], *, y: str = 'p, q=') -> None"),
            ["x", "*", "y="])

    def test_only_optional_additions_keep_a_signature(self):
        for new in ("a b= * c=", "a= b= d= * c=", "a b= c=", "a b= * d= c= **more"):
            self.assertTrue(accepts(new, "a b= * c="), new)
        for new in ("a b * c=", "b= a * c=", "a d= b= * c=", "a b=", "a * b= c=", "a b= * c= d"):
            self.assertFalse(accepts(new, "a b= * c="), new)


class qa_interface(ProgramTest):
    def assert_kept(self, section, found):
        lost = {key: sorted(set(entries) - set(found.get(key, [])))
                for key, entries in RELEASED[section].items()}
        self.assertEqual({key: gone for key, gone in lost.items() if gone or key not in found}, {})

    def test_python_names_and_keywords(self):
        found = interface.python_names()
        self.assertEqual(RELEASED["python"].keys() - found.keys(), set())
        for name, signatures in RELEASED["python"].items():
            for old in signatures:
                self.assertTrue(any(accepts(new, old) for new in found[name]),
                                f"{name}({old}) has become {found[name]}")

    def test_fields_names_and_counts(self):
        self.assert_kept("words", interface.words())

    def test_flags(self):
        self.assert_kept("flags", interface.flags())

    def test_companion_blocks(self):
        self.assert_kept("companion", interface.companion_blocks(ROOT / "grc"))

    def test_json(self):
        self.assert_kept("json", interface.json_keys(self.result, RELEASE / "radio-2tx"))

    def test_tags_and_messages(self):
        self.assert_kept("streams", interface.tags_and_messages(
            gsfim.link_config("radio-2tx"), RELEASE / "radio-2tx.sigmf-data"))


class qa_files(ProgramTest):
    def test_a_recording_with_each_code_gives_its_bytes(self):
        for name in ["radio-2tx", *RELEASED["words"]["codes"]]:
            with self.subTest(name):
                facts = self.result("rx --output got --input", RELEASE / name.replace("/", "_"))
                self.assertEqual((facts["has_ended"], facts["warnings"]), (True, []))
                self.assertEqual((self.folder / "got").read_bytes(),
                                 (RELEASE / "sent.txt").read_bytes())

    def test_a_report_is_taken_by_the_base_station_and_the_recorder(self):
        config = gsfim.link_config("radio-2tx")
        report = pmt.deserialize_str((RELEASE / "report.pmt").read_bytes())
        station = gsfim.base_station(config, packet_size=500)
        recorder = gsfim.channel_recorder(config, str(self.folder / "saved.npy"))
        terminal = gsfim.user_terminal(config)
        tb = gr.top_block()
        tb.connect(blocks.vector_source_b([0] * 10_000), station, blocks.null_sink(16))
        tb.connect(blocks.null_source(16), blocks.head(16, 1_000_000), terminal)
        tb.msg_connect(terminal, "report", recorder, "report")
        post(recorder, "report", report)
        post(station.framer(), "report", report)
        tb.start()
        wait_for_end(tb, patience=60)
        # It is stale if it is read before the frame that it answers has been made.
        counts = station.framer().counts()
        self.assertEqual(counts["stale_reports"] + counts["users"][0]["reports"], 1)
        np.testing.assert_array_equal(np.load(self.folder / "saved.npy").ravel(),
                                      pmt.c32vector_elements(pmt.cdr(report)))

    def test_a_scenario_means_the_same(self):
        found = self.result("info --scenario", RELEASE / "scenario.yaml")
        for key in ("config", "detector", "channel_options"):
            self.assertEqual(found[key], found[key] | RELEASED["scenario"][key])
        for key in ("channel", "bits_per_subblock", "bit_rate"):
            self.assertEqual(found[key], RELEASED["scenario"][key])

    def test_results_are_taken_up_whole_by_the_command_that_wrote_them(self):
        def rows(path):
            return [{name: cell for name, cell in row.items() if name != "package_version"}
                    for row in csv.DictReader(path.read_text().splitlines())]

        def as_values(row):
            return {name: f"{float(cell):.9g}" if cell[:1].isdigit() and " " not in cell else cell
                    for name, cell in row.items()}

        for name, options in RELEASED["studies"].items():
            with self.subTest(name):
                shutil.copy(RELEASE / name, self.folder)
                # With no time to count, what is there afterwards was read.
                self.result(f"ber {options} --max-seconds 1e-9 --output {name}")
                for old, new in zip(rows(RELEASE / name), rows(self.folder / name), strict=True):
                    self.assertEqual(as_values(new), as_values(new | old))

    def test_a_saved_channel_is_played(self):
        saved = np.load(RELEASE / "channels.npy")
        config = gsfim.link_config("radio-2tx", fft_size=64, data_subcarriers=48, prefix_length=8)
        played = gsfim.simulated_channel(config, RELEASE / "channels.npy").response(0).ravel()
        likeness = abs(np.vdot(saved[0], played)) / np.linalg.norm(saved[0])
        self.assertGreater(likeness / np.linalg.norm(played), 0.99)


class qa_programs(ExampleTest):
    def test_a_flowgraph(self):
        [script] = self.compile(RELEASE / "over_the_air.grc")
        self.assertEqual(self.output_of(script).count("20000 bytes, exact, 0 packets lost"), 2)

    def test_scripts(self):
        self.assertIn("packet 1: Packets keep their sizes.",
                      self.output_of(RELEASE / "send_packets.py"))
        self.assertRegex(self.output_of(RELEASE / "own_detector.py"),
                         r"mine +12 dB  BER .*e-0[2-4]")


if __name__ == "__main__":
    gr_unittest.main()
