// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_encoder.h"
#include <algorithm>

namespace gr::gsfim::core {
namespace {

template <typename T>
const T& own_or_shared(const std::vector<T>& values, int user)
{
    return values[values.size() > 1 ? user : 0];
}

} // namespace

frame_encoder::frame_encoder(const link_config& config, const frame_settings& settings)
{
    for (int user = 0; user < config.users(); ++user) {
        const channel_code::sptr& code = own_or_shared(settings.codes, user);
        const int order = settings.orders.empty() ? config.order()
                                                  : own_or_shared(settings.orders, user);
        d_users.push_back({ { config, user, code }, { 0, order, code->number() } });
        user_encoder& own = d_users.back();
        own.full.bytes = std::min(
            max_block_bytes,
            own.coders.coder_of(own.full).required_capacity(config.symbols_per_frame()));
    }
}

void frame_encoder::set_format(int user, const mcs& scheme)
{
    d_users[user].full = { std::min(max_block_bytes, scheme.bytes),
                           scheme.order,
                           scheme.code_number };
}

frame_header frame_encoder::header_for(const std::vector<size_t>& waiting)
{
    frame_header header;
    for (size_t user = 0; user < d_users.size(); ++user) {
        user_block& block = header.users.emplace_back(d_users[user].full);
        block.bytes = std::min(block.bytes, waiting[user]);
        header.payload_symbols =
            std::max(header.payload_symbols,
                     int(d_users[user].coders.coder_of(block).symbols_for(block.bytes)));
    }
    return header;
}

span<const uint8_t> frame_encoder::encode(const frame_plan& plan, int user)
{
    user_encoder& own = d_users[user];
    const user_block& block = plan.header.users[user];
    own.bits.resize(size_t(plan.header.payload_symbols) *
                    link_of(plan, user).bits_per_symbol());
    own.coders.coder_of(block).encode({ plan.bytes[user], block.bytes }, own.bits);
    return own.bits;
}

} // namespace gr::gsfim::core
