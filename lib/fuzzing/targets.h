// SPDX-License-Identifier: GPL-3.0-or-later

// Each target hands any bytes to a parser, and what it accepts to the code behind it. It
// throws std::logic_error where that code breaks a promise.

#ifndef INCLUDED_GSFIM_FUZZING_TARGETS_H
#define INCLUDED_GSFIM_FUZZING_TARGETS_H

#include <gnuradio/gsfim/link_config.h>
#include <algorithm>
#include <cstdint>
#include <stdexcept>

namespace gr::gsfim::core {

//! Deals out a fuzzer's bytes, and zeros once they are used up.
class fuzz_input
{
public:
    explicit fuzz_input(span<const uint8_t> bytes) : d_rest(bytes) {}

    bool empty() const { return d_rest.empty(); }

    span<const uint8_t> take_up_to(size_t count)
    {
        const span<const uint8_t> taken =
            d_rest.subspan(0, std::min(count, d_rest.size()));
        d_rest = d_rest.subspan(taken.size(), d_rest.size() - taken.size());
        return taken;
    }

    template <typename T = uint8_t>
    T take()
    {
        T value{};
        const span<const uint8_t> bytes = take_up_to(sizeof value);
        std::copy(bytes.begin(), bytes.end(), reinterpret_cast<uint8_t*>(&value));
        return value;
    }

private:
    span<const uint8_t> d_rest;
};

inline void promise(bool is_kept, const char* what)
{
    if (!is_kept) {
        throw std::logic_error(what);
    }
}

//! Two users, on the smallest grid that carries frames.
inline link_parameters fuzzed_link()
{
    link_parameters link = link_parameters::preset("radio-4tx");
    link.fft_size = 64;
    link.data_subcarriers = 16;
    link.prefix_length = 16;
    link.symbols_per_frame = 6;
    return link;
}

//! \name Each returns whether the parser accepted anything.
//! @{
bool fuzz_header(fuzz_input input);
bool fuzz_packets(fuzz_input input);
bool fuzz_report(fuzz_input input);
//! @}

} // namespace gr::gsfim::core

#endif
