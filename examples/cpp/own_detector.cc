// SPDX-License-Identifier: GPL-3.0-or-later

// A detector of your own, outside the project's tree: exhaustive search, with max-log
// LLRs. It runs with estimated channels and a code, in the simulator and in a flowgraph.

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/gsfim/base_station.h>
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/core/error_rate.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <gnuradio/gsfim/user_terminal.h>
#include <gnuradio/top_block.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

namespace {

using namespace gr::gsfim;

//! Any thread may call, so it keeps nothing between calls.
detection_result max_log(const detection_problem& problem)
{
    const link_config& link = problem.link;
    const size_t width = link.bits_per_subblock();
    const size_t size = link.subblock_size();
    const size_t carriers = problem.channel.subcarriers();

    // Each bit's least distance where it is 0, and where it is 1.
    std::vector<std::array<float, 2>> least(problem.received.items() / size * width,
                                            { INFINITY, INFINITY });
    const core::rotation rotation(link);
    std::vector<uint8_t> bits(carriers / size * width);
    core::signal_buffer mapped(carriers, link.virtual_antennas());
    core::signal_buffer rotated = mapped;
    core::signal_buffer expected(carriers, link.rx_antennas());
    for (uint64_t word = 0; word < uint64_t{ 1 } << width; ++word) {
        // What would arrive if every subblock of an OFDM symbol were this codeword.
        for (size_t first = 0; first < bits.size(); first += width) {
            core::write_field(&bits[first], int(width), word);
        }
        link.codebook().map(bits, mapped);
        rotation.apply(mapped, rotated);
        problem.channel.multiply(rotated, expected);

        for (size_t first = 0; first < problem.received.items(); first += size) {
            const auto got = problem.received.slice(first, size).values();
            const auto wanted = expected.view().slice(first % carriers, size).values();
            float distance = 0;
            for (size_t i = 0; i < got.size(); ++i) {
                distance += std::norm(got[i] - wanted[i]);
            }
            for (size_t bit = 0; bit < width; ++bit) {
                float& best = least[first / size * width + bit][bits[bit]];
                best = std::min(best, distance);
            }
        }
    }

    detection_result result;
    for (const auto& [if_zero, if_one] : least) {
        result.llrs.push_back((if_zero - if_one) / problem.noise_power);
    }
    return result;
}

void simulate(const link_config& config, const detector_settings& detector)
{
    core::trial_settings trial;
    trial.code = channel_code::make("cc-1/2");
    trial.estimated = true;
    core::error_rate_simulator simulator(config, {}, detector, 1, trial);
    core::error_counts sum;
    for (const auto& frame : simulator.run(0, 10, { 10.0 })) {
        sum += frame.front();
    }
    std::cout << sum.packet_errors << " of " << sum.packets << " packets lost, BER "
              << double(sum.bit_errors) / double(sum.bits) << " before decoding\n";
}

void send(const link_config& config,
          const detector_settings& detector,
          const std::string& text)
{
    const frame_settings frames;
    const auto station = base_station::make(config, frames, 500);
    const auto air = channel_model::make(simulated_channel::make(config), frames);
    const auto terminal = user_terminal::make(config, 0, { detector }, true);
    const auto sink = gr::blocks::vector_sink_b::make();

    const auto flowgraph = gr::make_top_block("own_detector");
    flowgraph->connect(
        gr::blocks::vector_source_b::make({ text.begin(), text.end() }), 0, station, 0);
    flowgraph->connect(station, 0, air, 0);
    flowgraph->connect(air, 0, terminal, 0);
    flowgraph->connect(terminal, 0, sink, 0);
    flowgraph->run();

    // If the detector throws, the run ends, and error() says why.
    const auto bytes = sink->data();
    std::cout << std::string(bytes.begin(), bytes.end()) << terminal->decoder()->error()
              << '\n';
}

} // namespace

int main()
{
    const link_config config(link_parameters::preset("radio-2tx"));
    const detector_settings detector = detector_settings::of(max_log);
    simulate(config, detector);
    send(config, detector, "Detected by max_log.");
}
