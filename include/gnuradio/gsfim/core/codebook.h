// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_CODEBOOK_H
#define INCLUDED_GSFIM_CORE_CODEBOOK_H

#include <gnuradio/gsfim/core/bits.h>
#include <gnuradio/gsfim/core/constellation.h>
#include <gnuradio/gsfim/core/pattern_table.h>
#include <cstdint>
#include <utility>

namespace gr::gsfim::core {

/*!
 * \brief The index modulation mapping between bits and subblocks.
 *
 * A subblock (the paper's "PT-GSFIM symbol") is one item per subcarrier, across the
 * virtual antennas. Each of its Nf × Ns values is an entry, and its active entries are
 * its support. Its bits are, most significant first: the index into the subcarrier table;
 * then, for each active subcarrier in ascending order, the index into the antenna table
 * and one constellation label per active antenna in ascending order. Bits are unpacked,
 * one to a byte.
 */
class GSFIM_API codebook
{
public:
    //! The antenna table and the constellation serve every active subcarrier.
    codebook(pattern_table subcarriers, pattern_table antennas, constellation symbols);

    const pattern_table& subcarriers() const { return d_subcarriers; }
    const pattern_table& antennas() const { return d_antennas; }
    const constellation& symbols() const { return d_symbols; }

    //! Complex values in a subblock.
    int entries() const { return d_subcarriers.positions() * d_antennas.positions(); }
    //! Those that are not zero: Naf·Na.
    int active_entries() const { return d_subcarriers.active() * d_antennas.active(); }

    //! The mean energy of an entry.
    double entry_power() const { return double(active_entries()) / entries(); }

    //! Bits on one active subcarrier.
    int subcarrier_bits() const
    {
        return d_antennas.bits() + d_antennas.active() * d_symbols.bits();
    }
    //! The index bits, which choose the active subcarriers and antennas.
    int index_bits() const
    {
        return d_subcarriers.bits() + d_subcarriers.active() * d_antennas.bits();
    }
    //! All bits of a subblock: the paper's eq. (2).
    int bits() const { return index_bits() + active_entries() * d_symbols.bits(); }

    //! Fills \p subblocks from bits() bits for each.
    void map(span<const uint8_t> bits, signal_view subblocks) const;

    /*!
     * \brief The inverse of map(): entries that are not zero count as active.
     * \throws std::invalid_argument if the tables do not hold a subblock's support.
     */
    void demap(const_signal_view subblocks, span<uint8_t> bits) const;

    /*!
     * \brief Writes the bits() bits of one subblock.
     * \param carriers its active subcarriers
     * \param antennas_on gives the active antennas of an active subcarrier
     * \param label_of gives the label of an active entry, subcarrier · Ns + antenna
     * \param bits where they go
     * \throws std::invalid_argument if the tables do not hold the patterns.
     */
    template <typename Antennas, typename Labels>
    void write_bits(pattern carriers,
                    Antennas antennas_on,
                    Labels label_of,
                    uint8_t* bits) const
    {
        uint64_t waiting = 0;
        int count = 0;
        const auto write = [&](int width, uint64_t value) {
            if (count + width > 64) {
                bits = write_field(bits, std::exchange(count, 0), waiting);
            }
            waiting = waiting << width | value;
            count += width;
        };
        const int label_bits = d_symbols.bits();
        write(d_subcarriers.bits(), index_of(d_subcarriers, carriers));
        for (const int f : active_in(carriers)) {
            const pattern antennas = antennas_on(f);
            write(d_antennas.bits(), index_of(d_antennas, antennas));
            for (const int a : active_in(antennas)) {
                write(label_bits, label_of(f * d_antennas.positions() + a));
            }
        }
        write_field(bits, count, waiting);
    }

private:
    [[noreturn]] static void refuse_pattern(pattern set);
    static uint64_t index_of(const pattern_table& table, pattern set)
    {
        const uint64_t index = table.find(set);
        if (index == table.size()) {
            refuse_pattern(set);
        }
        return index;
    }

    pattern_table d_subcarriers;
    pattern_table d_antennas;
    constellation d_symbols;
};

} // namespace gr::gsfim::core

#endif
