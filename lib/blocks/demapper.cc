// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/displays.h"
#include "blocks/frame_tags.h"
#include "blocks/stream_block.h"
#include "blocks/update_guard.h"
#include "detection/detector_bank.h"
#include "mapping/bit_packer.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/demapper.h>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

// An OFDM symbol's bits need not be whole bytes, and the two outputs run at different
// rates. So bytes and LLRs wait in backlogs, and leave them together.
class demapper_impl : public stream_block<demapper>
{
public:
    demapper_impl(const link_config& config,
                  const detector_settings& settings,
                  simulated_channel::sptr ideal_channel,
                  int user)
        : block("demapper",
                antenna_ports(config.rx_antennas()),
                io_signature::makev(1, 2, { 1, sizeof(float) })),
          d_config(config),
          d_ideal(std::move(ideal_channel)),
          d_user(user),
          d_batch(symbols_per_batch(sizeof(core::sample) * config.data_subcarriers() *
                                    config.rx_antennas())),
          d_detector(std::make_unique<core::detector_bank>(config, settings)),
          d_channel(core::matrix_stack::identity(config.equivalent_channel_shape()))
    {
        config.require_user(user);
        if (d_ideal) {
            d_ideal->require_config(config);
        }
        set_tag_propagation_policy(TPP_DONT);
        set_output_multiple(std::max(8, (d_batch * config.bits_per_symbol() + 7) / 8));
        reserve_input(uint64_t(d_batch) * config.data_subcarriers());
    }

    bool check_topology(int ninputs, int noutputs) override
    {
        const std::lock_guard lock(d_mutex);
        if (noutputs > 1) {
            d_detector->settings().require_soft_output();
        }
        d_is_soft = noutputs > 1;
        return stream_block::check_topology(ninputs, noutputs);
    }

    bool start() override
    {
        d_bits.clear();
        d_bytes.clear();
        d_llrs.clear();
        d_frame = {};
        return stream_block::start();
    }

    void set_detector(const detector_settings& settings) override
    {
        auto next = std::make_unique<core::detector_bank>(d_config, settings);
        const std::lock_guard lock(d_mutex);
        if (d_is_soft) {
            settings.require_soft_output();
        }
        d_detector.swap(next);
    }

    void set_channel(const core::matrix_stack& channel, float noise_power) override
    {
        const std::lock_guard lock(d_mutex);
        channel.require_shape(d_config.equivalent_channel_shape(), "channel");
        take_noise_power(noise_power);
        d_channel = channel;
    }

    uint64_t budget_hits() const override { return d_budget_hits; }
    uint64_t dropped_updates() const override { return d_guard.dropped(); }

    std::string error() const override { return failure(); }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = d_bytes.empty() ? d_config.data_subcarriers() : 0;
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const std::lock_guard lock(d_mutex);
        if (d_bytes.empty() &&
            guarded([&] { return take(inputs[0], available[0]); }) == WORK_DONE) {
            return WORK_DONE;
        }

        const int bytes =
            d_bytes.drain(outputs[0], d_is_soft ? noutput_items / 8 : noutput_items);
        produce(0, bytes);
        if (d_is_soft) {
            produce(1, d_llrs.drain(outputs[1], 8 * bytes));
        }
        return WORK_CALLED_PRODUCE;
    }

