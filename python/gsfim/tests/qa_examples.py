# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the examples as a user would, and checks what they print."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from gnuradio import gr_unittest, gsfim

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"


class qa_examples(gr_unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def output_of(self, *arguments: object) -> str:
        environment = dict(
            os.environ,
            HOME=str(self.folder),
            XDG_CACHE_HOME=str(self.folder),
            XDG_CONFIG_HOME=str(self.folder),
            GRC_BLOCKS_PATH=str(ROOT / "grc"),
        )
        result = subprocess.run(
            [sys.executable, "-B", *map(str, arguments)],
            env=environment, capture_output=True, text=True, timeout=120)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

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

    def test_flowgraphs_compile_and_agree_with_the_script(self) -> None:
        flowgraphs = sorted(EXAMPLES.glob("*.grc"))
        self.output_of(shutil.which("grcc"), "-o", self.folder, *flowgraphs)
        printed = {path.stem: self.output_of(self.folder / f"{path.stem}.py")
                   for path in flowgraphs}
        # The seeds are the same, so single and hierarchical blocks make the same errors.
        self.assertEqual(self.error_counts(printed["downlink"]),
                         self.error_counts(self.output_of(EXAMPLES / "downlink.py")))

    def test_detectors_on_arrays(self) -> None:
        rows = map(str.split, self.output_of(EXAMPLES / "detect_numpy.py").splitlines())
        ber = {name: float(value) for name, _, value in rows}
        self.assertEqual(list(ber), ["admm", "obmmse", "smmp", "ep", "near-ml", "ml"])
        self.assertLess(max(ber.values()), 0.2)
        self.assertLess(max(ber["ml"], ber["near-ml"]), 0.01)
        self.assertLess(ber["ml"], min(ber["admm"], ber["obmmse"], ber["smmp"]))


if __name__ == "__main__":
    gr_unittest.run(qa_examples)
