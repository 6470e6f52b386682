# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the last of a user's measurements or reports."""

from collections.abc import Callable
from typing import Any

import pmt
from gnuradio import gr


class LastMessage(gr.basic_block):
    """Messages wait in the queue of its port `in`, so that Python is not called for each frame."""

    def __init__(self, is_wanted: Callable[[Any], bool] = lambda message: True) -> None:
        super().__init__("last_message", in_sig=None, out_sig=None)
        self.port = pmt.intern("in")
        self.message_port_register_in(self.port)
        self.is_wanted = is_wanted
        self.message: Any = None

    def fetch(self) -> Any:
        waiting = [self.delete_head_nowait(self.port) for _ in range(self.nmsgs(self.port))]
        self.message = next((message for message in reversed(waiting)
                             if message is not None and self.is_wanted(message)), self.message)
        return self.message


class EvmReader(LastMessage):
    """Takes `measurement`. Only a frame with a payload has an EVM, and the last may have none."""

    def __init__(self) -> None:
        super().__init__(lambda facts: bool(pmt.dict_has_key(facts, pmt.intern("evm"))))

    def latest(self) -> float | None:
        facts = self.fetch()
        return None if facts is None else float(
            pmt.to_double(pmt.dict_ref(facts, pmt.intern("evm"), pmt.PMT_NIL)))
