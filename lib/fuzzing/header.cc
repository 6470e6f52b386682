// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzzing/targets.h"
#include "reception/payload_receiver.h"
#include <boost/crc.hpp>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Bytes with a known version, and the right fingerprint and CRC, which a fuzzer would
//! never guess.
std::vector<uint8_t> sealed_header(const link_config& config, fuzz_input& input)
{
    std::vector<uint8_t> bytes =
        pack_header(config, { 0, false, 0, std::vector<user_block>(config.users()) });
    const size_t size = bytes.size() - 2;
    const uint8_t first = input.take();
    bytes[0] = (bytes[0] & 0x0FU) | ((first & 0x10U) != 0 ? 0x20U : 0x10U);
    bytes[1] = (bytes[1] & 0xF0U) | (first & 0x0FU);
    std::generate(&bytes[2], &bytes[size], [&] { return input.take(); });
    boost::crc_ccitt_type crc;
    crc.process_bytes(bytes.data(), size);
    bytes[size] = crc.checksum() >> 8;
    bytes[size + 1] = crc.checksum() & 0xFFU;
    return bytes;
}

//! What a user does with a frame that has this header, whatever its body holds.
void receive(const link_config& config, const frame_header& header, fuzz_input& input)
{
    static channel_estimator estimator(config, 1);
    static payload_receiver decoder = [&] {
        // On a body that no codeword explains, each search runs to its budget.
        decoder_settings settings;
        settings.detector.node_budget = 1000;
        return payload_receiver(config, 1, settings);
    }();
    signal_buffer body(estimator.layout().body_symbols(header) *
                           config.data_subcarriers(),
                       config.rx_antennas());
    const float scale = std::ldexp(1.0F, input.take<int8_t>());
    for (sample& value : body.view().values()) {
        value =
            scale * sample{ float(input.take<int8_t>()), float(input.take<int8_t>()) };
    }
    frame_info info{ header };
    estimator.estimate(info, body);
    const user_block& own = header.users[1];
    try {
        promise(own.bytes == 0 ||
                    decoder.decode(own, estimator.payload()).size() == own.bytes,
                "a payload has as many bytes as its header says");
    } catch (const std::invalid_argument&) {
        // The frame decoder counts such a frame, and goes on.
    }
}

} // namespace

bool fuzz_header(fuzz_input input)
{
    static const link_config config(fuzzed_link());
    unpack_header(config, fuzz_input(input).take_up_to(header_size(config)));

    const std::vector<uint8_t> bytes = sealed_header(config, input);
    const auto header = unpack_header(config, bytes);
    if (header) {
        // This link's header has no spare bits.
        promise(pack_header(config, *header) == bytes, "a header packs as it came");
        receive(config, *header, input);
    }
    return header.has_value();
}

} // namespace gr::gsfim::core
