# SPDX-License-Identifier: GPL-3.0-or-later
"""PT-GSFIM: a multi-user MIMO-OFDM downlink in which bits also choose what is active.

Make a link_config, and give it to the blocks or to the functions on NumPy arrays.
"""

from . import settings_as_values  # noqa: F401 (first, since it wraps the bound functions)
from . import companion
from .air_python import (
    air_frame_version,
    base_station,
    channel_code,
    channel_recorder,
    estimator,
    fec_decoder,
    fec_encoder,
    frame_assembler,
    frame_decoder,
    frame_settings,
    framer,
    iterative_decoder,
    packet_decoder,
    packet_encoder,
    payload_decoder,
    pilot_inserter,
    scheduler,
    synchronizer,
    user_terminal,
)
from .bounds import theory
from .channel_files import ChannelWarning
from .gsfim_python import (
    channel_model,
    decode,
    deinterleave,
    deinterleave_channel,
    deinterleaver,
    demapper,
    detector,
    detector_settings,
    encode,
    ergodic_capacity,
    error_counter,
    error_counts,
    error_interval,
    error_rate_simulator,
    frame_bytes,
    frame_version,
    interleave,
    interleaver,
    ldpc_codec,
    link_config,
    link_quality,
    map_bits,
    mapper,
    mcs_table,
    measure_rates,
    ofdm_demodulator,
    ofdm_modulator,
    pass_through,
    precode,
    precoder,
    precoder_weights,
    receiver,
    require_summable,
    rotate,
    rotation_matrix,
    rotator,
    set_simd_target,
    simd_target,
    simd_targets,
    simulated_channel,
    transmitter,
    union_bound,
    unmap_bits,
)
from .gsfim_python import version as __version__
from .sweep import error_rates

__all__ = [
    "ChannelWarning", "__version__", "air_frame_version", "base_station", "channel_code",
    "channel_model", "channel_recorder", "companion", "decode", "deinterleave",
    "deinterleave_channel", "deinterleaver", "demapper", "detector", "detector_settings", "encode",
    "ergodic_capacity", "error_counter", "error_counts", "error_interval", "error_rate_simulator",
    "error_rates", "estimator", "fec_decoder", "fec_encoder", "frame_assembler", "frame_bytes",
    "frame_decoder", "frame_settings", "frame_version", "framer", "interleave", "interleaver",
    "iterative_decoder", "ldpc_codec", "link_config", "link_quality", "map_bits", "mapper",
    "mcs_table", "measure_rates", "ofdm_demodulator", "ofdm_modulator", "packet_decoder",
    "packet_encoder", "pass_through", "payload_decoder", "pilot_inserter", "precode", "precoder",
    "precoder_weights", "receiver", "require_summable", "rotate", "rotation_matrix", "rotator",
    "scheduler", "set_simd_target", "simd_target", "simd_targets", "simulated_channel",
    "synchronizer", "theory", "transmitter", "union_bound", "unmap_bits", "user_terminal",
]
