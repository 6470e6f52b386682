// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_code.h"
#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/fec/cc_encoder.h>
#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! gr-fec's terminated code, with puncturing.
class convolutional : public block_code
{
public:
    explicit convolutional(const std::vector<bool>& kept) : d_period(kept.size())
    {
        for (size_t i = 0; i < kept.size(); ++i) {
            if (kept[i]) {
                d_kept.push_back(i);
            }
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
        fit(data.size());
        d_encoder->generic_work(const_cast<uint8_t*>(data.data()), d_mother.data());
        for_each_sent(coded.size(),
                      [to = coded.data(), from = d_mother.data()](
                          size_t sent, size_t place) { to[sent] = from[place]; });
    }

    void decode(span<const float> llrs, span<uint8_t> data) override
    {
        fit(data.size());
        if (llrs.size() == d_mother.size()) {
            soft_bytes(llrs, d_mother.data());
        } else {
            d_sent.resize(llrs.size());
            soft_bytes(llrs, d_sent.data());
            std::fill(d_mother.begin(), d_mother.end(), unknown_byte);
            for_each_sent(llrs.size(),
                          [to = d_mother.data(), from = d_sent.data()](
                              size_t sent, size_t place) { to[place] = from[sent]; });
        }
        d_decoder->generic_work(d_mother.data(), data.data());
    }

private:
    static constexpr int constraint_length = 7;
    static size_t mother_bits(size_t data_bits)
    {
        return 2 * (data_bits + constraint_length - 1);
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

    void fit(size_t data_bits)
    {
        if (data_bits > d_largest) {
            // 133 and 171 in octal, which gr-fec reads from the other end.
            const std::vector<int> generators = { 109, 79 };
            const int size = int(d_largest = data_bits);
            d_encoder = fec::code::cc_encoder::make(
                size, constraint_length, 2, generators, 0, CC_TERMINATED);
            d_decoder = fec::code::cc_decoder::make(
                size, constraint_length, 2, generators, 0, 0, CC_TERMINATED);
        }
        d_encoder->set_frame_size(data_bits);
        d_decoder->set_frame_size(data_bits);
        d_mother.resize(mother_bits(data_bits));
    }

    size_t d_period;
    std::vector<size_t> d_kept;
    size_t d_largest = 0;
    fec::generic_encoder::sptr d_encoder;
    fec::generic_decoder::sptr d_decoder;
    std::vector<uint8_t> d_mother;
    std::vector<uint8_t> d_sent;
};

} // namespace

std::unique_ptr<block_code> make_convolutional(const std::vector<bool>& kept)
{
    return std::make_unique<convolutional>(kept);
}

} // namespace gr::gsfim::core
