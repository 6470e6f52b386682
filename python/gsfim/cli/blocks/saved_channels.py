# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves a user's estimated channels to one of the program's outputs."""

from typing import Any

from ... import channel_recorder, link_config
from ..files.output_file import Output


class SavedChannels:
    """`block` takes `report`. Its faults are raised, under the output's own name."""

    def __init__(self, config: link_config, output: Output) -> None:
        self.output = output
        try:
            self.block: Any = channel_recorder(config, output.place)
        except ValueError as error:  # the output is open, so the path is not to blame
            raise self.fault(str(error)) from None
        self.block.set_log_level("off")

    def fault(self, text: str) -> RuntimeError:
        return RuntimeError(text.replace(self.output.place, self.output.name))

    def require_written(self) -> None:
        if text := self.block.error():
            raise self.fault(text)
