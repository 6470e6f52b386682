# SPDX-License-Identifier: GPL-3.0-or-later
"""Watches how near to full scale an antenna's samples come, whether or not they hold frames."""

import math

from gnuradio import blocks, gr

STRETCH = 1024  # samples, about two OFDM symbols
# A converter clips before the radio's filters, which leave the peaks near full scale.
CLIPPED = 10 ** (-1 / 20)


class PeakMeter(gr.hier_block2):
    """It takes the largest I or Q value of each stretch of samples."""

    def __init__(self) -> None:
        super().__init__("peak_meter", gr.io_signature(1, 1, gr.sizeof_gr_complex),
                         gr.io_signature(0, 0, 0))
        self.peaks = blocks.vector_sink_f()
        self.connect(self, blocks.stream_to_vector(gr.sizeof_gr_complex, STRETCH),
                     blocks.abs_ff(2 * STRETCH), blocks.max_ff(2 * STRETCH), self.peaks)
        self.peak, self.stretches, self.clipped = 0.0, 0, 0

    def fetch(self) -> None:
        peaks = self.peaks.data()
        self.peaks.reset()
        self.peak = max([self.peak, *peaks])
        self.stretches += len(peaks)
        self.clipped += sum(peak > CLIPPED for peak in peaks)

    def figures(self) -> dict[str, float]:
        self.fetch()
        return {"peak_dbfs": 20 * math.log10(self.peak) if self.peak else -math.inf,
                "clipped_share": self.clipped / max(self.stretches, 1)}
