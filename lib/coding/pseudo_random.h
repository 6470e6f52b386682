// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_PSEUDO_RANDOM_H
#define INCLUDED_GSFIM_CODING_PSEUDO_RANDOM_H

#include <cstdint>
#include <random>
#include <vector>

namespace gr::gsfim::core {

//! The sequences that both ends of a link know. The numbers are part of the frame format.
enum class sequence {
    preamble = 1,
    header = 2,
    sounding = 3,
    tracking = 4,
    pilots = 5,
    payload = 6
};

//! The lowest \p width bits of each output of MT19937, seeded with 256·user + sequence.
inline std::vector<uint8_t>
pseudo_random(sequence purpose, int user, size_t count, int width)
{
    std::mt19937 generator(256 * user + int(purpose));
    std::vector<uint8_t> values(count);
    for (uint8_t& value : values) {
        value = generator() % (1U << width);
    }
    return values;
}

} // namespace gr::gsfim::core

#endif
