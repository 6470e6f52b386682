# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs gsfim without starting Python anew, on files that Hypothesis has damaged.

The examples are the same in every run. GSFIM_FUZZ_EXAMPLES sets how many each test gets.
"""

import contextlib
import faulthandler
import json
import os
import resource
import tempfile

from gnuradio.gsfim.cli import main
from hypothesis import strategies as st

from seeded import examples
from support import ProgramTest

HANG_SECONDS = 120
MAX_MEMORY = 3 << 30

REAL_STDERR = os.dup(2)

edge_numbers = st.sampled_from([
    0, 1, 2, 3, 4, 16, 64, 65, 256, 4096, 32768, -1, 2**31, 2**63 - 1, 2**64, 10**400, 0.5,
    1e-320, 1e308, float("inf"), float("nan")])
any_text = st.text(st.characters(blacklist_categories=()), max_size=8)


def fuzzed(count):
    return examples(int(os.environ.get("GSFIM_FUZZ_EXAMPLES", count)))


def splices(pieces=st.binary(max_size=8)):
    """Each replaces some bytes at a place, which is counted in 65536ths of the whole."""
    return st.lists(st.tuples(st.integers(0, 65535), st.sampled_from([0, 1, 2, 8, 10**9]), pieces),
                    max_size=3)


def spliced(data, changes):
    for place, removed, added in changes:
        first = place * len(data) >> 16
        data = data[:first] + added + data[first + removed:]
    return data


def run_here(words):
    """A hang or a crash ends the process with every thread's stack. A huge allocation fails."""
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    faulthandler.enable(REAL_STDERR)
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True, file=REAL_STDERR)
    try:
        return main(words)
    finally:
        faulthandler.cancel_dump_traceback_later()


@contextlib.contextmanager
def captured(descriptor):
    """What C++ writes, too."""
    saved = os.dup(descriptor)
    with tempfile.TemporaryFile("w+") as file:
        os.dup2(file.fileno(), descriptor)
        try:
            yield lambda: os.pread(descriptor, 1 << 24, 0).decode()
        finally:
            os.dup2(saved, descriptor)
            os.close(saved)


class FuzzTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def write(self, name, data):
        (self.folder / name).write_bytes(data)

    def read_or_refuse(self, line):
        """The JSON document, or else the one line with which the program refused."""
        with captured(1) as read_out, captured(2) as read_errors:
            status = run_here([*line.split(), "--json"])
            out, errors = read_out(), read_errors()
        if status == 0:
            self.assertRegex(errors, r"\A(gsfim: warning: .*\n)*\Z")
            return json.loads(out)
        self.assertEqual((status, out), (2, ""), errors)
        self.assertRegex(errors, r"\Agsfim: .*\n\Z")
        return errors

    def try_on(self, line):
        """The document, or None."""
        result = self.read_or_refuse(line)
        return None if isinstance(result, str) else result

    def assert_refuses(self, line, words):
        self.assertIn(words, self.read_or_refuse(line))
