// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/ldpc/transport_block.h"
#include "base/checks.h"
#include <gnuradio/gsfim/core/bits.h>
#include <boost/crc.hpp>
#include <algorithm>
#include <vector>

namespace gr::gsfim::core::ldpc {
namespace {

constexpr int block_crc_bits = 24;

//! More than any frame holds.
constexpr size_t max_coded_bits = size_t{ 1 } << 30;

size_t divided_up(size_t a, size_t b) { return (a + b - 1) / b; }

template <size_t Width, uint32_t Polynomial>
uint32_t remainder_of(span<const uint8_t> bytes)
{
    boost::crc_optimal<Width, Polynomial> crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

//! Kb: how many columns the lifting size is chosen for (TS 38.212, section 5.2.2).
size_t filled_columns(int base_graph, size_t whole_bits)
{
    return base_graph == 1    ? 22
           : whole_bits > 640 ? 10
           : whole_bits > 560 ? 9
           : whole_bits > 192 ? 8
                              : 6;
}

const ldpc_format& checked(const ldpc_format& format)
{
    require_range("the code rate", format.rate, 0.01, 1);
    require_range("the bits of a symbol", format.bits_per_symbol, 1, 10);
    require_range("the number of layers", format.layers, 1, 8);
    require_range("the number of coded bits", format.coded_bits, 1, max_coded_bits);
    require_range("the number of data bits", format.data_bits, 1, format.coded_bits);
    const segmentation cut(format.data_bits, format.rate);
    const size_t unit = size_t(format.bits_per_symbol) * format.layers;
    const size_t least = cut.blocks * divided_up(cut.block_bits, unit) * unit;
    if (format.coded_bits < least || format.coded_bits % unit != 0) {
        refuse("{} data bits and their CRCs need at least {} coded bits, in a multiple "
               "of {}; got {}.",
               format.data_bits,
               least,
               unit,
               format.coded_bits);
    }
    return format;
}

} // namespace

uint32_t crc_of(crc_kind kind, span<const uint8_t> bits)
{
    // Zeros in front change nothing, so the odd bits get a byte of their own.
    std::vector<uint8_t> bytes(1 + bits.size() / 8);
    const uint8_t* next = bits.data();
    bytes[0] = uint8_t(read_field(next, int(bits.size() % 8)));
    pack_bits({ next, bits.size() / 8 * 8 }, { bytes.data() + 1, bytes.size() - 1 });
    return kind == crc_kind::crc16    ? remainder_of<16, 0x1021>(bytes)
           : kind == crc_kind::crc24a ? remainder_of<24, 0x864CFB>(bytes)
                                      : remainder_of<24, 0x800063>(bytes);
}

segmentation::segmentation(size_t data_bits, double rate)
{
    // The limits are those of TS 38.212, sections 7.2.1, 7.2.2 and 5.2.2.
    const bool is_short = data_bits <= 3824;
    base_graph = data_bits <= 292 || (is_short && rate <= 0.67) || rate <= 0.25 ? 2 : 1;
    whole_crc = is_short ? crc_kind::crc16 : crc_kind::crc24a;
    whole_bits = data_bits + (is_short ? 16 : 24);
    const size_t largest = base_graph == 1 ? 8448 : 3840;
    blocks = whole_bits <= largest ? 1 : divided_up(whole_bits, largest - block_crc_bits);
    share = divided_up(whole_bits, blocks);
    block_bits = share + (blocks > 1 ? block_crc_bits : 0);
    lifting =
        lifting_size(int(divided_up(block_bits, filled_columns(base_graph, whole_bits))));
}

transport_block::transport_block(const ldpc_format& format)
    : d_format(checked(format)),
      d_cut(format.data_bits, format.rate),
      // The last code block is the longest. Fillers are skipped, like the first columns.
      d_graph(
          d_cut.base_graph,
          d_cut.lifting,
          format.coded_bits - first_sent(d_cut.blocks - 1) - d_cut.block_bits +
              size_t(base_graph_of(d_cut.base_graph).data_columns + punctured_columns) *
                  d_cut.lifting)
{
}

//! The code blocks share the sent bits in units of Q·L, and the later take the remainder.
size_t transport_block::first_sent(size_t block) const
{
    const size_t unit = size_t(d_format.bits_per_symbol) * d_format.layers;
    const size_t units = d_format.coded_bits / unit;
    const size_t shorter = d_cut.blocks - units % d_cut.blocks;
    return unit * (units / d_cut.blocks * block + (block - std::min(block, shorter)));
}

void transport_block::encode(span<const uint8_t> data, span<uint8_t> coded) const
{
    std::vector<uint8_t> whole(d_cut.blocks * d_cut.share);
    std::copy(data.begin(), data.end(), whole.begin());
    write_field(&whole[data.size()],
                int(d_cut.whole_bits - data.size()),
                crc_of(d_cut.whole_crc, data));

    std::vector<uint8_t> codeword(d_graph.bits());
    for (size_t block = 0; block < d_cut.blocks; ++block) {
        const span<const uint8_t> share(&whole[block * d_cut.share], d_cut.share);
        std::copy(share.begin(), share.end(), codeword.begin());
        if (d_cut.blocks > 1) {
            write_field(
                &codeword[share.size()], block_crc_bits, crc_of(crc_kind::crc24b, share));
        }
        d_graph.encode(codeword);
        const span<uint8_t> sent = part_of(coded, block);
        for_each_run(sent.size(), [&](size_t to, size_t from, size_t length) {
            std::copy_n(&codeword[from], length, &sent[to]);
        });
    }
}

} // namespace gr::gsfim::core::ldpc
