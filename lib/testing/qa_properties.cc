// SPDX-License-Identifier: GPL-3.0-or-later

// What must hold for every valid configuration.

#include "coding/packets.h"
#include "mapping/hard_llrs.h"
#include "precoding/testing.h"
#include "testing/air.h"
#include "testing/detection.h"
#include "testing/generators.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(any_subblock_demaps_to_its_bits)
{
    for_random_cases(300, [] {
        const link_config config = valid(any_link(40));
        const auto bits = random_bits(config.bits_per_symbol(), any_seed());
        signal_buffer mapped(config.data_subcarriers(), config.virtual_antennas());
        std::vector<uint8_t> found(bits.size());
        config.codebook().map(bits, mapped);
        config.codebook().demap(mapped, found);
        RC_ASSERT(found == bits);
    });
}

GSFIM_TEST(rotation_keeps_energy_and_interleaving_and_ofdm_are_undone_on_any_grid)
{
    for_random_cases(100, [] {
        link_parameters link = any_link(8);
        // FFTW measures each new size, so there are few.
        link.fft_size = any_of<int>("FFT size", { 64, 96, 168 });
        link.prefix_length = any_in("prefix", 0, link.fft_size);
        const link_config config = valid(link);
        const int antennas = config.virtual_antennas();
        const size_t symbols = any_in("symbols", 1, 3);
        const signal_buffer sent =
            random_signal(symbols * config.data_subcarriers(), antennas, any_seed());
        signal_buffer spread = sent;
        signal_buffer found = sent;
        rotation(config).apply(sent, spread);
        RC_ASSERT(std::abs(mean_power(spread) / mean_power(sent) - 1) < 1e-5);

        signal_buffer waveform(symbols * config.samples_per_symbol(), antennas);
        ofdm modem(config);
        interleave(config, sent, spread);
        modem.modulate(spread, waveform);
        modem.demodulate(waveform, spread);
        deinterleave(config, spread, found);
        RC_ASSERT(largest_difference(sent, found) < 1e-5);
    });
}

GSFIM_TEST(any_code_and_packets_survive_any_split)
{
    for_random_cases(100, [] {
        std::vector<uint8_t> payloads;
        std::vector<uint8_t> stream;
        packet_writer writer;
        for (int left = any_in("packets", 1, 4); left > 0; --left) {
            const auto payload = random_bytes(any_in("bytes", 1, 300), any_seed());
            payloads.insert(payloads.end(), payload.begin(), payload.end());
            writer.write(payload, stream);
        }
        const size_t width = any_in("bits per symbol", 1, 500);
        block_coder coder(*channel_code::make(any_name("code", channel_code::names())),
                          width,
                          sequence::payload);
        packet_reader reader;
        std::vector<uint8_t> found;
        in_any_pieces(stream.size(), [&](size_t first, size_t length) {
            std::vector<uint8_t> bits((coder.symbols_for(length) + first % 3) * width);
            std::vector<float> llrs(bits.size());
            std::vector<uint8_t> decoded(length);
            coder.encode({ &stream[first], length }, bits);
            hard_llrs(bits, llrs);
            coder.decode(llrs, decoded);
            reader.read(decoded, [&](const packet& p) {
                found.insert(found.end(), p.payload.begin(), p.payload.end());
            });
        });
        RC_ASSERT(found == payloads);
    });
}

GSFIM_TEST(any_frame_is_received_in_pieces_of_any_size)
{
    for_random_cases(40, [] {
        link_parameters link = any_link(4);
        link.rx_antennas = link.virtual_antennas + 1;
        link.fft_size = any_of<int>("FFT size", { 64, 96, 168 });
        link.prefix_length = any_in("prefix", 12, link.fft_size / 4);
        link.data_subcarriers =
            link.subblock_size * any_in("subblocks",
                                        16 / link.subblock_size + 1,
                                        (link.fft_size - 10) / link.subblock_size);
        link.symbols_per_frame = any_in("symbols", 1, 8);
        const link_config config = valid(link);
        frame_settings settings;
        settings.codes = { channel_code::make(any_name("code", channel_code::names())) };
        settings.backoff_db = 20;
        const auto sender =
            if_valid([&] { return std::make_unique<test_sender>(config, settings); });
        samples sent;
        sender->send(sent);
        sender->send(sent);
        channel_settings channel{ "epa", 80, any_seed() };
        channel.delay = { double(any_in("delay", 0, 200)) };
        frame_synchronizer synchronizer(config);
        const auto frames = receive_all(config,
                                        synchronizer,
                                        through(config, channel, sent),
                                        any_in("piece", 1, 3000));
        RC_ASSERT(frames.size() == size_t{ 2 });
        RC_ASSERT(frames[0].bytes == sender->bytes_of(0));
        RC_ASSERT(frames[1].bytes == sender->bytes_of(1));
    });
}

