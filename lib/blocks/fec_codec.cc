// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/queued_block.h"
#include "coding/stream_coder.h"
#include <gnuradio/gsfim/fec_decoder.h>
#include <gnuradio/gsfim/fec_encoder.h>
#include <cstdint>

namespace gr::gsfim {
namespace {

class fec_encoder_impl : public queued_block<fec_encoder, uint8_t>
{
public:
    fec_encoder_impl(const link_config& config, const channel_code& code)
        : block("fec_encoder", byte_ports(), byte_ports()), d_encoder(config, code)
    {
        reserve_input(d_encoder.block_size()); // for an error counter on the same source
    }

    bool start() override
    {
        d_encoder.restart();
        return queued_block::start();
    }

private:
    int take(const void* input, int items, bool are_last) override
    {
        d_encoder.encode(input_bytes(input, items), are_last, output().tail());
        return items;
    }

    core::stream_encoder d_encoder;
};

class fec_decoder_impl : public queued_block<fec_decoder, uint8_t>
{
public:
    fec_decoder_impl(const link_config& config, const channel_code& code, bool soft)
        : block("fec_decoder",
                io_signature::make(1, 1, soft ? sizeof(float) : 1),
                byte_ports()),
          d_decoder(config, code),
          d_is_soft(soft)
    {
    }

    bool start() override
    {
        d_decoder.restart();
        return queued_block::start();
    }

private:
    int take(const void* input, int items, bool are_last) override
    {
        if (d_is_soft) {
            d_decoder.decode_soft({ static_cast<const float*>(input), size_t(items) },
                                  are_last,
                                  output().tail());
        } else {
            d_decoder.decode_hard(input_bytes(input, items), are_last, output().tail());
        }
        return items;
    }

    core::stream_decoder d_decoder;
    bool d_is_soft;
};

} // namespace

fec_encoder::sptr fec_encoder::make(const link_config& config,
                                    const channel_code::sptr& code)
{
    if (!code || !code->can_encode()) {
        core::refuse("the FEC encoder needs a code with an encoder.");
    }
    return gnuradio::make_block_sptr<fec_encoder_impl>(config, *code);
}

fec_decoder::sptr
fec_decoder::make(const link_config& config, const channel_code::sptr& code, bool soft)
{
    if (!code || !code->can_decode()) {
        core::refuse("the FEC decoder needs a code with a decoder.");
    }
    return gnuradio::make_block_sptr<fec_decoder_impl>(config, *code, soft);
}

} // namespace gr::gsfim
