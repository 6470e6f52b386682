// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_code.h"
#include "coding/trellis.h"
#include <gnuradio/fec/cc_decoder.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The terminated code, with puncturing or repetition.
class convolutional : public block_code, public siso_decoder
{
public:
    convolutional(const std::vector<int>& copies, double clean_error_rate)
        : d_period(copies.size()), d_clean_error_rate(clean_error_rate)
    {
        for (size_t i = 0; i < copies.size(); ++i) {
            d_kept.insert(d_kept.end(), copies[i], i);
        }
    }

    size_t coded_bits(size_t data_bits) const override
    {
        const size_t all = mother_bits(data_bits);
        return all / d_period * d_kept.size() +
               (std::lower_bound(d_kept.begin(), d_kept.end(), all % d_period) -
                d_kept.begin());
    }

    void encode(span<const uint8_t> data, span<uint8_t> coded) override
    {
        d_bytes.assign(data.size() + 2 * trellis::memory, 0);
        std::copy(data.begin(), data.end(), &d_bytes[trellis::memory]);
        d_mother.resize(mother_bits(data.size()));
        const uint8_t* inputs = &d_bytes[trellis::memory];
        const span<uint8_t> mother = d_mother;
        for (size_t t = 0; t < mother.size() / 2; ++t) {
            mother[2 * t] = tapped<trellis::generators[0]>(inputs + t);
            mother[2 * t + 1] = tapped<trellis::generators[1]>(inputs + t);
        }
        from_mother(mother.data(), coded);
    }

    //! With gr-fec's Viterbi decoder, which takes 8 bits of each LLR.
    void decode(span<const float> llrs, span<uint8_t> data) override
    {
        if (data.size() > d_largest) {
            d_largest = data.size();
            d_stock = fec::code::cc_decoder::make(
                int(d_largest),
                trellis::memory + 1,
                2,
                { trellis::generators[0], trellis::generators[1] },
                0,
                0,
                CC_TERMINATED);
        }
        d_stock->set_frame_size(data.size());
        to_mother(llrs, data.size(), d_mother_llrs);
        d_mother.resize(d_mother_llrs.size());
        soft_bytes(d_mother_llrs, d_mother.data());
        d_stock->generic_work(d_mother.data(), data.data());
    }

    siso_decoder* siso() override { return this; }

    std::optional<size_t> decode_clean(span<const uint8_t> coded,
                                       span<uint8_t> data) override
    {
        d_signs.resize(coded.size());
        std::transform(coded.begin(), coded.end(), d_signs.begin(), [](uint8_t bit) {
            return int8_t(2 * bit - 1);
        });
        to_mother<int8_t>(d_signs, data.size(), d_votes);
        size_t errors = decoder().viterbi(d_votes, data);
        if (is_repeated()) { // of two copies that cancel, one is wrong
            const size_t left = std::accumulate(
                d_votes.begin(),
                d_votes.end(),
                size_t{ 0 },
                [](size_t sum, int8_t votes) { return sum + std::abs(votes); });
            errors += (coded.size() - left) / 2;
        }
        const bool are_few = double(errors) <= d_clean_error_rate * double(coded.size());
        return are_few ? std::optional(errors) : std::nullopt;
    }

    void decode_soft(span<const float> llrs,
                     span<float> extrinsic,
                     span<float> data_llrs) override
    {
        to_mother(llrs, data_llrs.size(), d_mother_llrs);
        decoder().bcjr(d_mother_llrs, data_llrs);
        from_mother(d_mother_llrs.data(), extrinsic);
        if (is_repeated()) { // a bit's other copies are extrinsic too
            to_mother(llrs, data_llrs.size(), d_mother_llrs);
            for_each_sent(llrs.size(), [&](size_t sent, size_t place) {
                extrinsic[sent] += d_mother_llrs[place] - llrs[sent];
            });
        }
    }

private:
    static size_t mother_bits(size_t data_bits)
    {
        return 2 * (data_bits + trellis::memory);
    }

    template <int Generator>
    static uint8_t tapped(const uint8_t* newest)
    {
        uint8_t bit = 0;
        for (int age = 0; age <= trellis::memory; ++age) {
            bit ^= (Generator >> age & 1) != 0 ? newest[-age] : 0;
        }
        return bit;
    }

    bool is_punctured() const { return d_kept.size() < d_period; }
    bool is_repeated() const { return d_kept.size() > d_period; }

    trellis_decoder& decoder()
    {
        if (!d_decoder) {
            // The BCJR windows' warm-up, in trellis steps: about five constraint lengths,
            // and three times that where bits are punctured, since paths then take longer
            // to merge.
            d_decoder = make_trellis_decoder(is_punctured() ? 96 : 32);
        }
        return *d_decoder;
    }

    template <typename Visit>
    void for_each_sent(size_t count, Visit visit) const
    {
        const size_t step = d_kept.size();
        const size_t period = d_period;
        for (size_t phase = 0; phase < step; ++phase) {
            for (size_t sent = phase, place = d_kept[phase]; sent < count;
                 sent += step, place += period) {
                visit(sent, place);
            }
        }
    }

    template <typename T>
    void from_mother(const T* mother, span<T> coded) const
    {
        if (d_kept.size() == d_period) {
            std::copy_n(mother, coded.size(), coded.begin());
            return;
        }
        for_each_sent(coded.size(),
                      [=](size_t sent, size_t place) { coded[sent] = mother[place]; });
    }

    //! Sums the soft values of each bit's copies, so a punctured bit gets 0.
    template <typename T>
    void to_mother(span<const T> coded, size_t data_bits, std::vector<T>& mother) const
    {
        if (d_kept.size() == d_period) {
            mother.assign(coded.begin(), coded.end());
            return;
        }
        mother.assign(mother_bits(data_bits), 0);
        T* sums = mother.data();
        for_each_sent(coded.size(),
                      [=](size_t sent, size_t place) { sums[place] += coded[sent]; });
    }

    size_t d_period;
    std::vector<size_t> d_kept; // the place in a period of each bit that is sent
    double d_clean_error_rate;
    size_t d_largest = 0;
    fec::generic_decoder::sptr d_stock;
    std::unique_ptr<trellis_decoder> d_decoder;
    std::vector<uint8_t> d_bytes;
    std::vector<uint8_t> d_mother;
    std::vector<int8_t> d_signs;
    std::vector<int8_t> d_votes;
    std::vector<float> d_mother_llrs;
};

} // namespace

std::unique_ptr<block_code> make_convolutional(const std::vector<int>& copies,
                                               double clean_error_rate)
{
    return std::make_unique<convolutional>(copies, clean_error_rate);
}

} // namespace gr::gsfim::core
