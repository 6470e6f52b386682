// SPDX-License-Identifier: GPL-3.0-or-later

// Flowgraphs whose setters and getters are called while they run. These are the tests
// that './run check threads' is for.

#include "blocks/messages.h"
#include "testing/detection.h"
#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/gsfim/base_station.h>
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/error_counter.h>
#include <gnuradio/gsfim/precoder.h>
#include <gnuradio/gsfim/receiver.h>
#include <gnuradio/gsfim/transmitter.h>
#include <gnuradio/gsfim/user_terminal.h>
#include <gnuradio/top_block.h>
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <future>
#include <optional>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Two threads call \p meddle until the flowgraph ends.
void run_meddling(top_block& graph, const std::function<void(int turn)>& meddle)
{
    graph.start();
    const auto end = std::async(std::launch::async, [&] { graph.wait(); }).share();
    const auto keep_meddling = [&meddle, end](int turn) {
        do {
            meddle(turn++);
        } while (end.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready);
    };
    auto second = std::async(std::launch::async, keep_meddling, 1001);
    keep_meddling(0);
    second.get();
}

class meddled_link
{
public:
    static constexpr int users = 2;
    static constexpr size_t bytes = 100'000;

    //! Wires all users' bytes through \p sender and the channel, to their error counters.
    template <typename Receivers>
    void connect(const basic_block_sptr& sender,
                 const Receivers& receivers,
                 const std::optional<frame_settings>& frames = {})
    {
        const auto air = channel_model::make(channel, frames);
        graph->connect(sender, 0, air, 0);
        for (int user = 0; user < users; ++user) {
            const auto data = random_bytes(bytes, user);
            d_counters.push_back(error_counter::make());
            graph->connect(blocks::vector_source_b::make(data), 0, sender, user);
            graph->connect(air, user, receivers[user], 0);
            graph->connect(blocks::vector_source_b::make(data), 0, d_counters[user], 0);
            graph->connect(receivers[user], 0, d_counters[user], 1);
            graph->msg_connect(
                receivers[user], "constellation", blocks::message_debug::make(), "store");
        }
    }

    //! No bit may suffer from the meddling.
    void run(const std::function<void(int turn)>& meddle)
    {
        run_meddling(*graph, [&](int turn) {
            channel->set_snr_db(70 + turn % 10);
            d_counters[turn % users]->ber();
            meddle(turn);
        });
        for (const auto& counter : d_counters) {
            CPPUNIT_ASSERT_EQUAL(uint64_t{ 8 * bytes }, counter->bits());
            CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 }, counter->bit_errors());
        }
    }

    const link_config config{ link_parameters::preset("radio-4tx") };
    const simulated_channel::sptr channel =
        simulated_channel::make(config, { "epa", 70, 1, 0.0 });
    const top_block_sptr graph = make_top_block("meddled");

private:
    std::vector<error_counter::sptr> d_counters;
};

detector_settings threaded_detector(int turn)
{
    return named(turn % 3 == 0 ? "ml" : "near-ml",
                 [=](auto& s) { s.threads = 2 + turn % 2; });
}

GSFIM_TEST(threaded_demappers_and_the_channel_change_while_they_run)
{
    meddled_link link;
    const auto make = [&](int user) {
        return receiver::make(link.config, threaded_detector(0), link.channel, user);
    };
    const std::array receivers = { make(0), make(1) };
    link.connect(transmitter::make(link.config, link.channel), receivers);
    link.run([&](int turn) {
        receivers[turn % 2]->set_detector(threaded_detector(turn));
        receivers[turn % 2]->budget_hits();
        link.channel->set_doppler_hz(0.1 * (turn % 4));
        link.channel->settings();
    });
}

GSFIM_TEST(a_precoder_and_demappers_take_channels_while_they_run)
{
    meddled_link link;
    const matrix_stack response = link.channel->fading().response(0);
    const matrix_stack weights = precoder_weights(link.config, response);
    const auto sender = transmitter::make(link.config);
    const std::array receivers = { receiver::make(link.config, threaded_detector(0)),
                                   receiver::make(link.config, threaded_detector(1)) };
    const auto tell = [&](int user) {
        sender->set_channel(response);
        receivers[user]->set_channel(
            equivalent_channel(link.config, response, weights, user),
            link.channel->noise_power());
    };
    tell(0);
    tell(1);
    link.connect(sender, receivers);
    link.run([&](int turn) { tell(turn % 2); });
}

GSFIM_TEST(each_frame_has_one_precoder_while_messages_and_calls_race)
{
    const link_config config(link_parameters::preset("radio-2tx"));
    const std::array channels = { random_stack(config.channel_shape(), 1),
                                  random_stack(config.channel_shape(), 2) };
    const size_t items = size_t(config.data_subcarriers()) * config.symbols_per_frame();
    const signal_buffer frame = random_signal(items, 2, 3);
    std::array expected = { frame, frame };
    for (const int i : { 0, 1 }) {
        precoder_weights(config, channels[i]).multiply(frame, expected[i]);
    }

    constexpr size_t frames = 300;
    const auto values = frame.view().values();
    const auto source =
        blocks::vector_source_c::make({ values.begin(), values.end() }, true, 2);
    const auto head = blocks::head::make(2 * sizeof(sample), frames * items);
    const auto precode = precoder::make(config);
    const auto sink = blocks::vector_sink_c::make(2);
    const auto graph = make_top_block("racing");
    graph->connect(source, 0, head, 0);
    graph->connect(head, 0, precode, 0);
    graph->connect(precode, 0, sink, 0);
    precode->set_channel(channels[0]);
    run_meddling(*graph, [&](int turn) {
        precode->_post(pmt::mp("channel"), channel_to_pmt(channels[turn % 2]));
        precode->set_channel(channels[turn / 2 % 2]);
    });

    const std::vector<sample> sent = sink->data();
    CPPUNIT_ASSERT_EQUAL(frames * values.size(), sent.size());
    for (size_t first = 0; first < sent.size(); first += values.size()) {
        const const_signal_view one(&sent[first], items, 2);
        CPPUNIT_ASSERT_LESS(1e-4,
                            std::min(largest_difference(one, expected[0]),
                                     largest_difference(one, expected[1])));
    }
}

GSFIM_TEST(reports_update_the_precoder_while_the_users_change_detectors)
{
    meddled_link link;
    frame_settings frames;
    frames.sounding_interval = 0.002;
    frames.max_report_age = 100;
    const auto station = base_station::make(link.config, frames, 1000);
    const std::array terminals = { user_terminal::make(link.config, 0, {}, true),
                                   user_terminal::make(link.config, 1, {}, true) };
    link.connect(station, terminals, frames);
    for (const auto& terminal : terminals) {
        link.graph->msg_connect(terminal, "report", station, "report");
    }
    link.run([&](int turn) {
        const auto& terminal = terminals[turn % 2];
        terminal->decoder()->set_detector(threaded_detector(turn));
        terminal->decoder()->counts();
        terminal->decoder()->last_measurement();
        terminal->synchronizer()->counts();
        station->framer()->counts();
        link.channel->set_doppler_hz(0.01 * (turn % 4));
    });
    CPPUNIT_ASSERT_GREATER(uint64_t{ 2 }, station->framer()->counts().users[1].reports);
}

} // namespace
} // namespace gr::gsfim::core