private:
    int take(const void* input, int available)
    {
        const size_t most = std::min(d_batch, available / d_config.data_subcarriers());
        const size_t symbols = d_ideal ? follow_ideal_channel(most) : follow_tags(most);
        const size_t items =
            (d_frame.symbols > 0 ? std::min<size_t>(symbols, d_frame.symbols) : symbols) *
            d_config.data_subcarriers();
        detect(input_view(input, items, d_config.rx_antennas()));
        consume_each(int(items));
        return int(items);
    }

    //! This and follow_tags() update the channel, and return for how many of the next
    //! \p symbols it holds.
    size_t follow_ideal_channel(size_t symbols)
    {
        const uint64_t symbol = nitems_read(0) / d_config.data_subcarriers();
        const int per_draw = d_ideal->fading().symbols_per_draw();
        const uint64_t into_draw = symbol % per_draw;
        if (into_draw == 0) {
            const auto known = d_ideal->knowledge(symbol / per_draw);
            d_channel = known->equivalent[d_user];
            d_leakage_power = known->leakage_power[d_user];
        }
        const float noise_power = d_ideal->noise_power() + d_leakage_power;
        if (into_draw == 0 || noise_power != d_noise_power) {
            d_detector->forget_channel();
        }
        d_noise_power = noise_power;
        return std::min<size_t>(symbols, per_draw - into_draw);
    }

    size_t follow_tags(size_t symbols)
    {
        const size_t carriers = d_config.data_subcarriers();
        get_tags_in_window(d_tags, 0, 0, symbols * carriers);
        for (const tag_t& tag : d_tags) {
            if (!pmt::eq(tag.key, d_channel_key) && !pmt::eq(tag.key, d_noise_key) &&
                !pmt::eq(tag.key, d_info_key)) {
                continue;
            }
            if (const size_t symbol = (tag.offset - nitems_read(0)) / carriers;
                symbol > 0) {
                return symbol;
            }
            d_guard.attempt(*d_logger, [&] { take_tag(tag); });
        }
        return symbols;
    }

    void take_tag(const tag_t& tag)
    {
        if (pmt::eq(tag.key, d_channel_key)) {
            d_channel = channel_from_pmt(tag.value, d_config.equivalent_channel_shape());
            d_detector->forget_channel();
        } else if (pmt::eq(tag.key, d_noise_key)) {
            take_noise_power(float(number_from_pmt(tag.value, "noise_power")));
        } else if (!pmt::is_null(entry_of(tag.value, "order"))) { // an estimator's
            begin_frame(tag.value);
        }
    }

    void begin_frame(const pmt::pmt_t& info)
    {
        end_frame();
        const frame_share share = share_in(d_config, info);
        d_detector->link_of(share.order);
        d_frame = share;
        add_item_tag(0, nitems_written(0) + d_bytes.items(), d_info_key, info);
        if (d_is_soft) {
            add_item_tag(1, nitems_written(1) + d_llrs.items(), d_info_key, info);
        }
    }

    void end_frame()
    {
        d_frame = {};
        d_bits.pad();
        d_bits.pack(d_bytes.tail());
        d_llrs.extend(d_is_soft ? 8 * d_bytes.items() - d_llrs.items() : 0);
    }

    void take_noise_power(float noise_power)
    {
        require_updatable(d_ideal != nullptr);
        core::require_range("the noise power", noise_power, 0, INFINITY);
        d_noise_power = noise_power;
        d_detector->forget_channel();
    }

    void detect(core::const_signal_view received)
    {
        const bool is_in_frame = d_frame.symbols > 0;
        const link_config& link =
            d_detector->link_of(is_in_frame ? d_frame.order : d_config.order());
        const size_t symbols = received.items() / link.data_subcarriers();
        const core::span<uint8_t> bits = d_bits.extend(symbols * link.bits_per_symbol());
        const core::span<float> llrs = d_llrs.extend(d_is_soft ? bits.size() : 0);

        if (symbols > 0 && (!is_in_frame || d_frame.bytes > 0)) {
            core::detector& detector =
                d_detector->prepared(link.order(), d_channel, d_noise_power);
            const uint64_t earlier_hits = detector.budget_hits();
            detector.detect(received, bits, llrs);
            d_budget_hits += detector.budget_hits() - earlier_hits;
            if (d_displays.are_due()) {
                d_probe.observe(link.codebook(),
                                core::deinterleave(link, d_channel),
                                received.slice(0, link.data_subcarriers()),
                                bits.subspan(0, link.bits_per_symbol()));
                d_displays.show(d_probe);
            }
        }

        d_bits.pack(d_bytes.tail());
        if (is_in_frame && (d_frame.symbols -= int(symbols)) == 0) {
            end_frame();
        }
    }

    link_config d_config;
    simulated_channel::sptr d_ideal;
    int d_user;
    int d_batch;
    const pmt::pmt_t d_channel_key = pmt::mp("channel");
    const pmt::pmt_t d_noise_key = pmt::mp("noise_power");
    const pmt::pmt_t d_info_key = pmt::mp(info_key);
    std::vector<tag_t> d_tags;
    update_guard d_guard;
    core::symbol_probe d_probe{ d_config };
    displays d_displays{ *this };
    std::atomic<uint64_t> d_budget_hits{ 0 };

    std::mutex d_mutex;
    std::unique_ptr<core::detector_bank> d_detector;
    core::matrix_stack d_channel;
    float d_noise_power = 0.01F;
    float d_leakage_power = 0; // of an ideal channel's frame
    frame_share
        d_frame{}; // its symbols are those yet to come; with none, there is no frame
    bool d_is_soft = false;

    core::bit_packer d_bits;
    backlog<uint8_t> d_bytes;
    backlog<float> d_llrs;
};

} // namespace

demapper::sptr demapper::make(const link_config& config,
                              const detector_settings& detector,
                              simulated_channel::sptr ideal_channel,
                              int user)
{
    return gnuradio::make_block_sptr<demapper_impl>(
        config, detector, std::move(ideal_channel), user);
}

} // namespace gr::gsfim
