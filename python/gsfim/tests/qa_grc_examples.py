# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles every flowgraph in the repository with grcc, and runs it.

qa_grc_usrp.py takes those that need a radio.
"""

import os
import re
import shutil
import socket
from pathlib import Path
from unittest import mock

from gnuradio import gr_unittest, gsfim

from cleanups import enter
from example_support import (EXAMPLES, ROOT, WINDOW_DRIVER, ExampleTest, flowgraphs,
                             needs_a_radio, script_name)


class qa_grc_examples(ExampleTest):
    maxDiff = None

    def test_every_flowgraph(self) -> None:
        scripts = self.compile(*(path for path in flowgraphs() if not needs_a_radio(path)))
        checks = {name.removeprefix("check_") for name in dir(self) if name.startswith("check_")}
        self.assertLessEqual(checks, {script.stem for script in scripts})
        for script in scripts:
            with self.subTest(script.stem):
                # One without a check of its own must show data in a window.
                getattr(self, f"check_{script.stem}", self.use_window)(script)

    def test_companion_writes_over_no_example(self) -> None:
        # It puts a flowgraph's script beside it.
        ignored = (ROOT / ".gitignore").read_text().split()
        for flowgraph in flowgraphs():
            self.assertIn(f"/examples/{script_name(flowgraph)}", ignored)

    def test_the_checkout_s_blocks_win_over_installed_ones(self) -> None:
        installed = self.folder / "installed"
        installed.mkdir()
        name = "gsfim_user_terminal.block.yml"
        (installed / name).write_text(
            (ROOT / "grc" / name).read_text().replace("gsfim.user_terminal(", "installed("))
        with mock.patch.dict(os.environ, GR_CONF_GRC_LOCAL_BLOCKS_PATH=str(installed),
                             GRC_BLOCKS_PATH=str(ROOT / "grc")):
            flowgraph = ROOT / "examples" / "over_the_air.grc"
            self.output_of(shutil.which("grcc"), "-o", self.folder, flowgraph)
            self.assertIn("installed(", (self.folder / script_name(flowgraph)).read_text())
            self.assertNotIn("installed(", self.compile(flowgraph)[0].read_text())

    def use_window(self, script: Path, use: str = "watch") -> None:
        self.assert_used_quietly(self.launch(WINDOW_DRIVER, use, script))

    def assert_used_quietly(self, process) -> None:
        self.assertEqual(self.finish(process), ("The window was used to the end.\n", ""))

    def check_downlink_window(self, script: Path) -> None:
        self.use_window(script, "work_controls")

    def check_stages(self, script: Path) -> None:
        self.use_window(script, "work_controls")

    def check_udp_packets(self, script: Path) -> None:
        program = enter(self.addCleanup, socket.socket(type=socket.SOCK_DGRAM))
        program.bind(("127.0.0.1", 0))
        program.settimeout(120)
        with socket.socket(type=socket.SOCK_DGRAM) as placeholder:
            placeholder.bind(("127.0.0.1", 0))
            free_port = placeholder.getsockname()[1]
        process = self.launch(WINDOW_DRIVER, "send_datagram", script, f"--in-port={free_port}",
                              f"--out-port={program.getsockname()[1]}")
        sizes = []
        while (datagram := program.recv(2000)) != b"Hello, user 0.":
            sizes.append(len(datagram))
        (self.folder / "arrived").touch()
        self.assert_used_quietly(process)
        self.assertTrue(sizes and 200 <= min(sizes) and max(sizes) <= 1000, sizes)

    def check_count_errors(self, script: Path) -> None:
        # The seeds are the same, so single and hierarchical blocks make the same errors.
        self.assertEqual(self.error_counts(self.output_of(script)),
                         self.error_counts(self.output_of(EXAMPLES / "downlink.py")))

    def check_adaptation(self, script: Path) -> None:
        self.use_window(script, "follow_the_snr")

    def check_chain(self, script: Path) -> None:
        for detector in ("admm", "obmmse", "smmp"):
            self.check_over_the_air(script, f"--detector={detector}")

    def check_own_block(self, script: Path) -> None:
        self.use_window(script, "turn_symbols")

    def check_own_demapper(self, script: Path) -> None:
        self.assertEqual(self.output_of(script), "5000 bytes, exact, 0 packets lost\n")

    def check_over_the_air(self, script: Path, *arguments: str) -> None:
        self.assertRegex(
            self.output_of(script, *arguments),
            r"^user 0: 20000 bytes, exact, 0 packets lost, SNR 2\d\.\d dB, .* 40\.0 kHz\n"
            r"user 1: 20000 bytes, exact, 0 packets lost, SNR 2\d\.\d dB, .* -12\.0 kHz\n$")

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


if __name__ == "__main__":
    gr_unittest.run(qa_grc_examples)
