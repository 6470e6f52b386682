// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/payload_output.h"
#include "framing/payload_coders.h"
#include "mapping/hard_llrs.h"
#include <gnuradio/gsfim/payload_decoder.h>
#include <deque>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

class payload_decoder_impl : public payload_output<payload_decoder>
{
public:
    payload_decoder_impl(const link_config& config,
                         bool soft,
                         const channel_code::sptr& custom_code,
                         bool stop_at_end)
        : block("payload_decoder",
                io_signature::make(1, 1, soft ? sizeof(float) : 1),
                optional_bytes()),
          payload_output(config, stop_at_end),
          d_is_soft(soft)
    {
        for (int user = 0; user < config.users(); ++user) {
            d_coders.emplace_back(config, user, custom_code);
        }
    }

private:
    size_t frame_items() override
    {
        d_share =
            estimated_share(info().header, share_in(config(), tag_value(info_key)).user);
        d_frame_bits = size_t(d_share.symbols) *
                       d_coders[d_share.user].link_of(own_block()).bits_per_symbol();
        return d_is_soft ? d_frame_bits : (d_frame_bits + 7) / 8;
    }

    void take_frame() override
    {
        deliver_frame(info(), d_share.user, [this](pmt::pmt_t& /*facts*/) {
            d_bytes.resize(d_share.bytes);
            d_coders[d_share.user]
                .coder_of(own_block(), d_share.symbols)
                .decode(llrs(), d_bytes);
            return core::span<const uint8_t>(d_bytes);
        });
    }

    const core::user_block& own_block() { return info().header.users[d_share.user]; }

    core::span<const float> llrs()
    {
        if (d_is_soft) {
            return { reinterpret_cast<const float*>(frame().data()), d_frame_bits };
        }
        d_bits.resize(d_frame_bits);
        d_llrs.resize(d_frame_bits);
        core::unpack_bits(frame(), d_bits);
        core::hard_llrs(d_bits, d_llrs);
        return d_llrs;
    }

    bool d_is_soft;
    std::deque<core::payload_coders> d_coders; // each user's
    frame_share d_share{};
    size_t d_frame_bits = 0;
    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_bytes;
};

} // namespace

payload_decoder::sptr payload_decoder::make(const link_config& config,
                                            bool soft,
                                            channel_code::sptr custom_code,
                                            bool stop_at_end)
{
    return gnuradio::make_block_sptr<payload_decoder_impl>(
        config, soft, core::with_decoder(std::move(custom_code)), stop_at_end);
}

} // namespace gr::gsfim
