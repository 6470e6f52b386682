// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_LDPC_LIFTED_GRAPH_H
#define INCLUDED_GSFIM_CODING_LDPC_LIFTED_GRAPH_H

#include <gnuradio/gsfim/core/views.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core::ldpc {

//! The least lifting size Z = a·2^j that is \p least or more. The largest is 384.
int lifting_size(int least);

//! A Z × Z block of the parity-check matrix. Check i of its row has the bit
//! (i + shift) mod Z of its column.
struct circulant {
    int column;
    int shift;
};

//! A quasi-cyclic parity-check matrix: the first rows of a base graph, lifted by Z.
class lifted_graph
{
public:
    //! It has the fewest rows that give a codeword of \p bits, within what the graph has.
    lifted_graph(int base_number, int lifting, size_t bits);

    int lifting() const { return d_lifting; }
    int rows() const { return int(d_row_starts.size()) - 1; }
    int columns() const { return d_data_columns + rows(); }
    size_t data_bits() const { return size_t(d_data_columns) * d_lifting; }
    size_t bits() const { return size_t(columns()) * d_lifting; }

    //! Row by row.
    span<const circulant> circulants() const { return d_circulants; }
    span<const circulant> row(int number) const
    {
        const size_t first = d_row_starts[number];
        return circulants().subspan(first, d_row_starts[number + 1] - first);
    }

    //! Fills in the parity of a \p codeword of bits(), which begins with the data.
    void encode(span<uint8_t> codeword) const;

private:
    int d_lifting;
    int d_data_columns;
    std::vector<circulant> d_circulants;
    std::vector<size_t> d_row_starts;
};

} // namespace gr::gsfim::core::ldpc

#endif
