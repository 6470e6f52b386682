# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a stream to a file as it is."""

from typing import Any

import numpy as np

from ..files.output_file import Output
from .guarded_block import GuardedBlock


class FileSink(GuardedBlock):
    def __init__(self, output: Output, item_bytes: int = 1) -> None:
        super().__init__("file_sink", in_sig=[(np.uint8, (item_bytes,))], out_sig=None)
        self.output = output

    def move(self, items: Any) -> int:
        self.output.write(items.ravel())
        return len(items)
