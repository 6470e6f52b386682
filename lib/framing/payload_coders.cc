// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/payload_coders.h"
#include "base/checks.h"

namespace gr::gsfim::core {

payload_coders::payload_coders(const link_config& config,
                               int user,
                               channel_code::sptr custom_code)
    : d_links(config), d_user(user), d_custom_code(std::move(custom_code))
{
    config.require_user(user);
}

block_coder& payload_coders::coder_of(const user_block& block)
{
    const std::pair key(block.order, block.code);
    if (d_coders.count(key) == 0) {
        const auto code = block.code == custom_code_number
                              ? d_custom_code
                              : built_in_code_numbered(block.code);
        if (!code) {
            refuse(
                "the base station uses a code that is not built in. Give this user the "
                "same one.");
        }
        d_coders.try_emplace(
            key, *code, link_of(block).bits_per_symbol(), sequence::payload, d_user);
    }
    return d_coders.at(key);
}

block_coder& payload_coders::coder_of(const user_block& block, size_t symbols)
{
    block_coder& coder = coder_of(block);
    if (coder.symbols_for(block.bytes) > symbols) {
        refuse("{} bytes do not fit in {} OFDM symbols with this code.",
               block.bytes,
               symbols);
    }
    return coder;
}

channel_code::sptr with_decoder(channel_code::sptr code)
{
    if (code && !code->can_decode()) {
        refuse("a user's code needs a decoder.");
    }
    return code;
}

} // namespace gr::gsfim::core
