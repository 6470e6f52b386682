# SPDX-License-Identifier: GPL-3.0-or-later
"""./run, in a copy of the checkout whose tools only note how they were called."""

import os
import shutil
import subprocess

import yaml
from gnuradio import gr_unittest

from cleanups import temporary_folder
from example_support import ROOT

TOOLS = {
    "apt-get": "",
    "ninja": "",
    "cmake": 'mkdir -p "$4/bin" "$4/lib"; touch "$4/build.ninja" "$4/CMakeCache.txt"\n'
             'printf "#!/bin/sh\\necho ran\\n" >"$4/bin/gsfim"; chmod +x "$4/bin/gsfim"',
}


class qa_run(gr_unittest.TestCase):
    def setUp(self):
        folder = temporary_folder(self.addCleanup)
        self.root, self.prefix, self.calls = folder / "a clone", folder / "env", folder / "calls"
        shutil.copytree(ROOT / ".ci", self.root / ".ci")
        for name in ("run", "environment.yml"):
            shutil.copy(ROOT / name, self.root)
        for name in ("bin", "conda-meta"):
            (self.prefix / name).mkdir(parents=True)
        for name, script in TOOLS.items():
            tool = self.prefix / "bin" / name
            tool.write_text(f'#!/bin/sh\necho {name} >>"{self.calls}"\n{script}\n')
            tool.chmod(0o755)
        for entry in yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]:
            self.record(entry.split()[0]).touch()

    def record(self, package, version="1.0"):
        return self.prefix / "conda-meta" / f"{package}-{version}-h0_0.json"

    def run_script(self, *words):
        self.calls.write_text("")
        done = subprocess.run([self.root / "run", *words], capture_output=True, text=True,
                              env=dict(os.environ, CONDA_PREFIX=str(self.prefix)), timeout=60)
        return done, self.calls.read_text().split()

    def test_a_conda_environment_is_configured_once_and_never_calls_apt(self):
        for expected in (["cmake", "ninja"], ["ninja"]):
            done, calls = self.run_script("info")
            self.assertEqual((done.returncode, done.stdout, calls), (0, "ran\n", expected))
        self.assertFalse((self.root / "build").exists())

    def test_missing_packages_are_named(self):
        for package in ("eigen", "pybind11", "cppunit"):
            self.record(package).unlink()
        for command, missing in (("info", "eigen pybind11"), ("test", "eigen pybind11 cppunit")):
            done, calls = self.run_script(command)
            self.assertEqual((done.returncode, calls), (1, []))
            self.assertIn(f"lacks: {missing}\n", done.stderr)

    def test_a_build_for_other_packages_is_not_reused(self):
        self.run_script("info")
        stale = self.root / "build-conda" / "lib" / "stale.o"
        stale.touch()
        self.record("gnuradio-core").rename(self.record("gnuradio-core", "2.0"))
        done, calls = self.run_script("info")
        self.assertEqual((done.returncode, calls, stale.exists()), (0, ["cmake", "ninja"], False))
        self.assertIn("was made for other packages", done.stderr)


if __name__ == "__main__":
    gr_unittest.main()
