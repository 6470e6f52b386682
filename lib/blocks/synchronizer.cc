// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "reception/frame_synchronizer.h"
#include <gnuradio/gsfim/synchronizer.h>

namespace gr::gsfim {
namespace {

class synchronizer_impl : public batching<synchronizer>
{
public:
    explicit synchronizer_impl(const link_config& config)
        : block("synchronizer",
                antenna_ports(config.rx_antennas()),
                antenna_ports(config.rx_antennas())),
          d_config(config),
          d_piece(config.samples_per_symbol() *
                  symbols_per_batch(sizeof(core::sample) * config.samples_per_symbol() *
                                    config.rx_antennas())),
          d_frames(config),
          d_symbols(config.rx_antennas())
    {
        set_tag_propagation_policy(TPP_DONT);
        reserve_batches(2 * config.data_subcarriers());
        // From this the scheduler gives the input room for four pieces. Its usual buffer
        // would have both threads wake each other several times in a frame.
        set_relative_rate(1, 2 * d_piece);
    }

    synchronizer_counts counts() const override { return d_counts.get(); }

    bool stop() override
    {
        if (detail()->input(0)->done()) {
            d_frames.cut();
            d_time_zero.reset();
            publish_counts();
        }
        return batching::stop();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = d_symbols.empty() ? 1 : 0;
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (has_reader_left(*this)) {
            return WORK_DONE;
        }
        if (d_symbols.empty()) {
            const int count = unbroken_samples(std::min(available[0], d_piece));
            d_frames.push(input_view(inputs[0], count, d_config.rx_antennas()));
            consume_each(count);
            for (uint64_t first = nitems_written(0);
                 const auto info = d_frames.next(d_symbols.tail());
                 first = nitems_written(0) + d_symbols.items()) {
                add_item_tag(
                    0, first, pmt::mp("frame_info"), info_to_pmt(d_config, *info));
            }
            publish_counts();
        }
        return d_symbols.drain(outputs[0], noutput_items);
    }

private:
    //! How many of the next samples come before a time tag. One on the first is obeyed.
    int unbroken_samples(int available)
    {
        get_tags_in_window(d_tags, 0, 0, available, pmt::mp("rx_time"));
        for (const tag_t& tag : d_tags) {
            if (tag.offset > nitems_read(0)) {
                return int(tag.offset - nitems_read(0));
            }
            if (const auto time = time_from_pmt(tag.value)) {
                const long double zero = *time * d_config.sample_rate() - tag.offset;
                if (d_time_zero && std::abs(zero - *d_time_zero) > 2) {
                    d_frames.cut();
                    ++d_gaps;
                }
                d_time_zero = zero;
            }
        }
        return available;
    }

    void publish_counts()
    {
        synchronizer_counts counts = d_frames.counts();
        counts.gaps = d_gaps;
        d_counts.set(counts);
    }

    link_config d_config;
    int d_piece; // of samples, which stays in the cache
    core::frame_synchronizer d_frames;
    backlog<core::sample> d_symbols;
    std::vector<tag_t> d_tags;
    std::optional<long double> d_time_zero; // of item 0 by the last tag, in samples
    uint64_t d_gaps = 0;
    published<synchronizer_counts> d_counts;
};

} // namespace

synchronizer::sptr synchronizer::make(const link_config& config)
{
    return gnuradio::make_block_sptr<synchronizer_impl>(config);
}

} // namespace gr::gsfim
