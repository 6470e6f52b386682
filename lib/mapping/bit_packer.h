// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_MAPPING_BIT_PACKER_H
#define INCLUDED_GSFIM_MAPPING_BIT_PACKER_H

#include <gnuradio/gsfim/core/bits.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Packs a stream of bits that come in runs of any length.
class bit_packer
{
public:
    //! Room for the next \p count bits, one to a byte. They are 0 until written.
    span<uint8_t> extend(size_t count)
    {
        d_bits.resize(d_bits.size() + count);
        return { d_bits.data() + d_bits.size() - count, count };
    }

    //! Fills the last byte up with zeros.
    void pad() { extend(-d_bits.size() % 8); }

    //! Moves the whole bytes to the end of \p bytes.
    void pack(std::vector<uint8_t>& bytes)
    {
        const size_t count = d_bits.size() / 8;
        bytes.resize(bytes.size() + count);
        pack_bits({ d_bits.data(), 8 * count },
                  { bytes.data() + bytes.size() - count, count });
        d_bits.erase(d_bits.begin(), d_bits.begin() + ptrdiff_t(8 * count));
    }

    void clear() { d_bits.clear(); }

private:
    std::vector<uint8_t> d_bits;
};

} // namespace gr::gsfim::core

#endif
