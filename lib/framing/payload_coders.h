// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_PAYLOAD_CODERS_H
#define INCLUDED_GSFIM_FRAMING_PAYLOAD_CODERS_H

#include "coding/block_coder.h"
#include "config/order_variants.h"
#include "framing/frame_header.h"
#include <map>
#include <utility>

namespace gr::gsfim::core {

//! One user's coders, for each constellation and code that a header may name.
class payload_coders
{
public:
    //! \p custom_code is the one that is not built in, or null.
    payload_coders(const link_config& config, int user, channel_code::sptr custom_code);

    //! \name These throw std::invalid_argument for what this end does not have
    //! @{
    const link_config& link_of(const user_block& block) { return d_links(block.order); }
    block_coder& coder_of(const user_block& block);
    //! It also refuses a block that does not fit in so many OFDM \p symbols.
    block_coder& coder_of(const user_block& block, size_t symbols);
    //! @}

private:
    order_variants d_links;
    int d_user;
    channel_code::sptr d_custom_code;
    std::map<std::pair<int, int>, block_coder> d_coders; // by order and code
};

//! \throws std::invalid_argument unless \p code is null or has a decoder.
channel_code::sptr with_decoder(channel_code::sptr code);

} // namespace gr::gsfim::core

#endif
