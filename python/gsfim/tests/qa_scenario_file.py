# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario files, as people save and type them."""

from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli.settings.scenario_options import GROUPS

from support import ProgramTest

CLEAN = """\
version: 1
preset: wide
order: 64
ns: 4
power-min: false
subcarrier-spacing: 30000
antenna-table: [[3], [1]]
detector: obmmse
channel: eva
snr: [-4, 0, 2]
"""

TYPED = """\
# Zoë's scenario
Preset:\tWIDE
ORDER: 64-QAM
virtual_antennas: "4"
Power_Min: No
subcarrier spacing:\u00a03e4
antenna-table:
  - [3]
  - [1]
detector: \u201cOB-MMSE\u201d   # the paper's first
channel: EVA
SNR: \u22124 dB, 0:2:2
"""


class qa_scenario_file(ProgramTest):
    def write(self, content):
        data = content if isinstance(content, bytes) else content.encode()
        (self.folder / "s.yaml").write_bytes(data)

    def test_a_file_means_what_the_same_options_do(self):
        self.write(CLEAN)
        self.assertEqual(
            self.result("info --scenario s.yaml --order 16"),
            self.result("info --scenario wide --order 16 --ns 4 --no-power-min --channel "
                        "eva --subcarrier-spacing 3e4 --antenna-table 3;1 --detector obmmse"))

    def test_encodings_and_spellings_do_not_matter(self):
        command = "ber --scenario s.yaml --max-subblocks 500"
        self.write(CLEAN)
        expected = self.result(command)
        self.assertEqual([point["snr_db"] for point in expected["points"]], [-4, 0, 2])
        for content in [TYPED, TYPED.replace("\n", "\r\n").encode("utf-8-sig"),
                        TYPED.encode("utf-16"), TYPED.encode("utf-16-be"),
                        TYPED.replace("\u2212", "-").encode("cp1252")]:
            self.write(content)
            self.assertEqual(self.result(command), expected)

    def test_mistakes_are_named_with_their_line(self):
        for content, words in [
                ("nf: 4\nusres: 2", "line 2: there is no key 'usres'. The nearest is 'users'"),
                ("ns: 4\nvirtual_antennas: 5", "already set on line 1"),
                ("users: many", "line 1: users: expected a number"),
                ("nf: 4\npreset:", "line 2: preset: the value is missing"),
                ("users: {a: 1}", "expected a value"),
                ("novelty: 1\nversion: 2", "reads version 1"),
                ("users: 2\n  tx: [", "line 2"),
                ("", "key: value"),
                (b"\x89PNG\x01\x02", "not a YAML text"),
                ("snr: " + "[" * 5000, "not a YAML text"),
                ("#" * 300_000, "up to 262144 bytes")]:
            with self.subTest(words):
                self.write(content)
                self.assert_fails("info --scenario s.yaml", words)


class qa_options(gr_unittest.TestCase):
    def test_every_field_of_the_library_has_an_option(self):
        config = gsfim.link_config()
        for group, fields in (("link", config.as_dict()),
                              ("detector", gsfim.detector_settings().as_dict()),
                              ("channel", gsfim.simulated_channel(config).options())):
            self.assertLessEqual(fields.keys(), {option.field for option in GROUPS[group]})


if __name__ == "__main__":
    gr_unittest.main()
