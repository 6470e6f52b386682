// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/frame_synchronizer.h"
#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! The OFDM symbols kept before a guess: room for the earliest preamble period that
//! examine() tries, and the silence before it.
constexpr int symbols_before_guess = 3;

} // namespace

frame_synchronizer::frame_synchronizer(const link_config& config)
    : d_config(config),
      d_layout(config),
      d_antennas(config.rx_antennas()),
      d_length(config.samples_per_symbol()),
      d_filter(config, d_layout),
      d_search(config),
      d_match(config),
      d_header(config, d_layout),
      d_noise(config),
      d_tracker(config, d_layout),
      d_head_fft(config.fft_size(), d_layout.data_frequencies()),
      d_body_fft(config.fft_size(), d_layout.body_frequencies()),
      d_dc(1, d_antennas),
      d_tone(config.fft_size(), 1),
      d_grid(size_t(d_layout.head_symbols() +
                    d_layout.body_symbols({ 0, true, config.symbols_per_frame(), {} })) *
             d_layout.body_frequencies().size() * d_antennas)
{
    cut();
}

void frame_synchronizer::cut()
{
    d_counts.cut_frames += uint64_t(d_lock.has_value());
    d_lock.reset();
    flush();
    d_filter.restart();
    restart_search(d_end);
    // A frame that begins at once then has silence before it.
    const size_t silence =
        size_t(d_search.memory() + symbols_before_guess * d_length) * d_antennas;
    d_samples.keep(0);
    std::fill_n(d_samples.extend(silence), silence, 0);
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
    d_counts.samples += samples.items();

    constexpr float largest = 1e12F; // sums of squares must stay finite
    if (!(energy_of(samples.values()) < largest * largest)) {
        d_mended.assign(samples.values().begin(), samples.values().end());
        std::replace_if(
            d_mended.begin(),
            d_mended.end(),
            [](sample value) { return !(std::norm(value) < largest * largest); },
            sample{});
        samples = { d_mended.data(), samples.items(), d_antennas };
    }
    const size_t held = d_samples.size();
    d_filter.push(samples, d_samples);
    note_growth(held);
}

void frame_synchronizer::flush()
{
    const size_t held = d_samples.size();
    d_filter.flush(d_samples);
    note_growth(held);
    if (d_fault_finder) {
        d_fault_finder->conclude(d_counts.faults);
    }
}

void frame_synchronizer::note_growth(size_t held)
{
    d_end += int64_t(d_samples.size() - held) / d_antennas;
}

void frame_synchronizer::forget_old_samples()
{
    int64_t needed = d_searched - d_search.memory();
    needed = d_guesses.empty() ? needed : std::min(needed, d_guesses.front().start);
    needed = d_lock ? std::min(needed, d_lock->start) : needed;
    d_samples.keep(size_t(d_end - needed + symbols_before_guess * d_length) * d_antennas);
}

const_signal_view frame_synchronizer::samples_at(int64_t first, size_t count) const
{
    return { d_samples.end() - (d_end - first) * d_antennas, count, d_antennas };
}

std::optional<frame_info> frame_synchronizer::next(const room_maker& room_for)
{
    const int hop = d_search.hop();
    while (!d_lock) {
        // Guesses wait for the search to pass their headers, so that the order of events
        // does not depend on how the samples were split.
        if (!d_guesses.empty() &&
            d_guesses.front().start + d_layout.head_symbols() * d_length <= d_searched) {
            examine(d_guesses.front());
            d_guesses.pop_front();
        } else if (d_searched + hop <= d_end) {
            look_for_faults(samples_at(d_searched, hop));
            d_searched += hop;
            if (const auto guess =
                    d_search.step(samples_at(d_searched - hop, hop), d_searched)) {
                d_guesses.push_back(*guess);
            }
        } else {
            return {};
        }
    }
    demodulate_body(*d_lock);
    return d_lock->end <= d_end ? std::optional(finish(room_for)) : std::nullopt;
}

//! Diagnosis runs only until the first frame, and starts after twice the length of a
//! frame's head, so that a signal which begins with a frame is spared the work.
void frame_synchronizer::look_for_faults(const_signal_view samples)
{
    if (d_counts.frames > 0 || d_searched < 2 * d_layout.head_symbols() * d_length) {
        return;
    }
    if (!d_fault_finder) {
        d_fault_finder.emplace(d_config);
    }
    d_fault_finder->listen(samples, d_counts.faults);
}

