// SPDX-License-Identifier: GPL-3.0-or-later

#include "workload.h"
#include <gnuradio/gsfim/core/frame_generator.h>

namespace gr::gsfim::bench {
namespace {

class timed_detector : public contender
{
public:
    timed_detector(const link_config& config,
                   const detector_settings& settings,
                   bool soft)
        : d_detector(config, settings),
          d_bits(config.bits_per_frame()),
          d_llrs(soft ? d_bits.size() : 0)
    {
    }

    timing run(const workload& load, size_t first_frame, size_t frames) override
    {
        const int antennas = load.config.rx_antennas();
        timing result;
        for (size_t i = first_frame; i < first_frame + frames; ++i) {
            const workload::frame& frame = load.frames.at(i);
            result.add([&] {
                d_detector.set_channel(frame.channel,
                                       load.noise_power + frame.leakage_power);
                d_detector.detect(
                    { frame.received.data(), frame.received.size() / antennas, antennas },
                    d_bits,
                    d_llrs);
            });
            result.counts.compare(frame.bits, d_bits, load.config.bits_per_subblock());
        }
        return result;
    }

private:
    core::detector d_detector;
    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
};

} // namespace

workload::workload(const simulated_channel& channel, int frame_count)
    : config(channel.config()), noise_power(channel.noise_power())
{
    core::frame_generator generator(config, channel.settings());
    for (int i = 0; i < frame_count; ++i) {
        const int user = i % config.users();
        if (user == 0) {
            generator.draw(i / config.users(), noise_power);
        }
        const auto bits = generator.bits(user);
        const auto received = generator.receive(user, noise_power).values();
        frames.push_back({ { bits.begin(), bits.end() },
                           generator.channel(user),
                           { received.begin(), received.end() },
                           generator.leakage_power(user) });
    }
}

std::unique_ptr<contender>
own_detector(const link_config& config, const detector_settings& settings, bool soft)
{
    return std::make_unique<timed_detector>(config, settings, soft);
}

} // namespace gr::gsfim::bench
