// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/frame_synchronizer.h"
#include "ofdm/frequency_shift.h"
#include "ofdm/signal_math.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! Room for the earliest repeat that examine() tries, and the silence before it.
constexpr int symbols_before_guess = 3;

} // namespace

frame_synchronizer::frame_synchronizer(const link_config& config)
    : d_config(config),
      d_layout(config),
      d_antennas(config.rx_antennas()),
      d_length(config.samples_per_symbol()),
      d_search(config),
      d_match(config),
      d_header(config, d_layout),
      d_tracker(config, d_layout),
      d_head_ofdm(config),
      d_body_ofdm(config, d_layout.body_frequencies()),
      d_dc(config.fft_size(), d_antennas),
      d_tone(d_dc),
      d_symbol(d_length, d_antennas),
      d_grid(size_t(d_layout.head_symbols() +
                    d_layout.body_symbols({ 0, true, config.symbols_per_frame(), {} })) *
             d_body_ofdm.subcarriers() * d_antennas)
{
    cut();
}

void frame_synchronizer::cut()
{
    d_counts.cut_frames += uint64_t(d_lock.has_value());
    d_lock.reset();
    restart_search(end());
    // A frame that begins at once then has silence before it.
    d_samples.assign(
        size_t(d_search.memory() + symbols_before_guess * d_length) * d_antennas, 0);
}

void frame_synchronizer::restart_search(int64_t from)
{
    d_guesses.clear();
    d_search.restart();
    d_searched = from;
}

void frame_synchronizer::push(const_signal_view samples)
{
    forget_old_samples();
    const size_t held = d_samples.size();
    d_samples.insert(d_samples.end(), samples.values().begin(), samples.values().end());
    d_counts.samples += samples.items();

    constexpr float largest = 1e12F; // sums of squares must stay finite
    if (!(energy_of(samples.values()) < largest * largest)) {
        std::replace_if(
            d_samples.begin() + ptrdiff_t(held),
            d_samples.end(),
            [](sample value) { return !(std::norm(value) < largest * largest); },
            sample{});
    }
}

void frame_synchronizer::forget_old_samples()
{
    int64_t needed = d_searched - d_search.memory();
    needed = d_guesses.empty() ? needed : std::min(needed, d_guesses.front().start);
    needed = d_lock ? std::min(needed, d_lock->start) : needed;
    const auto kept =
        size_t(end() - needed + symbols_before_guess * d_length) * d_antennas;
    if (d_samples.size() > 2 * kept) {
        d_samples.erase(d_samples.begin(), d_samples.end() - ptrdiff_t(kept));
    }
}

const_signal_view frame_synchronizer::samples_at(int64_t first, size_t count) const
{
    const sample* last = d_samples.data() + d_samples.size();
    return { last - (end() - first) * d_antennas, count, d_antennas };
}

std::optional<frame_info> frame_synchronizer::next(std::vector<sample>& symbols)
{
    const int hop = d_search.hop();
    while (!d_lock) {
        // Guesses wait for the search to pass their headers, so that the order of events
        // does not depend on how the samples were split.
        if (!d_guesses.empty() &&
            d_guesses.front().start + d_layout.head_symbols() * d_length <= d_searched) {
            examine(d_guesses.front());
            d_guesses.pop_front();
        } else if (d_searched + hop <= end()) {
            d_searched += hop;
            if (const auto guess =
                    d_search.step(samples_at(d_searched - hop, hop), d_searched)) {
                d_guesses.push_back(*guess);
            }
        } else {
            return {};
        }
    }
    return d_lock->end <= end() ? std::optional(finish(symbols)) : std::nullopt;
}

