// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/user_modulator.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <algorithm>

namespace gr::gsfim::core {
namespace {

template <typename T>
const T& own_or_shared(const std::vector<T>& values, int user)
{
    return values[values.size() > 1 ? user : 0];
}

} // namespace

user_modulator::user_modulator(const link_config& config,
                               const frame_settings& settings,
                               int user)
    : d_config(settings.orders.empty()
                   ? config
                   : with_order(config, own_or_shared(settings.orders, user))),
      d_user(user),
      d_code(own_or_shared(settings.codes, user)->number()),
      d_coder(*own_or_shared(settings.codes, user),
              d_config.bits_per_symbol(),
              sequence::payload,
              user),
      d_capacity(std::min(max_block_bytes,
                          d_coder.required_capacity(config.symbols_per_frame()))),
      d_rotation(config),
      d_pilots(orthogonal_pilots::for_user(config, user).sent()),
      d_symbol(config.data_subcarriers(), config.virtual_antennas()),
      d_rotated(d_symbol)
{
}

user_block user_modulator::block_for(size_t bytes) const
{
    return { std::min(bytes, d_capacity), d_config.order(), d_code };
}

void user_modulator::write(span<const uint8_t> bytes, signal_view streams)
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t width = d_config.bits_per_symbol();
    const int pilots = int(d_pilots.size());
    const int symbols = int(streams.items() / carriers);
    d_bits.resize((symbols - pilots) * width);
    d_coder.encode(bytes, d_bits);
    for (int symbol = 0; symbol < symbols; ++symbol) {
        const signal_view all = streams.slice(symbol * carriers, carriers);
        if (symbol < pilots) {
            insert_user(d_pilots[symbol], d_user, all);
            continue;
        }
        d_config.codebook().map({ &d_bits[(symbol - pilots) * width], width }, d_symbol);
        d_rotation.apply(d_symbol, d_rotated);
        interleave(d_config, d_rotated, d_symbol);
        insert_user(d_symbol, d_user, all);
    }
}

} // namespace gr::gsfim::core
