// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/frame_tally.h"
#include <algorithm>

namespace gr::gsfim::core {
namespace {

error_counts as_one_cluster(error_counts counts)
{
    const auto square = [](uint64_t errors) { return errors * errors; };
    counts.clusters = 1;
    counts.subblock_error_squares = square(counts.subblock_errors);
    counts.bit_error_squares = square(counts.bit_errors);
    counts.index_bit_error_squares = square(counts.index_bit_errors);
    counts.symbol_bit_error_squares = square(counts.bit_errors - counts.index_bit_errors);
    return counts;
}

//! A subblock begins with the subcarriers' index, and each active one with its antennas'.
bool is_index_bit(const codebook& book, size_t bit)
{
    const size_t first = book.subcarriers().bits();
    return bit < first ||
           int(bit - first) % book.subcarrier_bits() < book.antennas().bits();
}

} // namespace

frame_tally::frame_tally(const link_config& config, bool has_independent_subblocks)
    : d_per_symbol(config.subblocks_per_symbol()),
      d_per_user(d_per_symbol * config.symbols_per_frame()),
      d_has_independent_subblocks(has_independent_subblocks),
      d_config(config)
{
}

error_counts frame_tally::count(const std::vector<trial_outcome>& users,
                                uint64_t subblocks) const
{
    error_counts frame;
    for (size_t user = 0; user < users.size() && user * d_per_user < subblocks; ++user) {
        const trial_outcome& outcome = users[user];
        const size_t end = std::min<uint64_t>(d_per_user, subblocks - user * d_per_user);
        if (d_has_independent_subblocks) {
            for (size_t place = 0; place < std::min(d_per_symbol, end); ++place) {
                error_counts cluster;
                add_subblocks(outcome, place, d_per_symbol, end, cluster);
                frame += as_one_cluster(cluster);
            }
        } else {
            add_subblocks(outcome, 0, 1, end, frame);
        }
        frame.budget_hits += outcome.budget_hits;
        if (end == d_per_user) {
            ++frame.packets;
            frame.packet_errors += uint64_t(!outcome.is_intact());
            frame.delivered_bytes += outcome.is_intact() ? outcome.data_bits / 8 : 0;
            frame.decoded_bits += outcome.data_bits;
            frame.decoded_bit_errors +=
                outcome.was_found ? outcome.wrong_bits : outcome.data_bits / 2;
            frame.missed_frames += uint64_t(!outcome.was_found);
        }
    }
    frame.packet_error_squares = frame.packet_errors * frame.packet_errors;
    frame.decoded_bit_error_squares = frame.decoded_bit_errors * frame.decoded_bit_errors;
    return d_has_independent_subblocks ? frame : as_one_cluster(frame);
}

void frame_tally::add_subblocks(const trial_outcome& outcome,
                                size_t first,
                                size_t step,
                                size_t end,
                                error_counts& counts) const
{
    const codebook& book = outcome.book != nullptr ? *outcome.book : d_config.codebook();
    const size_t width = book.bits();
    const size_t index_bits = book.index_bits();
    end = outcome.was_found ? std::min(end, outcome.detected_bits.size() / width) : end;
    const size_t count = (end - first + step - 1) / step;
    counts.subblocks += count;
    counts.bits += count * width;
    counts.index_bits += count * index_bits;
    if (!outcome.was_found) {
        counts.subblock_errors += count;
        counts.bit_errors += count * width / 2;
        counts.index_bit_errors += count * index_bits / 2;
        return;
    }
    for (size_t subblock = first; subblock < end; subblock += step) {
        const uint8_t* sent = &outcome.sent_bits[subblock * width];
        const uint8_t* detected = &outcome.detected_bits[subblock * width];
        if (!std::equal(sent, sent + width, detected)) {
            ++counts.subblock_errors;
            for (size_t bit = 0; bit < width; ++bit) {
                if (sent[bit] != detected[bit]) {
                    ++counts.bit_errors;
                    counts.index_bit_errors += uint64_t(is_index_bit(book, bit));
                }
            }
        }
    }
}

} // namespace gr::gsfim::core
