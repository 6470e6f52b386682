// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_tags.h"
#include "base/checks.h"
#include <algorithm>
#include <utility>

namespace gr::gsfim {

frame_share share_of(const core::frame_header& header, int user, int symbols)
{
    return {
        user, header.users[user].bytes, header.users[user].order, std::max(1, symbols)
    };
}

pmt::pmt_t with_share(const pmt::pmt_t& dict, const frame_share& share)
{
    return make_dict({ { "user", pmt::from_long(share.user) },
                       { "bytes", pmt::from_uint64(share.bytes) },
                       { "order", pmt::from_long(share.order) },
                       { "symbols", pmt::from_long(share.symbols) } },
                     dict);
}

pmt::pmt_t with_symbols(const pmt::pmt_t& dict, int symbols)
{
    return pmt::dict_add(dict, pmt::mp("symbols"), pmt::from_long(symbols));
}

frame_share share_in(const link_config& config, const pmt::pmt_t& dict)
{
    const frame_share share{ int(whole_number_of(dict, "user")),
                             size_t(whole_number_of(dict, "bytes")),
                             int(whole_number_of(dict, "order")),
                             int(whole_number_of(dict, "symbols")) };
    config.require_user(share.user);
    core::require_range("a frame's number of OFDM symbols", share.symbols, 1, 1 << 16);
    return share;
}

void require_plan(const pmt::pmt_t& tag)
{
    if (pmt::is_null(tag)) {
        core::refuse(
            "a frame should begin here, but the item has no {} tag. Feed this block "
            "from a scheduler, through blocks that keep the number of items and pass "
            "the tags on.",
            plan_key);
    }
}

std::vector<tag_t>
radio_tags(uint64_t offset, size_t samples, double time, uint64_t frame)
{
    std::vector<tag_t> tags;
    for (const auto& [key, value] :
         { std::pair("packet_len", pmt::from_long(long(samples))),
           std::pair("tx_time", time_to_pmt(time)),
           std::pair("frame", pmt::from_uint64(frame)) }) {
        tag_t& tag = tags.emplace_back();
        tag.offset = offset;
        tag.key = pmt::mp(key);
        tag.value = value;
    }
    return tags;
}

} // namespace gr::gsfim
