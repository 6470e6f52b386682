// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_CHANNEL_UPDATES_H
#define INCLUDED_GSFIM_BLOCKS_CHANNEL_UPDATES_H

#include "config/checks.h"
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <gnuradio/logger.h>
#include <pmt/pmt.h>
#include <atomic>

namespace gr::gsfim {

//! Reads a complex vector, bare or in a PDU. \throws std::invalid_argument
inline core::matrix_stack channel_from_pmt(const pmt::pmt_t& value,
                                           core::stack_shape shape)
{
    const pmt::pmt_t vector = pmt::is_pair(value) ? pmt::cdr(value) : value;
    if (!pmt::is_c32vector(vector)) {
        core::refuse("a channel must be a vector of complex floats.");
    }
    size_t count = 0;
    const core::sample* values =
        pmt::length(vector) > 0 ? pmt::c32vector_elements(vector, count) : nullptr;
    return { shape, { values, count } };
}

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
                         "may lose data. Look for a dead antenna, or for another user "
                         "in the same place.",
                         user,
                         d_counts[user]);
            }
        }
    }

private:
    std::vector<uint64_t> d_counts;
};

//! A throw would end a block's thread, so updates that are refused are dropped and
//! counted.
class update_guard
{
public:
    explicit update_guard(const char* what = "an update") : d_what(what) {}

    template <typename Update>
    void attempt(logger& log, Update update)
    {
        try {
            update();
        } catch (const std::invalid_argument& error) {
            if (const uint64_t count = ++d_dropped; is_worth_logging(count)) {
                log.warn("dropped {} ({} so far): {}", d_what, count, error.what());
            }
        }
    }

    uint64_t dropped() const { return d_dropped; }

private:
    const char* d_what;
    std::atomic<uint64_t> d_dropped{ 0 };
};

[[noreturn]] inline void refuse_update_of_ideal_channel()
{
    core::refuse(
        "this block knows an ideal channel. Make it without one to give it updates.");
}

} // namespace gr::gsfim

#endif
