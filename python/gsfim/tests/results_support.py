# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the program in this process, and edits its results as a spreadsheet would."""

import contextlib
import csv
import io
import json
import os
from pathlib import Path

from gnuradio.gsfim.cli import main

from support import ProgramTest

RELEASE = Path(__file__).with_name("released") / "0.1"
# A frame has 2 users with 4 subblocks in each of 14 symbols: 112 subblocks of 11 bits.
SMALL = "ber --scenario radio-4tx --data-subcarriers 16 --jobs 1 --max-subblocks 3000"


class ResultsTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def call(self, line):
        out, errors = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
            status = main([*line.split(), "--json"])
        return status, out.getvalue(), errors.getvalue()

    def document(self, line, warning=None):
        status, out, errors = self.call(line)
        self.assertEqual(status, 0, errors)
        self.assertIn(warning, errors) if warning else self.assertEqual(errors, "")
        return json.loads(out)

    def points(self, line, warning=None):
        return self.document(line, warning)["points"]

    def assert_refused(self, line, words):
        status, out, errors = self.call(line)
        self.assertEqual((status, out, errors.count("\n")), (2, "", 1), errors)
        self.assertIn(words, errors)

    def rows(self, name="r.csv"):
        with open(name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def save(self, rows, name="r.csv", encoding="utf-8", **dialect):
        with open(name, "w", newline="", encoding=encoding) as file:
            writer = csv.DictWriter(file, list(rows[0]), **dialect)
            writer.writeheader()
            writer.writerows(rows)

    def edit(self, place=0, **cells):
        rows = self.rows()
        rows[place] |= cells
        self.save(rows)
