// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/streams.h"
#include <gnuradio/gsfim/core/bits.h>
#include <gnuradio/gsfim/error_counter.h>
#include <algorithm>
#include <mutex>
#include <utility>

namespace gr::gsfim {
namespace {

class error_counter_impl : public error_counter
{
public:
    error_counter_impl()
        : sync_block("error_counter", byte_ports(2), io_signature::make(0, 1, 1))
    {
    }

    uint64_t bits() const override { return counts().first; }
    uint64_t bit_errors() const override { return counts().second; }

    double ber() const override
    {
        const auto [bits, errors] = counts();
        return bits > 0 ? double(errors) / double(bits) : 0;
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_bits = d_errors = 0;
    }

    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        const core::span<const uint8_t> sent(static_cast<const uint8_t*>(inputs[0]),
                                             noutput_items);
        const core::span<const uint8_t> received(static_cast<const uint8_t*>(inputs[1]),
                                                 noutput_items);
        if (!outputs.empty()) {
            std::copy(
                received.begin(), received.end(), static_cast<uint8_t*>(outputs[0]));
        }
        const std::lock_guard lock(d_mutex);
        d_bits += 8 * sent.size();
        d_errors += core::count_bit_errors(sent, received);
        return noutput_items;
    }

private:
    std::pair<uint64_t, uint64_t> counts() const
    {
        const std::lock_guard lock(d_mutex);
        return { d_bits, d_errors };
    }

    mutable std::mutex d_mutex;
    uint64_t d_bits = 0;
    uint64_t d_errors = 0;
};

} // namespace

error_counter::sptr error_counter::make()
{
    return gnuradio::make_block_sptr<error_counter_impl>();
}

} // namespace gr::gsfim