detection_case any_detection(int most, double snr_db, int rounds)
{
    return { valid(any_link(most)).parameters(), snr_db, rounds, any_seed() };
}

GSFIM_TEST(ml_finds_what_was_sent_on_any_quiet_link)
{
    for_random_cases(100, [] {
        link_parameters link = any_link(4);
        link.rx_antennas = link.virtual_antennas + 1;
        const detection_case c(valid(link).parameters(), 80, 1, any_seed());
        RC_ASSERT(c.detect(named("ml")).bits == c.sent);
    });
}

GSFIM_TEST(any_detector_gives_the_same_bits_for_any_split_and_threads)
{
    for_random_cases(100, [] {
        constexpr int rounds = 5;
        const detection_case c = any_detection(4, any_in("SNR", 5, 30), rounds);
        detector_settings settings;
        settings.name =
            any_name("detector", { "admm", "obmmse", "smmp", "ep", "near-ml", "ml" });
        settings.separate = any_in("separate", 0, 3) == 3;
        settings.node_budget = 500;
        const auto whole = if_valid([&] { return c.detect(settings).bits; });

        settings.threads = any_in("threads", 1, 3);
        detector split(c.config, settings);
        split.set_channel(c.channel, c.noise_power);
        const size_t carriers = c.config.data_subcarriers();
        const size_t width = c.config.bits_per_symbol();
        std::vector<uint8_t> bits(whole.size());
        in_any_pieces(rounds, [&](size_t first, size_t length) {
            split.detect(c.received.view().slice(first * carriers, length * carriers),
                         { &bits[first * width], length * width });
        });
        RC_ASSERT(bits == whole);
    });
}

// Precisions break near-ties differently, and a hard subblock then goes its own way. A
// fault in a kernel would touch a whole lane, or more.
GSFIM_TEST(any_fast_detector_agrees_with_its_plain_one)
{
    for_random_cases(80, [] {
        const detection_case c = any_detection(4, any_in("SNR", 10, 30), 4);
        const std::string name = any_name("detector", { "admm", "obmmse", "smmp", "ep" });
        const auto plain =
            if_valid([&] { return c.detect(named((name + "-plain").c_str())).bits; });
        on_every_simd_target([&] {
            const uint64_t differing =
                c.differences(plain, c.detect(named(name.c_str())).bits);
            RC_ASSERT(differing <= 1 + c.subblocks() / 20);
        });
    });
}

GSFIM_TEST(any_fast_precoder_separates_users_as_its_plain_one_does)
{
    for_random_cases(100, [] {
        const link_config config = valid(with_any_precoder(any_link(5)));
        const matrix_stack channel = random_stack(config.channel_shape(), any_seed());
        const matrix_stack plain = plain_precoder_weights(config, channel);
        RC_ASSERT(leakage(config, channel, plain) < 1e-8);
        // Bases differ, so what a user hears is the same only if it gets the whole null
        // space, or the part of it that suits its own channel.
        const bool is_unique =
            config.precoder() == "matched" ||
            (config.precoder() != "hybrid" &&
             config.tx_antennas() ==
                 (config.users() - 1) * config.rx_antennas() + config.virtual_antennas());
        const auto heard = [&](const matrix_stack& weights) {
            return mean_power(equivalent_channel(config, channel, weights, 0).view());
        };
        on_every_simd_target([&] {
            const matrix_stack fast = precoder_weights(config, channel);
            RC_ASSERT(leakage(config, channel, fast) < 1e-8);
            RC_ASSERT(column_energy(fast) < 1.001);
            RC_ASSERT(!is_unique || std::abs(heard(fast) / heard(plain) - 1) < 1e-3);
        });
    });
}

} // namespace
} // namespace gr::gsfim::core
