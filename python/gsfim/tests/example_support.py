# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles and runs the examples as a user would, in a folder of their own."""

import os
import subprocess
import sys
from pathlib import Path

import yaml
from gnuradio import gr_unittest

from cleanups import enter, temporary_folder

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"
WITH_BLOCKS = ROOT / "apps" / "with_blocks.py"
WINDOW_DRIVER = Path(__file__).with_name("window_driver.py")


def flowgraphs() -> list[Path]:
    """Every .grc file in the repository, but for the copies of builds, installs and releases."""
    found = []
    for folder, folders, files in os.walk(ROOT):
        if ("CMakeCache.txt" in files or {"DEBIAN", "conda-meta"} & set(folders)
                or folder.endswith("/debian")):
            folders.clear()
        folders[:] = [name for name in folders if name not in (".git", "build", "released")]
        found += [Path(folder, name) for name in files if name.endswith(".grc")]
    return sorted(found)


def script_name(flowgraph: Path) -> str:
    return yaml.safe_load(flowgraph.read_text())["options"]["parameters"]["id"] + ".py"


def needs_a_radio(flowgraph: Path) -> bool:
    return any(block["id"].startswith(("uhd_", "soapy_"))
               for block in yaml.safe_load(flowgraph.read_text())["blocks"])


class ExampleTest(gr_unittest.TestCase):
    def setUp(self) -> None:
        self.folder = temporary_folder(self.addCleanup)

    def launch(self, *arguments: object) -> subprocess.Popen:
        home = str(self.folder)
        environment = dict(os.environ, HOME=home, XDG_CACHE_HOME=home, XDG_CONFIG_HOME=home,
                           XDG_RUNTIME_DIR=home, QT_QPA_PLATFORM="offscreen",
                           GR_CONF_LOG_LOG_LEVEL="warn")
        process = enter(self.addCleanup, subprocess.Popen(
            [sys.executable, "-B", *map(str, arguments)], cwd=home, env=environment,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        return process

    def finish(self, process: subprocess.Popen, status: int = 0) -> tuple[str, str]:
        output, errors = process.communicate(timeout=240)
        self.assertEqual(process.returncode, status, output + errors)
        # Qt says this of a window that has no screen.
        return output, errors.replace("This plugin does not support propagateSizeHints()\n", "")

    def clean_output(self, process: subprocess.Popen) -> str:
        """GNU Radio logs to standard output, and UHD and Python to standard error."""
        output, errors = self.finish(process)
        self.assertNotRegex(output + errors, r"(?i):(error|critical|fatal):|\[error\]|Traceback")
        return output

    def output_of(self, *arguments: object) -> str:
        return self.clean_output(self.launch(*arguments))

    def compile(self, *flowgraphs: Path) -> list[Path]:
        output = self.output_of(WITH_BLOCKS, "grcc", "-o", self.folder, *flowgraphs)
        self.assertNotIn("Missing Block", output)
        return [self.folder / script_name(flowgraph) for flowgraph in flowgraphs]
