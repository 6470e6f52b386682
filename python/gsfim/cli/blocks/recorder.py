# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a flowgraph's samples as a SigMF recording."""

import json
from typing import Any

import numpy as np
import pmt

from ... import __version__, air_frame_version, link_config
from ..files.errors import naming
from ..files.output_file import write_whole
from ..files.output_set import Outputs
from ..files.sigmf import FORMAT_VERSION, recording_paths
from .guarded_block import GuardedBlock

MAX_CAPTURES = 100_000


class Recorder(GuardedBlock):
    """`side` is tx or rx. A jump in a radio's `rx_time` begins a new capture.

    The metadata is written at once, so that a recording that breaks off can be read.
    """

    def __init__(self, outputs: Outputs, name: str, config: link_config, side: str,
                 freq: float | None) -> None:
        self.channels = config.tx_antennas if side == "tx" else config.rx_antennas
        super().__init__("recorder", in_sig=[(np.complex64, self.channels)], out_sig=None)
        self.data, self.meta = (outputs[path] for path in recording_paths(name))
        self.config, self.side = config, side
        self.tuning: dict[str, Any] = {} if freq is None else {"core:frequency": freq}
        self.indices: dict[int, int] = {}  # at the radio, of each capture's first sample
        self.samples = 0
        self.meta.write(self.metadata({}))

    def move(self, items: Any) -> int:
        for tag in self.get_tags_in_window(0, 0, len(items), pmt.intern("rx_time")):
            if len(self.indices) < MAX_CAPTURES:
                self.indices[tag.offset] = round(sum(pmt.to_python(tag.value))
                                                 * self.config.sample_rate)
        self.data.write(items.astype("<c8", copy=False).tobytes())
        self.samples += len(items)
        return len(items)

    def metadata(self, more: dict[str, Any]) -> bytes:
        captures = [{"core:sample_start": start, "core:global_index": index, **self.tuning}
                    for start, index in self.indices.items()]
        document = {
            "global": {
                "core:datatype": "cf32_le", "core:version": "1.2.0",
                "core:sample_rate": self.config.sample_rate, "core:num_channels": self.channels,
                "core:recorder": f"gsfim {__version__}",
                "core:extensions": [{"name": "gsfim", "version": f"{FORMAT_VERSION}.0.0",
                                     "optional": True}],
                "gsfim:format_version": FORMAT_VERSION,
                "gsfim:air_frame_version": air_frame_version, "gsfim:side": self.side,
                "gsfim:link": self.config.as_dict(), **more},
            "captures": captures or [{"core:sample_start": 0, **self.tuning}],
            "annotations": []}
        return (json.dumps(document, indent=2) + "\n").encode()

    def complete_metadata(self) -> None:
        if not self.has_failed:
            with naming(self.meta.name):
                write_whole(self.meta.place, self.metadata({"gsfim:samples": self.samples}))
