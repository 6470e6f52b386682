# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs gsfim in the background."""

import contextlib
import json
import os
import pty
import queue
import subprocess
import threading
import time

from cleanups import enter
from support import PROGRAM, ProgramTest, with_zeros

PATIENCE = 90


@contextlib.contextmanager
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        yield pipe


def read_statuses(terminal, statuses):
    """Until the program ends, which a terminal reports as an error."""
    shown = b""
    with open(terminal, "rb", buffering=0) as file, contextlib.suppress(OSError):
        while data := file.read(4096):
            *lines, shown = (shown + data).split(b"\x1b[K")
            for line in lines:
                statuses.put(line.decode().strip())


class BackgroundTest(ProgramTest):
    def launch(self, line, **how):
        how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **how}
        process = enter(self.addCleanup,
                        subprocess.Popen([PROGRAM, *line.split()], cwd=self.folder, **how))
        self.addCleanup(process.kill)
        return process

    def launch_on_terminal(self, line, **how):
        """Its `statuses` are the lines that it has shown there."""
        ours, its = pty.openpty()
        process = self.launch(line, stderr=its, **how)
        os.close(its)
        process.statuses = queue.SimpleQueue()
        threading.Thread(target=read_statuses, args=(ours, process.statuses), daemon=True).start()
        return process

    def await_status(self, process, is_awaited):
        """Returns the first status line for which `is_awaited` holds."""
        deadline = time.monotonic() + PATIENCE
        while not is_awaited(line := process.statuses.get(timeout=PATIENCE)):
            self.assertLess(time.monotonic(), deadline, f"the status is still '{line}'")
        return line

    def await_file(self, name, size=0):
        path, deadline = self.folder / name, time.monotonic() + PATIENCE
        while not (path.exists() and path.stat().st_size >= size):
            self.assertLess(time.monotonic(), deadline, f"{name} never came")
            time.sleep(0.02)

    def summary(self, process):
        """Of a process that was given --json. Only its warnings may be on standard error."""
        out, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, 0, errors)
        result = json.loads(out)
        if errors is not None:
            self.assertEqual(errors.decode().splitlines(),
                             [f"gsfim: warning: {text}" for text in result.get("warnings", [])])
        return result

    def assert_ends_with(self, process, words, status=2):
        out, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual((process.returncode, out or b""), (status, b""), errors)
        self.assertEqual(len(errors.splitlines()), 1, errors)
        self.assertIn(words, errors.decode())

    def assert_in_place(self, name, sent, result):
        """The file has what was sent, and zeros in the ranges that are said to be missing."""
        self.assertEqual((self.folder / name).read_bytes(), with_zeros(sent, result["missing"]))
        self.assertEqual(result["missing_bytes"], result["lost_bytes"])
        self.assertEqual(result["bytes"] + result["lost_bytes"], len(sent))
