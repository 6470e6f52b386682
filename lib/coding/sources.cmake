# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES ldpc/layered.cc llrs.cc trellis.cc)
gsfim_core_sources(air
    bit_coder.cc
    block_coder.cc
    channel_code.cc
    convolutional.cc
    packets.cc
    plugged_code.cc
    stream_coder.cc
    trellis_plain.cc
)
gsfim_core_sources(ldpc
    ldpc/base_graphs.cc
    ldpc/ldpc_code.cc
    ldpc/lifted_graph.cc
    ldpc/sum_product.cc
    ldpc/transport_block.cc
    ldpc/transport_decoder.cc
)
