// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/gsfim/core/interleaving.h>
#include <algorithm>

namespace gr::gsfim::core {
namespace {

//! Reads each run of rows × columns items row by row, and writes it column by column.
void transpose(int rows, int columns, const_signal_view in, signal_view out)
{
    for (size_t first = 0; first < in.items(); first += size_t(rows) * columns) {
        for (int row = 0; row < rows; ++row) {
            for (int column = 0; column < columns; ++column) {
                std::copy_n(in.item(first + row * columns + column),
                            in.antennas(),
                            out.item(first + column * rows + row));
            }
        }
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