void frame_synchronizer::examine(const preamble_guess& guess)
{
    const int preamble = frame_layout::preamble_symbols * d_length;
    if (guess.start < d_earliest_start) {
        return;
    }
    const auto fix = d_match.match(samples_at(guess.start, preamble), guess.turns);
    if (d_fault_finder && (!fix || fix->quality < fault_finder::sure_quality)) {
        d_fault_finder->examine(
            samples_at(guess.start, preamble), guess, d_counts.faults);
    }
    if (!fix) {
        return;
    }
    // The preamble is periodic, so the timing is ambiguous by half an FFT, and only the
    // header's CRC can resolve that. On a narrow band a header can mimic the preamble,
    // and make the guess two periods late.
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
    const size_t carriers = d_config.data_subcarriers();
    const signal_view all(d_grid.data(), d_layout.head_symbols() * carriers, d_antennas);
    const signal_view head =
        all.slice(frame_layout::silent_symbols * carriers, symbols * carriers);
    tune_to(frame);
    for (int i = 0; i < d_layout.head_symbols(); ++i) {
        demodulate(d_head_fft,
                   frame,
                   i - frame_layout::silent_symbols,
                   all.slice(i * carriers, carriers));
    }
    d_noise.measure(all.slice(0, carriers), 1, head.slice(0, carriers));
    d_noise.whiten(head);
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
    frame.info.interference = d_noise.interference();
    measure_levels(frame.info, start);
    frame.end = start + int64_t(symbols + d_layout.body_symbols(*header)) * d_length;
    frame.turns += d_header.turns_per_symbol() / d_length;
    frame.variance = d_header.variance_of_turns();
    write_tone(d_tone, -frame.turns);
    d_lock = frame;
    return true;
}

void frame_synchronizer::measure_levels(frame_info& info, int64_t start) const
{
    const auto decibels = [](double power) {
        return 10 * std::log10(std::max(power, 1e-30));
    };
    info.antenna_dbfs = antenna_powers(samples_at(start + d_length, d_length));
    info.level_dbfs = decibels(
        std::accumulate(info.antenna_dbfs.begin(), info.antenna_dbfs.end(), 0.0) /
        d_antennas);
    for (float& level : info.antenna_dbfs) {
        level = float(decibels(level));
    }
}

void frame_synchronizer::tune_to(const lock& frame)
{
    // A CFO can move a subcarrier onto DC, so the DC offset is measured in the silence
    // before the preamble.
    const int size = d_config.fft_size();
    write_means(samples_at(frame.start - size, size), d_dc);
    write_tone(d_tone, -frame.turns);
}

//! The \p symbol counts from the preamble's first.
void frame_synchronizer::demodulate(antenna_fft& fft,
                                    const lock& frame,
                                    int symbol,
                                    signal_view subcarriers)
{
    const int size = d_config.fft_size();
    const int64_t offset = int64_t{ symbol } * d_length;
    const auto turn = sample(phasor(-frame.turns * double(offset)) / std::sqrt(size));
    fft.forward(samples_at(frame.start + offset + d_config.prefix_length(), size),
                subcarriers,
                [this, turn](int antenna, span<sample> window) {
                    mix_values(window,
                               d_dc.view()(0, antenna),
                               d_tone.view().item(0),
                               turn,
                               window.data());
                });
}

//! Demodulates as much of the body as has arrived, while its samples are in the cache.
void frame_synchronizer::demodulate_body(lock& frame)
{
    const int head = d_layout.head_symbols() - frame_layout::silent_symbols;
    const size_t carriers = d_layout.body_frequencies().size();
    const int64_t ready = (std::min(d_end, frame.end) - frame.start) / d_length - head;
    for (; frame.demodulated < ready; ++frame.demodulated) {
        demodulate(
            d_body_fft,
            frame,
            head + frame.demodulated,
            { &d_grid[frame.demodulated * carriers * d_antennas], carriers, d_antennas });
    }
}

frame_info frame_synchronizer::finish(const room_maker& room_for)
{
    const lock frame = *std::exchange(d_lock, {});
    const size_t count = d_layout.body_symbols(frame.info.header);
    const signal_view grid(
        d_grid.data(), count * d_layout.body_frequencies().size(), d_antennas);
    const tracked_offsets offsets = d_tracker.correct(
        grid, frame.variance, room_for(count * d_config.data_subcarriers()));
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
    d_fault_finder.reset();
    d_counts.faults = {};
    return info;
}

} // namespace gr::gsfim::core
