// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_coder.h"
#include "base/checks.h"
#include "coding/llrs.h"
#include <gnuradio/gsfim/core/bits.h>
#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! Errors come in bursts: in a subblock, and on a subcarrier in every OFDM symbol. Steps
//! of the golden ratio, both within a symbol and across them, keep neighbouring coded
//! bits apart: 0.618 is its inverse, and 0.382 is 1 − 0.618.
size_t interleaver_stride(size_t bits_per_symbol, size_t symbols)
{
    size_t stride = symbols * 382 / 1000 * bits_per_symbol + bits_per_symbol * 618 / 1000;
    while (std::gcd(stride, bits_per_symbol * symbols) != 1) {
        ++stride;
    }
    return stride;
}

//! Calls `visit(coded bit, place)` for each of the \p places.
template <typename Visit>
void for_each_place(size_t coded_bits, size_t places, size_t stride, Visit visit)
{
    // Every other bit has a sum of its own, so that a step need not wait for the last.
    const size_t twice = 2 * stride % places;
    const auto advance = [=](size_t& place) { // modulo, by unsigned overflow
        return std::exchange(place, std::min(place + twice, place + twice - places));
    };
    for (size_t done = 0; done < places; done += coded_bits) {
        const size_t count = std::min(places - done, coded_bits);
        size_t even = done * stride % places;
        size_t odd = (even + stride) % places;
        for (size_t bit = 0; bit + 1 < count; bit += 2) {
            visit(bit, advance(even));
            visit(bit + 1, advance(odd));
        }
        if (count % 2 != 0) {
            visit(count - 1, even);
        }
    }
}

} // namespace

block_coder::block_coder(const channel_code& code,
                         size_t bits_per_symbol,
                         sequence scrambling,
                         int user)
    : d_code(code.instance()),
      d_is_coded(code.number() != 0),
      d_bits_per_symbol(bits_per_symbol),
      d_scrambling(scrambling),
      d_user(user)
{
}

size_t block_coder::capacity(size_t symbols) const
{
    size_t fits = 0;
    for (size_t too_many = symbols * d_bits_per_symbol / 8 + 1; too_many - fits > 1;) {
        const size_t middle = (fits + too_many) / 2;
        (symbols_for(middle) <= symbols ? fits : too_many) = middle;
    }
    return fits;
}

size_t block_coder::required_capacity(size_t symbols) const
{
    const size_t bytes = capacity(symbols);
    if (bytes == 0) {
        refuse("this code needs at least {} bits, and a frame has {}. Use more symbols "
               "per frame, or a shorter code.",
               d_code->coded_bits(8),
               symbols * d_bits_per_symbol);
    }
    return bytes;
}

size_t block_coder::symbols_for(size_t bytes) const
{
    return bytes == 0 ? 0 : (d_code->coded_bits(8 * bytes) - 1) / d_bits_per_symbol + 1;
}

void block_coder::fit(size_t bytes, size_t bits)
{
    if (d_scrambler.size() < bits) {
        d_scrambler = pseudo_random(d_scrambling, d_user, bits, 1);
    }
    d_stride = interleaver_stride(d_bits_per_symbol, bits / d_bits_per_symbol);
    d_data.resize(8 * bytes);
    d_coded.resize(d_code->matches_rate() ? bits : d_code->coded_bits(d_data.size()));
}

void block_coder::scramble_with(span<const uint8_t> flips)
{
    d_scrambler.assign(flips.begin(), flips.end());
}

void block_coder::encode(span<const uint8_t> bytes, span<uint8_t> bits)
{
    fit(bytes.size(), bits.size());
    unpack_bits(bytes, d_data);
    write_places(bits);
}

void block_coder::write_places(span<uint8_t> bits)
{
    d_code->encode(d_data, d_coded);
    const span<const uint8_t> coded = d_coded;
    for_each_place(coded.size(), bits.size(), d_stride, [=](size_t bit, size_t place) {
        bits[place] = coded[bit];
    });
    std::transform(
        bits.begin(), bits.end(), d_scrambler.begin(), bits.begin(), std::bit_xor());
}

void block_coder::descramble(span<const float> llrs, float* out) const
{
    std::transform(
        llrs.begin(), llrs.end(), d_scrambler.begin(), out, [](float llr, uint8_t flip) {
            return llr * float(1 - 2 * flip);
        });
}

//! Sums the LLRs of each coded bit's repeats.
void block_coder::combine(span<const float> llrs)
{
    d_descrambled.resize(llrs.size());
    descramble(llrs, d_descrambled.data());
    d_llrs.assign(d_coded.size(), 0);
    for_each_place(d_llrs.size(), llrs.size(), d_stride, [&](size_t bit, size_t place) {
        d_llrs[bit] += d_descrambled[place];
    });
}

void block_coder::decode(span<const float> llrs, span<uint8_t> bytes)
{
    fit(bytes.size(), llrs.size());
    combine(llrs);
    d_code->decode(d_llrs, d_data);
    pack_bits(d_data, bytes);
}

bool block_coder::decode_clean(span<uint8_t> bits, span<uint8_t> bytes)
{
    fit(bytes.size(), bits.size());
    d_plain_bits.resize(bits.size());
    std::transform(bits.begin(),
                   bits.end(),
                   d_scrambler.begin(),
                   d_plain_bits.begin(),
                   std::bit_xor());
    const uint8_t* plain = d_plain_bits.data();
    uint8_t* coded = d_coded.data();
    // A repeat takes the place of the copy before it: a clean frame needs only one.
    for_each_place(d_coded.size(), bits.size(), d_stride, [=](size_t bit, size_t place) {
        coded[bit] = plain[place];
    });
    const std::optional<size_t> errors = siso()->decode_clean(d_coded, d_data);
    if (!errors) {
        return false;
    }
    pack_bits(d_data, bytes);
    bool is_codeword = *errors == 0;
    for (size_t i = 0; is_codeword && i + d_coded.size() < bits.size(); ++i) {
        is_codeword = plain[i * d_stride % bits.size()] == coded[i % d_coded.size()];
    }
    if (!is_codeword) {
        write_places(bits);
    }
    return true;
}

double block_coder::decode_soft(span<const float> llrs,
                                span<float> extrinsic,
                                span<uint8_t> bytes)
{
    fit(bytes.size(), llrs.size());
    combine(llrs);
    d_extrinsic.resize(d_llrs.size());
    d_data_llrs.resize(d_data.size());
    siso()->decode_soft(d_llrs, d_extrinsic, d_data_llrs);

    // For each transmitted copy of a bit, the other copies are extrinsic too.
    std::transform(
        d_llrs.begin(), d_llrs.end(), d_extrinsic.begin(), d_llrs.begin(), std::plus());
    for_each_place(d_llrs.size(), llrs.size(), d_stride, [&](size_t bit, size_t place) {
        extrinsic[place] = d_llrs[bit] - d_descrambled[place];
    });
    descramble(extrinsic, extrinsic.data());
    limit_llrs(extrinsic, max_extrinsic);

    decide_bits(d_data_llrs, d_data);
    pack_bits(d_data, bytes);
    return expected_errors(d_data_llrs);
}

} // namespace gr::gsfim::core
