# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES lag_sums.cc)
gsfim_core_sources(reception
    block_receiver.cc
    channel_estimator.cc
    channel_filter.cc
    channel_rank.cc
    decoder_pool.cc
    fault_finder.cc
    frame_synchronizer.cc
    frequency_smoother.cc
    header_demodulator.cc
    misfit_meter.cc
    noise_map.cc
    payload_receiver.cc
    phase_tracker.cc
    preamble_match.cc
    preamble_search.cc
    symbol_probe.cc
)
