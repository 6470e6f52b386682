// SPDX-License-Identifier: GPL-3.0-or-later

// From data to code blocks, and from their codewords to the sent bits: TS 38.212,
// sections 5.1, 5.2.2, 5.4.2 and 7.2.

#ifndef INCLUDED_GSFIM_CODING_LDPC_TRANSPORT_BLOCK_H
#define INCLUDED_GSFIM_CODING_LDPC_TRANSPORT_BLOCK_H

#include "coding/ldpc/base_graphs.h"
#include "coding/ldpc/lifted_graph.h"
#include <gnuradio/gsfim/core/ldpc.h>
#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core::ldpc {

enum class crc_kind { crc16, crc24a, crc24b };

//! The remainder of \p bits, one to a byte. It is 0 if they end with their own.
uint32_t crc_of(crc_kind kind, span<const uint8_t> bits);

/*!
 * \brief Code block segmentation: how the data bits are cut into code blocks.
 *
 * The standard's sizes always divide evenly. Others get zeros after the transport
 * block's CRC until they do.
 */
struct segmentation {
    segmentation(size_t data_bits, double rate);

    int base_graph;
    crc_kind whole_crc;
    size_t whole_bits; //!< B: the data and their CRC
    size_t blocks;     //!< C
    size_t share;      //!< of the whole bits, in one code block
    size_t block_bits; //!< K′: with its own CRC, if there are several
    int lifting;       //!< Z

    //! The CRC with which each code block ends.
    crc_kind block_crc() const { return blocks > 1 ? crc_kind::crc24b : whole_crc; }
};

class transport_block
{
public:
    //! \throws std::invalid_argument
    explicit transport_block(const ldpc_format& format);

    const ldpc_format& format() const { return d_format; }
    const segmentation& cut() const { return d_cut; }

    //! It has only the rows whose parity is sent.
    const lifted_graph& graph() const { return d_graph; }

    void encode(span<const uint8_t> data, span<uint8_t> coded) const;

    //! A code block's part of all the \p sent values.
    template <typename T>
    span<T> part_of(span<T> sent, size_t block) const
    {
        return sent.subspan(first_sent(block), first_sent(block + 1) - first_sent(block));
    }

    //! Rate matching of a code block's \p count sent bits. Calls
    //! `visit(place among them, place in the codeword, length)` for each run.
    template <typename Visit>
    void for_each_run(size_t count, Visit visit) const
    {
        const size_t rows = d_format.bits_per_symbol;
        const size_t width = count / rows;
        const size_t start = size_t{ punctured_columns } * d_cut.lifting;
        for (size_t done = 0, place = start; done < count;) {
            const size_t end =
                place < d_cut.block_bits ? d_cut.block_bits : d_graph.bits();
            // The bit interleaver writes by rows, and reads by columns.
            const size_t length = rows > 1 ? 1 : std::min(end - place, count - done);
            visit(done % width * rows + done / width, place, length);
            done += length;
            place += length;
            if (place == end) {
                place = end == d_graph.bits() ? start : d_graph.data_bits();
            }
        }
    }

private:
    size_t first_sent(size_t block) const;

    ldpc_format d_format;
    segmentation d_cut;
    lifted_graph d_graph;
};

} // namespace gr::gsfim::core::ldpc

#endif
