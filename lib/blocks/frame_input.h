// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_FRAME_INPUT_H
#define INCLUDED_GSFIM_BLOCKS_FRAME_INPUT_H

#include "blocks/messages.h"
#include "blocks/queued_block.h"
#include "blocks/update_guard.h"
#include <algorithm>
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
        return Base::start();
    }

protected:
    template <typename... Arguments>
    explicit frame_input(link_config config, Arguments... for_base)
        : Base(for_base...), d_config(std::move(config))
    {
    }

    //! How many OFDM symbols such a frame has on the input.
    virtual int symbols_of(const core::frame_header& header) const = 0;

    //! Works on the frame that info(), symbols() and tag_value() describe.
    virtual void take_frame() = 0;

    const link_config& config() const { return d_config; }
    core::frame_info& info() { return d_info; }
    core::const_signal_view symbols() const { return d_symbols; }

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
        const int antennas = d_config.rx_antennas();
        const auto items = input_view(input, available, antennas);
        const size_t first = d_wanted > 0 ? 0 : find_frame(available);
        const size_t count =
            std::min(items.items() - first, (d_wanted - d_values.size()) / antennas);
        d_symbols = items.slice(first, count);
        // A frame that is there whole need not be copied.
        if (count * antennas < d_wanted) {
            d_values.add(d_symbols.values());
            d_symbols =
                input_view(d_values.begin(), d_values.size() / antennas, antennas);
        }
        if (d_wanted > 0 && d_symbols.values().size() == d_wanted) {
            take_frame();
            forget_frame();
        }
        return int(first + count);
    }

private:
    void forget_frame()
    {
        d_values.keep(0);
        d_wanted = 0;
    }

    //! Returns how many items to pass over.
    size_t find_frame(int available)
    {
        this->get_tags_in_window(d_tags, 0, 0, available, pmt::mp("frame_info"));
        if (d_tags.empty()) {
            return available;
        }
        const size_t first = d_tags.front().offset - this->nitems_read(0);
        this->get_tags_in_window(d_tags, 0, first, first + 1);
        d_guard.attempt(*this->d_logger, [&] {
            d_info = info_from_pmt(d_config, tag_value("frame_info"));
            d_wanted = size_t(symbols_of(d_info.header)) * d_config.data_subcarriers() *
                       d_config.rx_antennas();
        });
        return d_wanted > 0 ? first : first + 1;
    }

    link_config d_config;
    std::vector<tag_t> d_tags;
    update_guard d_guard{ "a frame" };
    core::frame_info d_info;
    core::sample_queue d_values;
    core::const_signal_view d_symbols{ nullptr, 0, 1 };
    size_t d_wanted = 0; // values of the frame under way
};

//! How many OFDM symbols the estimator passes on. A frame's tags need at least one.
inline int estimated_symbols(const core::frame_header& header, int user)
{
    return header.users[user].bytes > 0 ? header.payload_symbols : 1;
}

} // namespace gr::gsfim

#endif
