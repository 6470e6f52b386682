// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/streams.h"
#include "coding/block_coder.h"
#include "config/checks.h"
#include <gnuradio/gsfim/fec_codec.h>

namespace gr::gsfim {
namespace {

//! Both directions gather a block's bits, one to a value, and give out whole bytes.
template <typename Interface, typename Bit>
class fec_block : public Interface
{
public:
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = d_bytes.empty() && !this->detail()->input(0)->done() ? 1 : 0;
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_bytes.empty()) {
            const bool is_last = is_all_input(*this, 0, available[0]);
            take(inputs[0], available[0], is_last);
            this->consume_each(available[0]);
            if (is_last && d_bytes.empty()) {
                return block::WORK_DONE;
            }
        }
        return d_bytes.drain(outputs[0], noutput_items);
    }

protected:
    fec_block(const link_config& config, const channel_code& code)
        : d_coder(code, config.bits_per_symbol(), core::sequence::payload),
          d_block(d_coder.required_capacity(config.symbols_per_frame())),
          d_frame_bits(config.bits_per_frame())
    {
        this->set_tag_propagation_policy(block::TPP_DONT);
    }

    virtual void take(const void* input, size_t items, bool is_last) = 0;

    core::block_coder d_coder;
    std::vector<uint8_t> d_block;
    size_t d_frame_bits;
    std::vector<Bit> d_bits;
    backlog<uint8_t> d_bytes;
};

class fec_encoder_impl : public fec_block<fec_encoder, uint8_t>
{
public:
    fec_encoder_impl(const link_config& config, const channel_code& code)
        : block("fec_encoder", byte_ports(), byte_ports()), fec_block(config, code)
    {
    }

private:
    void take(const void* input, size_t items, bool is_last) override
    {
        for (const uint8_t byte : input_bytes(input, items)) {
            d_block[d_filled++] = byte;
            if (d_filled == d_block.size()) {
                encode_block();
            }
        }
        if (is_last && d_filled > 0) {
            std::fill(d_block.begin() + ptrdiff_t(d_filled), d_block.end(), 0);
            encode_block();
        }
        d_bits.resize(is_last ? (d_bits.size() + 7) / 8 * 8 : d_bits.size());
        d_bytes.tail().resize(d_bits.size() / 8);
        core::pack_bits(d_bits, d_bytes.tail());
        d_bits.erase(d_bits.begin(), d_bits.end() - ptrdiff_t(d_bits.size() % 8));
    }

    void encode_block()
    {
        d_bits.resize(d_bits.size() + d_frame_bits);
        d_coder.encode(d_block, { &d_bits[d_bits.size() - d_frame_bits], d_frame_bits });
        d_filled = 0;
    }

    size_t d_filled = 0;
};

class fec_decoder_impl : public fec_block<fec_decoder, float>
{
public:
    fec_decoder_impl(const link_config& config, const channel_code& code, bool soft)
        : block("fec_decoder",
                io_signature::make(1, 1, soft ? sizeof(float) : 1),
                byte_ports()),
          fec_block(config, code),
          d_is_soft(soft)
    {
    }

private:
    void take(const void* input, size_t items, bool is_last) override
    {
        if (d_is_soft) {
            const auto* llrs = static_cast<const float*>(input);
            d_bits.insert(d_bits.end(), llrs, llrs + items);
        } else {
            d_hard.resize(8 * items);
            core::unpack_bits(input_bytes(input, items), d_hard);
            d_bits.resize(d_bits.size() + d_hard.size());
            core::hard_llrs(
                d_hard, { d_bits.data() + d_bits.size() - d_hard.size(), d_hard.size() });
        }
        // The demapper gives whole bytes, and so may keep a last few bits to itself.
        d_bits.resize(d_bits.size() + (is_last ? 7 : 0));
        size_t first = 0;
        for (; first + d_frame_bits <= d_bits.size(); first += d_frame_bits) {
            d_coder.decode({ &d_bits[first], d_frame_bits }, d_block);
            d_bytes.add(d_block);
        }
        d_bits.erase(d_bits.begin(),
                     is_last ? d_bits.end() : d_bits.begin() + ptrdiff_t(first));
    }

    bool d_is_soft;
    std::vector<uint8_t> d_hard;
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
