// SPDX-License-Identifier: GPL-3.0-or-later

// The code's two interfaces: a block_code for the link, and ldpc_codec for one format.

#include "base/checks.h"
#include "coding/block_code.h"
#include "coding/ldpc/transport_decoder.h"
#include <gnuradio/gsfim/core/ldpc.h>
#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! A layout, and its decoder once that is needed.
class ldpc::transport_coder
{
public:
    explicit transport_coder(const ldpc_format& format, bool is_plain = false)
        : layout(format), d_is_plain(is_plain)
    {
    }
    transport_coder(const transport_coder&) = delete;
    transport_coder& operator=(const transport_coder&) = delete;

    ldpc::transport_decoder& decoder()
    {
        return d_decoder ? *d_decoder : d_decoder.emplace(layout, d_is_plain);
    }

    const ldpc::transport_block layout;

private:
    bool d_is_plain;
    std::optional<ldpc::transport_decoder> d_decoder;
};

namespace {

class ldpc_code : public block_code, public siso_decoder
{
public:
    ldpc_code(size_t numerator, size_t denominator)
        : d_numerator(numerator),
          d_denominator(denominator),
          d_rate(double(numerator) / double(denominator))
    {
    }

    //! The rate is that of each code block, with the CRCs among its data.
    size_t coded_bits(size_t data_bits) const override
    {
        const ldpc::segmentation cut(data_bits, d_rate);
        return (cut.blocks * cut.block_bits * d_denominator - 1) / d_numerator + 1;
    }

    bool matches_rate() const override { return true; }

    void encode(span<const uint8_t> data, span<uint8_t> coded) override
    {
        sized(data.size(), coded.size()).layout.encode(data, coded);
    }

    void decode(span<const float> llrs, span<uint8_t> data) override
    {
        sized(data.size(), llrs.size()).decoder().decode(llrs, data, {});
    }

    siso_decoder* siso() override { return this; }

    std::optional<size_t> decode_clean(span<const uint8_t> coded,
                                       span<uint8_t> data) override
    {
        d_llrs.resize(coded.size());
        std::transform(coded.begin(), coded.end(), d_llrs.begin(), [](uint8_t bit) {
            return clean_llr * float(2 * bit - 1);
        });
        ldpc::transport_coder& coder = sized(data.size(), coded.size());
        if (!coder.decoder().decode(d_llrs, data, { clean_iterations })) {
            return {};
        }
        d_codeword.resize(coded.size());
        coder.layout.encode(data, d_codeword);
        return std::inner_product(coded.begin(),
                                  coded.end(),
                                  d_codeword.begin(),
                                  0U,
                                  std::plus(),
                                  std::bit_xor());
    }

    void decode_soft(span<const float> llrs,
                     span<float> extrinsic,
                     span<float> data_llrs) override
    {
        sized(data_llrs.size(), llrs.size())
            .decoder()
            .decode_soft(llrs, extrinsic, data_llrs);
    }

private:
    //! As if one hard decision in 400 were wrong, which this many iterations correct.
    static constexpr float clean_llr = 6;
    static constexpr int clean_iterations = 6;

    ldpc::transport_coder& sized(size_t data_bits, size_t coded_bits)
    {
        if (!d_coder || d_coder->layout.format().data_bits != data_bits ||
            d_coder->layout.format().coded_bits != coded_bits) {
            d_coder.emplace(ldpc_format{ data_bits, coded_bits, d_rate });
        }
        return *d_coder;
    }

    size_t d_numerator;
    size_t d_denominator;
    double d_rate;
    std::optional<ldpc::transport_coder> d_coder;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_codeword;
};

} // namespace

std::unique_ptr<block_code> make_ldpc(int numerator, int denominator)
{
    return std::make_unique<ldpc_code>(numerator, denominator);
}

ldpc_codec::ldpc_codec(const ldpc_format& format, const ldpc_effort& effort)
    : d_coder(std::make_unique<ldpc::transport_coder>(format, effort.plain)),
      d_effort(effort)
{
    require_range("the number of iterations", effort.iterations, 1, 1000);
}

ldpc_codec::~ldpc_codec() = default;

const ldpc_format& ldpc_codec::format() const { return d_coder->layout.format(); }

void ldpc_codec::encode(span<const uint8_t> data, span<uint8_t> coded)
{
    require_block_sizes(
        format().data_bits, format().coded_bits, data.size(), coded.size());
    d_coder->layout.encode(data, coded);
}

bool ldpc_codec::decode(span<const float> llrs, span<uint8_t> data)
{
    require_block_sizes(
        format().data_bits, format().coded_bits, data.size(), llrs.size());
    return d_coder->decoder().decode(llrs, data, d_effort);
}

} // namespace gr::gsfim::core
