// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ML_FRAME_BUDGET_H
#define INCLUDED_GSFIM_DETECTION_ML_FRAME_BUDGET_H

#include <gnuradio/gsfim/link_config.h>
#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The nodes that `near-ml`'s searches may visit in a frame.
 *
 * Each run of neighbouring subblocks has a share, which it spends in the order of the
 * OFDM symbols. So the result depends neither on threads nor on how the input is split.
 */
class frame_budget
{
public:
    static constexpr size_t run = 8;

    frame_budget(const link_config& config, int64_t node_budget)
        : d_symbols(config.symbols_per_frame()),
          d_share(node_budget * std::max<int64_t>(d_symbols, usual_symbols) /
                  usual_symbols)
    {
    }

    //! The next OFDM symbol begins a frame.
    void restart(size_t subblocks)
    {
        d_left.resize((subblocks + run - 1) / run);
        d_symbol = 0;
    }

    //! Lists of codewords for LLRs get less: EP's LLRs are a good substitute.
    void begin_symbol(bool is_soft)
    {
        if (d_symbol++ % d_symbols == 0) {
            std::fill(d_left.begin(), d_left.end(), is_soft ? d_share / 4 : d_share);
        }
    }

    int64_t& left_for(size_t subblock) { return d_left[subblock / run]; }

private:
    static constexpr int64_t usual_symbols = 14; // longer frames get more

    int64_t d_symbols;
    int64_t d_share;
    int64_t d_symbol = 0;
    std::vector<int64_t> d_left;
};

} // namespace gr::gsfim::core

#endif
