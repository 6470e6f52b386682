# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Python tests share."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest

from cleanups import temporary_folder
from stream_support import wait_for_end

PROGRAM = Path(os.environ["GSFIM_BUILD"]) / "bin" / "gsfim"


def random_bytes(count, seed=1):
    return np.random.default_rng(seed).bytes(count)


def random_complex(*shape, seed=1):
    parts = np.random.default_rng(seed).normal(size=(2, *shape)) / np.sqrt(2)
    return (parts[0] + 1j * parts[1]).astype(np.complex64)


def bits_of(data):
    return np.unpackbits(np.frombuffer(bytes(data), np.uint8))


def with_zeros(data, ranges):
    result = bytearray(data)
    for first, end in ranges:
        result[first:end] = bytes(end - first)
    return result


def byte_source(data):
    return blocks.vector_source_b(list(data))


def signal_source(signal, tags=()):
    return blocks.vector_source_c(signal.ravel(), False, signal.shape[-1], list(tags))


def signal_in(sink, antennas):
    return np.array(sink.data(), np.complex64).reshape(-1, antennas)


def pdu(data):
    return pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(data), list(data)))


def channel_pmt(channel):
    return pmt.init_c32vector(channel.size, channel.ravel().tolist())


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


class FlowgraphTest(gr_unittest.TestCase):
    def setUp(self):
        self.tb = gr.top_block()

    def run_to_end(self, max_items=10_000_000):
        """A flowgraph that hangs fails the test, rather than stalling all of them."""
        self.tb.start(max_items)
        wait_for_end(self.tb, patience=120)


class ProgramTest(gr_unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.addCleanup)

    def gsfim(self, line, *more, **how):
        return subprocess.run([PROGRAM, *line.split(), *more], cwd=self.folder,
                              capture_output=True, timeout=300, **how)

    def result(self, line, *more):
        done = self.gsfim(line, *more, "--json")
        self.assertEqual((done.returncode, done.stderr), (0, b""))
        return json.loads(done.stdout)

    def assert_fails(self, line, words, *more, status=2):
        done = self.gsfim(line, *more)
        message = done.stderr.decode()
        self.assertEqual((done.returncode, done.stdout), (status, b""), message)
        self.assertEqual(len(message.splitlines()), 1, message)
        self.assertIn(words, message)
