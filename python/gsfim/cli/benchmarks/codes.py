# SPDX-License-Identifier: GPL-3.0-or-later
"""The LDPC decoder on one thread, beside gr-fec's, in data bits over processor time.

gr-fec keeps dense matrices, which for the 5G code would take 500 MB. It gets one of its own
instead, a short one, on which it is faster.
"""

import os
import time
from dataclasses import dataclass
from functools import partial

import numpy as np
from gnuradio import blocks, fec, gr
from numpy.typing import NDArray

from ... import ldpc_codec, link_config
from .. import report
from ..settings.simulation import Simulation
from .cases import Case, Heat, Result, comparison_cells

STOCK_MATRIX = "share/gnuradio/fec/ldpc/n_0300_k_0152_gap_03.alist"
ITERATIONS = 10
BLOCKS = 100
PASSES = 15


def noise(*shape: int) -> NDArray[np.float32]:
    return np.random.default_rng(1).standard_normal(shape, np.float32)


class OwnDecoder:
    """One code block of 8448 bits with its CRC, at the rate 5/6, from float LLRs to bits."""

    def __init__(self, _: link_config, eb_n0_db: float, stops_early: bool) -> None:
        self.codec, self.stops_early = ldpc_codec(8424, 10_138, 5 / 6), stops_early
        self.bits = noise(BLOCKS, self.codec.data_bits) > 0
        mean = 4 * 5 / 6 * 10 ** (eb_n0_db / 10)
        signs = 2.0 * self.codec.encode(self.bits) - 1
        self.llrs = (mean * signs + (2 * mean) ** 0.5 * noise(*signs.shape)).astype(np.float32)

    def seconds_per_bit(self) -> float:
        start = time.process_time()
        found, _ = self.codec.decode(self.llrs, iterations=ITERATIONS, stops_early=self.stops_early)
        seconds = time.process_time() - start
        if not np.array_equal(found, self.bits):
            raise RuntimeError("the LDPC decoder got the benchmark's blocks wrong.")
        return seconds / found.size


class StockDecoder:
    """It cannot be kept from stopping early. Noise alone makes it run every iteration, and
    the zero codeword none."""

    def __init__(self, _: link_config, is_clean: bool) -> None:
        self.decoder = fec.ldpc_decoder.make(os.path.join(gr.prefix(), STOCK_MATRIX),
                                             max_iterations=ITERATIONS)
        size = fec.get_decoder_input_size(self.decoder)
        self.values = np.full(5 * BLOCKS * size, -1.0) if is_clean else noise(BLOCKS * size)

    def seconds_per_bit(self) -> float:
        graph, sink = gr.top_block(), blocks.null_sink(1)
        graph.handle_sigint = False
        graph.connect(blocks.vector_source_f(self.values.tolist()),
                      fec.decoder(self.decoder, gr.sizeof_float, 1), sink)
        start = time.process_time()
        graph.run()
        return (time.process_time() - start) / int(sink.nitems_read(0))


@dataclass
class CodeHeat(Heat):
    config: link_config
    cases: list[Case]

    def run(self, cases: list[Case]) -> list[Result]:
        """The fastest pass counts."""
        jobs = {case.name: case.make(self.config) for case in cases}
        passes = [{name: job.seconds_per_bit() for name, job in jobs.items()}
                  for _ in range(PASSES)]
        best = {name: min(times[name] for times in passes) for name in jobs}
        return [{"name": case.name, "mbit_per_s": 1e-6 / best[case.name], **case.comparison(best)}
                for case in cases]


def heats(scenario: Simulation) -> list[Heat]:
    if scenario.given:
        return []  # a decoder does not depend on the link
    return [CodeHeat(scenario.config, [
        Case("ldpc-stock", partial(StockDecoder, is_clean=False)),
        Case("ldpc", partial(OwnDecoder, eb_n0_db=4, stops_early=False), ("ldpc-stock",)),
        Case("ldpc-stopping", partial(OwnDecoder, eb_n0_db=4, stops_early=True)),
        Case("ldpc-clean-stock", partial(StockDecoder, is_clean=True)),
        Case("ldpc-clean", partial(OwnDecoder, eb_n0_db=15, stops_early=True),
             ("ldpc-clean-stock",))])]


def describe(results: list[Result]) -> str:
    rows = [(r["name"], f"{r['mbit_per_s']:.{0 if r['mbit_per_s'] > 10 else 2}f}",
             *comparison_cells(r)) for r in results]
    return report.table(("name", "Mbit/s", "speed", "against"), rows, 1)
