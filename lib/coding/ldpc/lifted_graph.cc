// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/ldpc/lifted_graph.h"
#include "coding/ldpc/base_graphs.h"
#include <algorithm>
#include <functional>
#include <vector>

namespace gr::gsfim::core::ldpc {
namespace {

//! Table 5.3.2-1: set i has the sizes (2i + 1)·2^j, from 2 up. Sets end at 7.
int lifting_set(int lifting)
{
    while (lifting % 2 == 0) {
        lifting /= 2;
    }
    return lifting / 2;
}

//! sums[i] ^= bits[(i + shift) mod size]
void add_shifted(const uint8_t* bits, int shift, int size, uint8_t* sums)
{
    uint8_t* wrapped = sums + size - shift;
    std::transform(sums, wrapped, bits + shift, sums, std::bit_xor());
    std::transform(wrapped, sums + size, bits, wrapped, std::bit_xor());
}

} // namespace

int lifting_size(int least)
{
    int lifting = std::max(least, 2);
    while (lifting_set(lifting) > 7) {
        ++lifting;
    }
    return lifting;
}

lifted_graph::lifted_graph(int base_number, int lifting, size_t bits)
    : d_lifting(lifting), d_data_columns(base_graph_of(base_number).data_columns)
{
    const int set = lifting_set(lifting);
    for (const base_entry& entry : base_graph_of(base_number).entries) {
        if (entry.row == d_row_starts.size()) {
            if (entry.row >= core_rows &&
                size_t(d_data_columns + entry.row) * lifting >= bits) {
                break;
            }
            d_row_starts.push_back(d_circulants.size());
        }
        d_circulants.push_back({ entry.column, entry.shifts[set] % lifting });
    }
    d_row_starts.push_back(d_circulants.size());
}

void lifted_graph::encode(span<uint8_t> codeword) const
{
    const int z = d_lifting;
    const auto column = [&](int number) { return &codeword[size_t(number) * z]; };
    std::fill(column(d_data_columns), codeword.end(), 0);

    // In the sum of the core's rows, all parity cancels but one shift of the first
    // column: of its three shifts, two are equal.
    std::vector<uint8_t> sum(z);
    int first_shift = 0;
    for (const circulant& block : circulants().subspan(0, d_row_starts[core_rows])) {
        if (block.column < d_data_columns) {
            add_shifted(column(block.column), block.shift, z, sum.data());
        } else if (block.column == d_data_columns) {
            first_shift ^= block.shift;
        }
    }
    add_shifted(sum.data(), (z - first_shift) % z, z, column(d_data_columns));

    // Now each row's last column, which is not shifted, is its only unknown. The core's
    // last row has none left.
    for (int number = 0; number < rows(); ++number) {
        const span<const circulant> blocks = row(number);
        uint8_t* parity = column(blocks[blocks.size() - 1].column);
        for (size_t i = 0; i + 1 < blocks.size() && number != core_rows - 1; ++i) {
            add_shifted(column(blocks[i].column), blocks[i].shift, z, parity);
        }
    }
}

} // namespace gr::gsfim::core::ldpc
