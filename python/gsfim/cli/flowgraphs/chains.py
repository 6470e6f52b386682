# SPDX-License-Identifier: GPL-3.0-or-later
"""The base station and a user's terminal, wired from the single blocks."""

from collections.abc import Sequence
from typing import Any

from gnuradio import blocks, gr

from ... import (deinterleaver, demapper, detector_settings, estimator, frame_assembler,
                 frame_settings, interleaver, link_config, mapper, ofdm_modulator, payload_decoder,
                 pilot_inserter, precoder, rotator, scheduler, synchronizer)


def wire_station(graph: gr.top_block, config: link_config, frames: frame_settings,
                 encoders: Sequence[Any]) -> tuple[Any, Any]:
    """Returns the scheduler, which takes the reports, and the block with the samples."""
    planner, weights = scheduler(config, frames), precoder(config)
    modulator = ofdm_modulator(config)
    for user, encoder in enumerate(encoders):
        graph.connect(encoder, (planner, user), mapper(config), rotator(config),
                      interleaver(config), pilot_inserter(config), (weights, user))
    graph.connect(weights, frame_assembler(config), modulator)
    return planner, modulator


def wire_terminal(graph: gr.top_block, config: link_config, user: int, detector: Any,
                  samples: Any) -> tuple[Any, Any]:
    """Returns the estimator, which reports, and the block with the packets."""
    is_soft = detector_settings(detector).has_soft_output
    estimate, demap = estimator(config, user), demapper(config, detector)
    decode = payload_decoder(config, is_soft)
    graph.connect(samples, synchronizer(config), estimate, deinterleaver(config), demap)
    graph.connect((demap, int(is_soft)), decode)
    graph.msg_connect(decode, "measurement", estimate, "measurement")
    if is_soft:
        graph.connect(demap, blocks.null_sink(1))
    return estimate, decode
