# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the examples as a user would, and checks what they print."""

import re

from gnuradio import gr_unittest, gsfim

from example_support import EXAMPLES, ExampleTest


class qa_examples(ExampleTest):
    def error_counts(self, output: str) -> list[int]:
        """Each user's errors, after checking the rest of a downlink's report."""
        rows = re.findall(r"^user (\d+): (\d+) bits, (\d+) errors, BER (\S+)$",
                          output, re.MULTILINE)
        self.assertEqual([int(row[0]) for row in rows], [0, 1, 2, 3], output)
        for _, bits, errors, ber in rows:
            self.assertEqual(int(bits), 10 * gsfim.link_config("base").bits_per_frame)
            self.assertEqual(ber, f"{int(errors) / int(bits):.2e}")
            self.assertLess(float(ber), 0.01)
        counts = [int(row[2]) for row in rows]
        self.assertGreater(sum(counts), 0, "the noise should cause some errors")
        return counts

    def test_every_flowgraph_compiles(self) -> None:
        self.compile(*(path.stem for path in EXAMPLES.glob("*.grc")))

    def test_downlink_agrees_with_the_script(self) -> None:
        # The seeds are the same, so single and hierarchical blocks make the same errors.
        self.assertEqual(self.error_counts(self.output_of(*self.compile("downlink"))),
                         self.error_counts(self.output_of(EXAMPLES / "downlink.py")))

    def test_bytes_cross_the_air(self) -> None:
        self.assertRegex(
            self.output_of(*self.compile("over_the_air")),
            r"^user 0: 20000 bytes, exact, 0 packets lost, SNR 2\d\.\d dB, .* 40\.0 kHz\n"
            r"user 1: 20000 bytes, exact, 0 packets lost, SNR 2\d\.\d dB, .* -12\.0 kHz\n$")

    def test_packets_cross_the_air(self) -> None:
        output = self.output_of(EXAMPLES / "send_packets.py")
        self.assertEqual(re.sub(r"SNR 2\d\.\d dB, ", "", output).splitlines(), [
            "user 0: carrier offset 40.0 kHz, 0 packets lost",
            "  packet 0: Hello, user 0.",
            "  packet 1: Packets keep their sizes.",
            "user 1: carrier offset -12.0 kHz, 0 packets lost",
            "  packet 0: Hello, user 1."])

    def test_detectors_on_arrays(self) -> None:
        rows = map(str.split, self.output_of(EXAMPLES / "detect_numpy.py").splitlines())
        ber = {name: float(value) for name, _, value in rows}
        self.assertEqual(list(ber), ["admm", "obmmse", "smmp", "ep", "near-ml", "ml"])
        self.assertLess(max(ber.values()), 0.2)
        self.assertLess(max(ber["ml"], ber["near-ml"]), 0.01)
        self.assertLess(ber["ml"], min(ber["admm"], ber["obmmse"], ber["smmp"]))

    def test_a_detector_of_one_s_own(self) -> None:
        rows = map(str.split, self.output_of(EXAMPLES / "own_detector.py").splitlines())
        ber = {(row[0], row[1]): float(row[4]) for row in rows}
        self.assertTrue(ber["ml", "12"] < ber["mine", "12"] < ber["mine", "6"] < 0.2, ber)


if __name__ == "__main__":
    gr_unittest.run(qa_examples)
