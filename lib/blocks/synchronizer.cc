// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_tags.h"
#include "blocks/queued_block.h"
#include "reception/frame_synchronizer.h"
#include "reception/gap_finder.h"
#include "threads/published.h"
#include <gnuradio/gsfim/synchronizer.h>
#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::gsfim {
namespace {

class synchronizer_impl : public queued_block<synchronizer, core::sample>
{
public:
    explicit synchronizer_impl(const link_config& config)
        : block("synchronizer",
                antenna_ports(config.rx_antennas()),
                antenna_ports(config.rx_antennas())),
          queued_block(config.rx_antennas()),
          d_config(config),
          d_piece(config.samples_per_symbol() *
                  symbols_per_batch(sizeof(core::sample) * config.samples_per_symbol() *
                                    config.rx_antennas())),
          d_frames(config),
          d_gaps(config.sample_rate())
    {
        reserve_batches(2 * config.data_subcarriers());
        // The usual buffer would have both threads wake each other several times in a
        // frame.
        reserve_input(uint64_t{ 2 } * d_piece);
    }

    synchronizer_counts counts() const override { return d_counts.get(); }

    bool start() override
    {
        d_frames.cut();
        d_gaps.restart();
        return queued_block::start();
    }

    //! A frame that the input's end has cut short is counted.
    bool stop() override
    {
        if (state_of_input(0).is_closed) {
            d_frames.cut();
            publish_counts();
        }
        return true;
    }

private:
    int take(const void* input, int items, bool are_last) override
    {
        const int count = unbroken_samples(std::min(items, d_piece));
        const auto samples = input_view(input, count, d_config.rx_antennas());
        // One OFDM symbol at a time, so that it is still in the cache when it is read
        // again.
        const int piece = d_config.samples_per_symbol();
        for (int first = 0; first < count; first += piece) {
            d_frames.push(samples.slice(first, std::min(piece, count - first)));
            pass_frames_on();
        }
        if (are_last && count == items) {
            d_frames.flush();
            pass_frames_on();
        }
        publish_counts();
        return count;
    }

    void pass_frames_on()
    {
        const auto room_for = [this](size_t size) { return output().extend(size); };
        for (uint64_t first = next_offset(); const auto info = d_frames.next(room_for);
             first = next_offset()) {
            add_item_tag(0, first, pmt::mp(info_key), info_to_pmt(d_config, *info));
        }
    }

    //! How many of the next samples come before a time tag. A tag on the first of them is
    //! checked for a gap.
    int unbroken_samples(int available)
    {
        get_tags_in_window(d_tags, 0, 0, available, pmt::mp("rx_time"));
        for (const tag_t& tag : d_tags) {
            if (tag.offset > nitems_read(0)) {
                return int(tag.offset - nitems_read(0));
            }
            if (const auto time = time_from_pmt(tag.value);
                time && d_gaps.follows_gap(tag.offset, *time)) {
                d_frames.cut();
            }
        }
        return available;
    }

    void publish_counts()
    {
        synchronizer_counts counts = d_frames.counts();
        counts.gaps = d_gaps.gaps();
        d_counts.set(counts);
    }

    link_config d_config;
    int d_piece; // the most samples to take at once
    core::frame_synchronizer d_frames;
    core::gap_finder d_gaps;
    std::vector<tag_t> d_tags;
    core::published<synchronizer_counts> d_counts;
};

} // namespace

synchronizer::sptr synchronizer::make(const link_config& config)
{
    return gnuradio::make_block_sptr<synchronizer_impl>(config);
}

} // namespace gr::gsfim
