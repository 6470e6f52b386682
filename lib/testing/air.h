// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_TESTING_AIR_H
#define INCLUDED_GSFIM_TESTING_AIR_H

#include "base/sample_queue.h"
#include "framing/frame_builder.h"
#include "reception/frame_synchronizer.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/channel_settings.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

using samples = std::vector<sample>;

//! Full frames for a single user with no feedback, the first with a sounding.
class test_sender
{
public:
    explicit test_sender(const link_config& config, const frame_settings& settings = {});

    //! Appends the next frame, with bytes that follow from its number.
    void send(samples& out);
    std::vector<uint8_t> bytes_of(uint32_t frame) const;

private:
    link_config d_config;
    frame_encoder d_encoder;
    frame_builder d_builder;
    uint32_t d_number = 0;
};

//! What user 0 hears of \p sent, and of two symbols of silence after it.
samples through(const link_config& config,
                const channel_settings& channel,
                samples sent,
                uint64_t draw = 0);

//! Room at the end of \p values.
inline room_maker end_of(samples& values, int antennas)
{
    return [&values, antennas](size_t items) {
        values.resize(values.size() + items * antennas);
        return signal_view(&values[values.size() - items * antennas], items, antennas);
    };
}

struct received_frame {
    frame_info info;
    std::vector<uint8_t> bytes;
};

//! Pushes \p heard in pieces, and decodes each frame that is found.
std::vector<received_frame> receive_all(const link_config& config,
                                        frame_synchronizer& synchronizer,
                                        const samples& heard,
                                        size_t piece = 5000);

} // namespace gr::gsfim::core

#endif
