// SPDX-License-Identifier: GPL-3.0-or-later

// Any encoder and decoder of gr-fec, each with the conversions that it asks for.

#include "base/checks.h"
#include "coding/block_code.h"
#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/gsfim/core/bits.h>
#include <algorithm>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

using core::span;

bool is_packed(std::string_view conversion)
{
    return conversion == "pack" || conversion == "unpack" || conversion == "packed_bits";
}

size_t in_bits(int items, const char* conversion)
{
    return size_t(std::max(items, 0)) * (is_packed(conversion) ? 8 : 1);
}

struct codeword_size {
    size_t data;
    size_t coded;

    template <typename Coder>
    static codeword_size of(Coder& coder)
    {
        const size_t in = in_bits(coder.get_input_size(), coder.get_input_conversion());
        const size_t out =
            in_bits(coder.get_output_size(), coder.get_output_conversion());
        return std::is_same_v<Coder, fec::generic_encoder> ? codeword_size{ in, out }
                                                           : codeword_size{ out, in };
    }
};

class plugged_code : public channel_code,
                     public std::enable_shared_from_this<plugged_code>
{
public:
    plugged_code(fec::generic_encoder::sptr encoder,
                 fec::generic_decoder::sptr decoder,
                 codeword_size size,
                 float llr_scale)
        : d_encoder(std::move(encoder)),
          d_decoder(std::move(decoder)),
          d_size(size),
          d_llr_scale(llr_scale),
          d_in(size.coded),
          d_out(size.coded),
          d_floats(size.coded)
    {
    }

    std::string name() const override { return "custom"; }
    bool can_encode() const override { return d_encoder != nullptr; }
    bool can_decode() const override { return d_decoder != nullptr; }

    std::unique_ptr<core::block_code> instance() const override
    {
        return std::make_unique<codewords>(shared_from_this());
    }

private:
    //! A block is whole codewords, of which the last is filled up with zeros.
    class codewords : public core::block_code
    {
    public:
        explicit codewords(std::shared_ptr<const plugged_code> code)
            : d_code(std::move(code)), d_size(d_code->d_size)
        {
        }

        size_t coded_bits(size_t data_bits) const override
        {
            return (data_bits + d_size.data - 1) / d_size.data * d_size.coded;
        }

        void encode(span<const uint8_t> data, span<uint8_t> coded) override
        {
            for (size_t word = 0; word * d_size.data < data.size(); ++word) {
                d_code->encode(part(data, word, d_size.data),
                               part(coded, word, d_size.coded));
            }
        }

        void decode(span<const float> llrs, span<uint8_t> data) override
        {
            for (size_t word = 0; word * d_size.data < data.size(); ++word) {
                d_code->decode(part(llrs, word, d_size.coded),
                               part(data, word, d_size.data));
            }
        }

    private:
        template <typename T>
        static span<T> part(span<T> all, size_t word, size_t size)
        {
            return all.subspan(word * size, std::min(size, all.size() - word * size));
        }

        std::shared_ptr<const plugged_code> d_code;
        codeword_size d_size;
    };

    void encode(span<const uint8_t> data, span<uint8_t> coded) const
    {
        const std::lock_guard lock(d_mutex);
        std::fill(std::copy(data.begin(), data.end(), d_in.begin()), d_in.end(), 0);
        work_on_bits(*d_encoder, d_size.data, coded);
    }

    void decode(span<const float> llrs, span<uint8_t> data) const
    {
        const std::lock_guard lock(d_mutex);
        const std::string_view wanted = d_decoder->get_input_conversion();
        const float shift = wanted == "uchar" ? 0 : d_decoder->get_shift();
        for (size_t i = 0; i < llrs.size(); ++i) {
            d_floats[i] = d_llr_scale * llrs[i] + shift;
            d_in[i] = uint8_t(llrs[i] > 0);
        }
        if (wanted == "uchar") {
            core::soft_bytes({ d_floats.data(), llrs.size() }, d_in.data());
        }
        if (wanted == "uchar" || is_packed(wanted)) {
            work_on_bits(*d_decoder, d_size.coded, data);
        } else {
            work(*d_decoder, d_floats.data(), data);
        }
    }

    template <typename Coder>
    void work_on_bits(Coder& coder, size_t count, span<uint8_t> result) const
    {
        if (is_packed(coder.get_input_conversion())) {
            core::pack_bits({ d_in.data(), count }, { d_in.data(), count / 8 });
        }
        work(coder, d_in.data(), result);
    }

    template <typename Coder>
    void work(Coder& coder, void* in, span<uint8_t> result) const
    {
        coder.generic_work(in, d_out.data());
        if (is_packed(coder.get_output_conversion())) {
            core::unpack_bits(d_out, result);
        } else {
            std::copy_n(d_out.begin(), result.size(), result.begin());
        }
    }

    fec::generic_encoder::sptr d_encoder;
    fec::generic_decoder::sptr d_decoder;
    codeword_size d_size;
    float d_llr_scale;

    mutable std::mutex d_mutex; // gr-fec's coders work in their own memory
    mutable std::vector<uint8_t> d_in;
    mutable std::vector<uint8_t> d_out;
    mutable std::vector<float> d_floats;
};

} // namespace

channel_code::sptr channel_code::make(std::shared_ptr<fec::generic_encoder> encoder,
                                      std::shared_ptr<fec::generic_decoder> decoder,
                                      float llr_scale)
{
    if (!encoder && !decoder) {
        core::refuse("a code needs an encoder, a decoder, or both.");
    }
    if (decoder && decoder->get_history() > 0) {
        core::refuse("a streaming decoder cannot start afresh in each frame. Make it "
                     "terminated, truncated or tail-biting.");
    }
    const auto size = encoder ? codeword_size::of(*encoder) : codeword_size::of(*decoder);
    if (const auto other = decoder ? codeword_size::of(*decoder) : size;
        other.data != size.data || other.coded != size.coded) {
        core::refuse(
            "the encoder turns {} bits into {}, but the decoder turns {} into {}. "
            "Make both with the same settings.",
            size.data,
            size.coded,
            other.coded,
            other.data);
    }
    core::require_range(
        "the number of data bits in a codeword", size.data, 1, size.coded);
    core::require_range("the LLRs' scale", llr_scale, 1e-6, 1e6);
    return std::make_shared<plugged_code>(
        std::move(encoder), std::move(decoder), size, llr_scale);
}

} // namespace gr::gsfim
