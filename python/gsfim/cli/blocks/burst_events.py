# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts what a USRP sink says of its samples."""

import math
from collections import Counter

import pmt
from gnuradio import gr

KINDS = {"time_error": "late_packets", "underflow": "underflows",
         "underflow_in_packet": "underflows", "seq_error": "sequence_errors",
         "seq_error_in_burst": "sequence_errors"}
COUNTS = ("late_bursts", *dict.fromkeys(KINDS.values()))


class BurstEvents(gr.basic_block):
    """Takes `async_msgs`. The last of them come after the flowgraph has ended, so they are
    fetched from the port's queue, and have no handler.

    A radio reports each packet that is late. Those within `frame_seconds` of the first are one
    late burst.
    """

    def __init__(self, frame_seconds: float) -> None:
        super().__init__("burst_events", in_sig=None, out_sig=None)
        self.port = pmt.intern("events")
        self.message_port_register_in(self.port)
        self.frame_seconds = frame_seconds
        self.by_channel: dict[str, Counter[int]] = {kind: Counter() for kind in COUNTS}
        self.late_since: dict[int, float] = {}

    def fetch(self) -> None:
        while not self.empty_p(self.port):
            facts = pmt.cdr(self.delete_head_nowait(self.port))
            codes = pmt.dict_ref(facts, pmt.intern("event_code"), pmt.PMT_NIL)
            for code in pmt.write_string(codes).strip("()").split():
                if code in KINDS:
                    channel = pmt.to_uint64(
                        pmt.dict_ref(facts, pmt.intern("channel"), pmt.from_uint64(0)))
                    self.by_channel[KINDS[code]][channel] += 1
                    if code == "time_error":
                        self.note_lateness(channel, facts)

    def note_lateness(self, channel: int, facts: object) -> None:
        when = pmt.dict_ref(facts, pmt.intern("time_spec"), pmt.PMT_NIL)
        time = sum(pmt.to_python(when)) if pmt.is_pair(when) else math.nan
        if not abs(time - self.late_since.get(channel, math.nan)) < self.frame_seconds:
            self.late_since[channel] = time
            self.by_channel["late_bursts"][channel] += 1

    def counts(self) -> dict[str, int]:
        """Each channel reports on its own, so these are the worst one's."""
        return {kind: max(counts.values(), default=0) for kind, counts in self.by_channel.items()}
