# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles and runs the examples as a user would, in a folder of their own."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from gnuradio import gr_unittest

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"


class ExampleTest(gr_unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def launch(self, *arguments: object) -> subprocess.Popen:
        home = str(self.folder)
        environment = dict(os.environ, HOME=home, XDG_CACHE_HOME=home, XDG_CONFIG_HOME=home,
                           GRC_BLOCKS_PATH=str(ROOT / "grc"))
        process = self.enterContext(subprocess.Popen(
            [sys.executable, "-B", *map(str, arguments)], cwd=home, env=environment,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        return process

    def finish(self, process: subprocess.Popen, status: int = 0) -> tuple[str, str]:
        output, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, status, output + errors)
        return output, errors

    def output_of(self, *arguments: object) -> str:
        return self.finish(self.launch(*arguments))[0]

    def compile(self, *names: str) -> list[Path]:
        self.output_of(shutil.which("grcc"), "-o", self.folder,
                       *(EXAMPLES / f"{name}.grc" for name in names))
        scripts = [self.folder / f"{name}.py" for name in names]
        for script in scripts:
            compile(script.read_text(), script, "exec")
        return scripts
