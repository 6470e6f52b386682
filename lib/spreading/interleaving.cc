// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/transpose.h"
#include <gnuradio/gsfim/core/interleaving.h>

namespace gr::gsfim::core {
namespace {

//! Reads each run of rows × columns items row by row, and writes it column by column.
void transpose(int rows, int columns, const_signal_view in, signal_view out)
{
    const size_t size = size_t(rows) * columns;
    for (size_t first = 0; first < in.items(); first += size) {
        transpose_items(in.slice(first, size), rows, out.item(first));
    }
}

} // namespace

void interleave(const link_config& config, const_signal_view in, signal_view out)
{
    transpose(config.subblocks_per_symbol(), config.subblock_size(), in, out);
}

void deinterleave(const link_config& config, const_signal_view in, signal_view out)
{
    transpose(config.subblock_size(), config.subblocks_per_symbol(), in, out);
}

matrix_stack deinterleave(const link_config& config, const matrix_stack& channel)
{
    channel.require_shape(
        { config.data_subcarriers(), channel.rows(), channel.columns() }, "channel");
    matrix_stack result(channel.shape());
    deinterleave(config, channel.view(), result.view());
    return result;
}

} // namespace gr::gsfim::core
