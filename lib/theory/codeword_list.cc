// SPDX-License-Identifier: GPL-3.0-or-later

#include "theory/codeword_list.h"
#include <gnuradio/gsfim/core/rotation.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

Eigen::MatrixXcf list_codewords(const link_config& config)
{
    const codebook& book = config.codebook();
    const size_t count = size_t{ 1 } << book.bits();
    std::vector<uint8_t> bits(count * book.bits());
    for (size_t number = 0; number < count; ++number) {
        write_field(&bits[number * book.bits()], book.bits(), number);
    }
    signal_buffer mapped(count * config.subblock_size(), config.virtual_antennas());
    signal_buffer rotated = mapped;
    book.map(bits, mapped);
    rotation(config).apply(mapped, rotated);
    return Eigen::MatrixXcf::Map(
        rotated.view().item(0), book.entries(), Eigen::Index(count));
}

} // namespace gr::gsfim::core
