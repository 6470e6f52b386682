// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_tags.h"
#include "base/checks.h"
#include <algorithm>
#include <cmath>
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

pmt::pmt_t padding_to_pmt(const core::frame_padding& padding)
{
    return make_dict({ { "before", pmt::from_long(padding.before) },
                       { "after", pmt::from_long(padding.after) },
                       { "is_all", pmt::from_long(long(padding.is_all)) } });
}

core::frame_padding padding_in(const pmt::pmt_t& plan)
{
    const auto count = [padding = entry_of(plan, "padding")](const char* key) {
        return int(std::abs(whole_number_of(padding, key, 1 << 16)));
    };
    return { count("before"), count("after"), count("is_all") != 0 };
}

std::vector<tag_t>
radio_tags(uint64_t offset, size_t samples, double time, std::optional<uint64_t> frame)
{
    std::vector<tag_t> tags;
    const auto add = [&](const char* key, pmt::pmt_t value) {
        tag_t& tag = tags.emplace_back();
        tag.offset = offset;
        tag.key = pmt::mp(key);
        tag.value = std::move(value);
    };
    add("packet_len", pmt::from_long(long(samples)));
    add("tx_time", time_to_pmt(time));
    if (frame) {
        add("frame", pmt::from_uint64(*frame));
    }
    return tags;
}

} // namespace gr::gsfim
