// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_UPDATE_GUARD_H
#define INCLUDED_GSFIM_BLOCKS_UPDATE_GUARD_H

#include "base/checks.h"
#include "blocks/warnings.h"
#include <atomic>
#include <cstdint>
#include <stdexcept>

namespace gr::gsfim {

//! A throw would end a block's thread, so updates that are refused are dropped and
//! counted.
class update_guard
{
public:
    explicit update_guard(const char* what = "an update") : d_what(what) {}

    //! False if \p update was refused.
    template <typename Update>
    bool attempt(logger& log, Update update)
    {
        try {
            update();
            return true;
        } catch (const std::invalid_argument& error) {
            if (const uint64_t count = ++d_dropped; is_worth_logging(count)) {
                log.warn("dropped {} ({} so far): {}", d_what, count, error.what());
            }
            return false;
        }
    }

    uint64_t dropped() const { return d_dropped; }

private:
    const char* d_what;
    std::atomic<uint64_t> d_dropped{ 0 };
};

inline void require_updatable(bool has_ideal_channel)
{
    if (has_ideal_channel) {
        core::refuse("this block has perfect CSI from its ideal channel. Make it without "
                     "one to give it "
                     "updates.");
    }
}

} // namespace gr::gsfim

#endif
