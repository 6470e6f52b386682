# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(air
    feedback.cc
    frame_builder.cc
    frame_composer.cc
    frame_encoder.cc
    frame_header.cc
    frame_layout.cc
    frame_pacer.cc
    frame_scheduler.cc
    frame_settings.cc
    mcs_chooser.cc
    orthogonal_pilots.cc
    payload_coders.cc
    signal_quality.cc
    symbol_window.cc
    training.cc
)
gsfim_core_sources(prediction
    channel_predictor.cc
    doppler_model.cc
    phase_ramp.cc
    precoder_planner.cc
    rank_one.cc
    serving_precoder.cc
)
