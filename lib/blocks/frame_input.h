// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_FRAME_INPUT_H
#define INCLUDED_GSFIM_BLOCKS_FRAME_INPUT_H

#include "blocks/frame_tags.h"
#include "blocks/queued_block.h"
#include "blocks/update_guard.h"
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim {

//! A queued_block that works on whole frames, each of which begins at a `frame_info` tag.
template <typename Base>
class frame_input : public Base
{
public:
    bool start() override
    {
        forget_frame();
        d_untagged = 0;
        return Base::start();
    }

protected:
    template <typename... Arguments>
    explicit frame_input(link_config config, Arguments... for_base)
        : Base(for_base...), d_config(std::move(config))
    {
    }

    //! How many items the frame of info() has on the input. \throws std::invalid_argument
    //! to drop it.
    virtual size_t frame_items() = 0;

    //! Works on the frame that info(), frame() and tag_value() describe.
    virtual void take_frame() = 0;

    const link_config& config() const { return d_config; }
    core::frame_info& info() { return d_info; }
    core::span<const uint8_t> frame() const { return d_frame; }
    //! The same, on an input of vectors across the receive antennas.
    core::const_signal_view symbols() const
    {
        return input_view(
            d_frame.data(), d_frame.size() / item_size(), d_config.rx_antennas());
    }

    //! The value of a tag on the frame's first item, or nil.
    pmt::pmt_t tag_value(const char* key) const
    {
        const auto found =
            std::find_if(d_tags.begin(), d_tags.end(), [&](const tag_t& tag) {
                return pmt::eq(tag.key, pmt::mp(key));
            });
        return found == d_tags.end() ? pmt::PMT_NIL : found->value;
    }

    //! Takes input up to the end of a frame.
    int take(const void* input, int available, bool /*are_last*/) override
    {
        const size_t size = item_size();
        const size_t first = d_wanted > 0 ? 0 : find_frame(available);
        const size_t count =
            std::min(available - first, (d_wanted - d_gathered.size()) / size);
        d_frame =
            input_bytes(input, available * size).subspan(first * size, count * size);

        // A frame that is there whole need not be copied.
        if (d_frame.size() < d_wanted) {
            d_gathered.insert(d_gathered.end(), d_frame.begin(), d_frame.end());
            d_frame = d_gathered;
        }
        if (d_wanted > 0 && d_frame.size() == d_wanted) {
            take_frame();
            forget_frame();
        }
        return int(first + count);
    }

private:
    size_t item_size() const { return this->input_signature()->sizeof_stream_item(0); }

    void forget_frame()
    {
        d_gathered.clear();
        d_wanted = 0;
    }

    //! Skips untagged items, and warns if there are so many that the tags must be
    //! missing. Between two frames there are at most a byte's worth of spare LLRs.
    void pass_over(size_t items)
    {
        constexpr size_t too_many = 1000;
        const size_t before = std::exchange(d_untagged, d_untagged + items);
        if (before < too_many && d_untagged >= too_many && d_guard.dropped() == 0) {
            this->d_logger->warn(
                "the input has no {} tags, so it is passed over. Each block before "
                "this one must pass them on; a demapper does if it has no ideal channel.",
                info_key);
        }
    }

    //! Returns how many items to skip.
    size_t find_frame(int available)
    {
        this->get_tags_in_window(d_tags, 0, 0, available, pmt::mp(info_key));
        if (d_tags.empty()) {
            pass_over(available);
            return available;
        }
        d_untagged = 0;
        const size_t first = d_tags.front().offset - this->nitems_read(0);
        this->get_tags_in_window(d_tags, 0, first, first + 1);
        d_guard.attempt(*this->d_logger, [&] {
            d_info = info_from_pmt(d_config, tag_value(info_key));
            d_wanted = frame_items() * item_size();
        });
        return d_wanted > 0 ? first : first + 1;
    }

    link_config d_config;
    std::vector<tag_t> d_tags;
    update_guard d_guard{ "a frame" };
    core::frame_info d_info;
    std::vector<uint8_t> d_gathered;
    core::span<const uint8_t> d_frame;
    size_t d_wanted = 0;   // bytes of the frame under way
    size_t d_untagged = 0; // items since the last tag
};

} // namespace gr::gsfim

#endif