void frame_synchronizer::examine(const preamble_guess& guess)
{
    const int preamble = frame_layout::preamble_symbols * d_length;
    if (guess.start < d_earliest_start) {
        return;
    }
    const auto fix = d_match.match(samples_at(guess.start, preamble), guess.turns);
    if (!fix) {
        return;
    }
    // The preamble repeats, so only the header can tell which repeat is the first. On a
    // narrow band a header can mimic the preamble, and make the guess two repeats late.
    const int64_t start = guess.start + fix->offset;
    const int period = d_config.fft_size() / 2;
    const bool is_ahead = fix->offset + d_config.prefix_length() / 2 > 0;
    const int nearer = is_ahead ? -period : period;
    for (const int shift : { 0, nearer, -nearer, -2 * period }) {
        if (try_header(start + shift, fix->turns)) {
            return;
        }
    }
    ++d_counts.bad_headers;
}

bool frame_synchronizer::try_header(int64_t start, double turns)
{
    lock frame{ {}, start, 0, turns };
    const int symbols = d_layout.head_symbols() - frame_layout::silent_symbols;
    const size_t items = size_t(symbols) * d_config.data_subcarriers();
    const signal_view head(d_grid.data(), items, d_antennas);
    demodulate(d_head_ofdm, frame, 0, head);
    const span<const uint8_t> bytes = d_header.read(head);
    if (!has_intact_crc(bytes)) {
        return false;
    }
    d_earliest_start = start + frame_layout::preamble_symbols * d_length;
    const auto header = unpack_header(d_config, bytes);
    if (!header) {
        ++d_counts.foreign_frames;
        return true;
    }
    frame.info.header = *header;
    frame.info.sample = std::max<int64_t>(start, 0);
    frame.info.level_dbfs =
        10 * std::log10(average_power(samples_at(start + d_length, d_length)));
    frame.end = start + int64_t(symbols + d_layout.body_symbols(*header)) * d_length;
    frame.turns += d_header.turns_per_symbol() / d_length;
    d_lock = frame;
    return true;
}

void frame_synchronizer::demodulate(ofdm& modem,
                                    const lock& frame,
                                    int first_symbol,
                                    signal_view symbols)
{
    // A carrier offset can move a subcarrier onto DC, so DC is measured in the silence.
    const int size = d_config.fft_size();
    write_means(samples_at(frame.start - size, size), d_dc);
    write_tone(d_tone, -frame.turns);
    const signal_view window = d_symbol.view().slice(d_config.prefix_length(), size);

    const size_t carriers = modem.subcarriers();
    for (size_t i = 0; i < symbols.items() / carriers; ++i) {
        const auto offset = int64_t(first_symbol + i) * d_length;
        subtract_values(samples_at(frame.start + offset + d_config.prefix_length(), size),
                        d_dc,
                        window);
        multiply_values(window, d_tone, window);
        modem.demodulate(d_symbol, symbols.slice(i * carriers, carriers));
        scale_values(symbols.slice(i * carriers, carriers),
                     sample(phasor(-frame.turns * double(offset))));
    }
}

frame_info frame_synchronizer::finish(std::vector<sample>& symbols)
{
    const lock frame = *std::exchange(d_lock, {});
    const size_t count = d_layout.body_symbols(frame.info.header);
    const signal_view grid(d_grid.data(), count * d_body_ofdm.subcarriers(), d_antennas);
    demodulate(
        d_body_ofdm, frame, d_layout.head_symbols() - frame_layout::silent_symbols, grid);

    const size_t items = count * d_config.data_subcarriers();
    symbols.resize(symbols.size() + items * d_antennas);
    const tracked_offsets offsets = d_tracker.correct(
        grid, { &symbols[symbols.size() - items * d_antennas], items, d_antennas });
    if (offsets.held_to_the_end) {
        restart_search(frame.end);
    }
    frame_info info = frame.info;
    info.cfo_hz =
        (frame.turns + offsets.turns_per_symbol / d_length) * d_config.sample_rate();
    info.clock_ppm = 1e6 * offsets.clock_offset;

    const uint32_t skipped =
        d_last_number ? (info.header.number - *d_last_number - 1) & frame_number_mask : 0;
    d_counts.missed_frames +=
        skipped < frame_number_mask / 2 ? skipped : 0; // or a restart
    d_last_number = info.header.number;
    ++d_counts.frames;
    return info;
}

} // namespace gr::gsfim::core
