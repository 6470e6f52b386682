// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/signal_math.h"
#include <gnuradio/gsfim/core/codebook.h>

namespace gr::gsfim::core {


codebook::codebook(pattern_table subcarriers,
                   pattern_table antennas,
                   constellation symbols)
    : d_subcarriers(std::move(subcarriers)),
      d_antennas(std::move(antennas)),
      d_symbols(std::move(symbols))
{
}

void codebook::map(span<const uint8_t> bits, signal_view subblocks) const
{
    write_zeros(subblocks);
    const uint8_t* next = bits.data();
    for (size_t first = 0; first < subblocks.items();
         first += d_subcarriers.positions()) {
        const uint64_t carriers = read_field(next, d_subcarriers.bits());
        for (const int f : active_in(d_subcarriers.at(carriers))) {
            const uint64_t antennas = read_field(next, d_antennas.bits());
            for (const int a : active_in(d_antennas.at(antennas))) {
                subblocks(first + f, a) =
                    d_symbols.point(int(read_field(next, d_symbols.bits())));
            }
        }
    }
}

void codebook::demap(const_signal_view subblocks, span<uint8_t> bits) const
{
    const int size = d_subcarriers.positions();
    pattern antennas[pattern_table::max_positions];
    for (size_t i = 0; i < subblocks.items() / size; ++i) {
        const const_signal_view subblock = subblocks.slice(i * size, size);
        pattern carriers = 0;
        for (int f = 0; f < size; ++f) {
            antennas[f] = 0;
            for (int a = 0; a < subblock.antennas(); ++a) {
                antennas[f] |= subblock(f, a) == sample{} ? 0 : only(a);
            }
            carriers |= antennas[f] == 0 ? 0 : only(f);
        }
        write_bits(
            carriers,
            [&](int f) { return antennas[f]; },
            [&](int entry) { return d_symbols.nearest(subblock.values()[entry]); },
            &bits[i * this->bits()]);
    }
}

void codebook::refuse_pattern(pattern set)
{
    refuse("a subblock is not a codeword: no table holds its pattern {:#b}.", set);
}

} // namespace gr::gsfim::core
