// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_WARNINGS_H
#define INCLUDED_GSFIM_BLOCKS_WARNINGS_H

#include <gnuradio/logger.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim {

//! Only every power of two is logged, so that a flood stays readable.
inline bool is_worth_logging(uint64_t count) { return (count & (count - 1)) == 0; }

class rank_warnings
{
public:
    explicit rank_warnings(int users) : d_counts(users) {}

    void note(logger& log, const std::vector<int>& deficient_users)
    {
        for (const int user : deficient_users) {
            if (is_worth_logging(++d_counts[user])) {
                log.warn("the channel of user {} is rank-deficient ({} so far), so it "
                         "may lose data. Look for a dead antenna, for paths that are all "
                         "combined, or for another user in the same place.",
                         user,
                         d_counts[user]);
            }
        }
    }

private:
    std::vector<uint64_t> d_counts;
};


} // namespace gr::gsfim

#endif
