// SPDX-License-Identifier: GPL-3.0-or-later

// Sends each user a text of its own through urban fading, and prints what arrives.

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/receiver.h>
#include <gnuradio/gsfim/transmitter.h>
#include <gnuradio/top_block.h>
#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

int main()
{
    using namespace gr;

    const gsfim::link_config config(gsfim::link_parameters::preset("base"));
    gsfim::channel_settings settings;
    settings.profile = "etu";
    settings.snr_db = 30;
    // Every block that holds this object knows each frame's channel exactly.
    const auto channel = gsfim::simulated_channel::make(config, settings);

    const auto flowgraph = make_top_block("send_text");
    const auto transmitter = gsfim::transmitter::make(config, channel);
    const auto air = gsfim::channel_model::make(channel);
    flowgraph->connect(transmitter, 0, air, 0);

    std::vector<blocks::vector_sink_b::sptr> sinks;
    for (int user = 0; user < config.users(); ++user) {
        const std::string text = "Hello, user " + std::to_string(user) + ".";
        const auto source = blocks::vector_source_b::make({ text.begin(), text.end() });
        const auto receiver = gsfim::receiver::make(config, {}, channel, user);
        sinks.push_back(blocks::vector_sink_b::make());
        flowgraph->connect(source, 0, transmitter, user);
        flowgraph->connect(air, user, receiver, 0);
        flowgraph->connect(receiver, 0, sinks.back(), 0);
    }
    flowgraph->run();

    for (const auto& sink : sinks) {
        // Zeros fill up the frame.
        const auto bytes = sink->data();
        const auto end = std::find(bytes.begin(), bytes.end(), 0);
        std::cout << std::string(bytes.begin(), end) << '\n';
    }
}
