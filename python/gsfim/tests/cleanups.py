# SPDX-License-Identifier: GPL-3.0-or-later
"""Contexts that last as long as a test. unittest has its own only from Python 3.11 on."""

import tempfile
from pathlib import Path


def enter(add_cleanup, context):
    value = context.__enter__()
    add_cleanup(context.__exit__, None, None, None)
    return value


def temporary_folder(add_cleanup):
    return Path(enter(add_cleanup, tempfile.TemporaryDirectory()))
