// SPDX-License-Identifier: GPL-3.0-or-later

#include "spreading/user_chain.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <utility>

namespace gr::gsfim::core {

signal_stage rotation_stage(const link_config& config)
{
    return { config.subblock_size(),
             [a = rotation(config)](auto in, auto out) { a.apply(in, out); } };
}

signal_stage interleaving_stage(const link_config& config)
{
    return { config.data_subcarriers(),
             [config](auto in, auto out) { interleave(config, in, out); } };
}

user_chain::user_chain(const link_config& config)
    : d_subblocks(config.subblocks_per_symbol()),
      d_stages{ rotation_stage(config), interleaving_stage(config) },
      d_in(config.data_subcarriers(), config.virtual_antennas()),
      d_out(d_in)
{
}

void user_chain::run(const codebook& book,
                     span<const uint8_t> bits,
                     int user,
                     signal_view streams)
{
    const size_t width = d_subblocks * book.bits();
    const size_t carriers = d_in.view().items();
    for (size_t symbol = 0; symbol < streams.items() / carriers; ++symbol) {
        book.map(bits.subspan(symbol * width, width), d_out);
        for (const signal_stage& stage : d_stages) {
            std::swap(d_in, d_out);
            stage.run(d_in, d_out);
        }
        insert_user(d_out, user, streams.slice(symbol * carriers, carriers));
    }
}

} // namespace gr::gsfim::core
