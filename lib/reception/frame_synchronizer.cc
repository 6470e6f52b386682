// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/frame_synchronizer.h"
#include "ofdm/frequency_shift.h"
#include "ofdm/signal_math.h"

namespace gr::gsfim::core {

frame_synchronizer::frame_synchronizer(const link_config& config)
    : d_config(config),
      d_layout(config),
      d_length(config.samples_per_symbol()),
      d_search(config),
      d_match(config),
      d_header(config, d_layout),
      d_tracker(config, d_layout),
      d_head_ofdm(config),
      d_body_ofdm(config, d_layout.body_frequencies()),
      d_dc(config.rx_antennas()),
      d_symbol(d_length, config.rx_antennas())
{
    cut();
}

void frame_synchronizer::cut()
{
    d_counts.cut_frames += uint64_t(d_lock.has_value());
    d_lock.reset();
    d_guesses.clear();
    d_search = preamble_search(d_config);
    d_searched = end();
    // A frame that begins at once then has silence before it.
    d_samples.assign(size_t(d_search.memory() + 2 * d_length) * d_dc.size(), 0);
}

void frame_synchronizer::push(const_signal_view samples)
{
    forget_old_samples();
    const size_t held = d_samples.size();
    d_samples.insert(d_samples.end(), samples.values().begin(), samples.values().end());
    auto* parts = reinterpret_cast<float*>(d_samples.data() + held);
    for (size_t i = 0; i < 2 * samples.values().size(); ++i) {
        parts[i] = std::abs(parts[i]) < 1e12F ? parts[i] : 0; // squares must stay finite
    }
    d_counts.samples += samples.items();
}

void frame_synchronizer::forget_old_samples()
{
    int64_t needed = d_searched - d_search.memory();
    needed = d_guesses.empty() ? needed : std::min(needed, d_guesses.front().start);
    needed = d_lock ? std::min(needed, d_lock->start) : needed;
    const auto kept = size_t(end() - needed + 2 * d_length) * d_dc.size();
    if (d_samples.size() > 2 * kept) {
        d_samples.erase(d_samples.begin(), d_samples.end() - ptrdiff_t(kept));
    }
}

const_signal_view frame_synchronizer::samples_at(int64_t first, size_t count) const
{
    const sample* last = d_samples.data() + d_samples.size();
    return { last - (end() - first) * int64_t(d_dc.size()), count, int(d_dc.size()) };
}

std::optional<frame_info> frame_synchronizer::next(std::vector<sample>& symbols)
{
    const int hop = d_search.hop();
    for (;; d_searched += hop) {
        // What the search has passed happens in order, however the samples were split.
        const int64_t horizon = std::min(end(), d_searched + hop - 1);
        if (d_lock && d_lock->end <= horizon) {
            return finish(symbols);
        }
        while (!d_guesses.empty() &&
               d_guesses.front().start + d_layout.head_symbols() * d_length <= horizon) {
            examine(d_guesses.front());
            d_guesses.pop_front();
        }
        if (d_searched + hop > end()) {
            return {};
        }
        if (const auto guess =
                d_search.step(samples_at(d_searched, hop), d_searched + hop)) {
            d_guesses.push_back(*guess);
        }
    }
}

void frame_synchronizer::examine(const preamble_guess& guess)
{
    const int preamble = frame_layout::preamble_symbols * d_length;
    if (d_lock && guess.start < d_lock->start + preamble) {
        return; // the same one
    }
    const auto fix = d_match.match(samples_at(guess.start, preamble), guess.turns);
    if (!fix) {
        return;
    }
    // The preamble repeats, so only the header can tell which repeat is the first.
    const int64_t start = guess.start + fix->offset;
    const int period = d_config.fft_size() / 2;
    const bool is_ahead = fix->offset + d_config.prefix_length() / 2 > 0;
    if (!try_header(start, fix->turns) &&
        !try_header(start + (is_ahead ? -period : period), fix->turns)) {
        ++d_counts.bad_headers;
    }
}

bool frame_synchronizer::try_header(int64_t start, double turns)
{
    lock frame{ {}, start, 0, turns };
    const int symbols = d_layout.head_symbols() - frame_layout::silent_symbols;
    const size_t items = size_t(symbols) * d_config.data_subcarriers();
    d_grid.resize(items * d_dc.size());
    const signal_view head(d_grid.data(), items, int(d_dc.size()));
    demodulate(d_head_ofdm, frame, 0, head);
    const span<const uint8_t> bytes = d_header.read(head);
    if (!has_intact_crc(bytes)) {
        return false;
    }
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
    d_counts.cut_frames += uint64_t(d_lock.has_value());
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
    antenna_means(samples_at(frame.start - size, size), d_dc);

    const size_t carriers = modem.subcarriers();
    for (size_t i = 0; i < symbols.items() / carriers; ++i) {
        const auto offset = int64_t(first_symbol + i) * d_length;
        subtract_means(samples_at(frame.start + offset, d_length), d_dc, d_symbol);
        shift_frequency(d_symbol, d_symbol, -frame.turns, -frame.turns * double(offset));
        modem.demodulate(d_symbol, symbols.slice(i * carriers, carriers));
    }
}

frame_info frame_synchronizer::finish(std::vector<sample>& symbols)
{
    const lock frame = *std::exchange(d_lock, {});
    const size_t count = d_layout.body_symbols(frame.info.header);
    const int antennas = int(d_dc.size());
    d_grid.resize(count * d_body_ofdm.subcarriers() * antennas);
    const signal_view grid(d_grid.data(), d_grid.size() / antennas, antennas);
    demodulate(
        d_body_ofdm, frame, d_layout.head_symbols() - frame_layout::silent_symbols, grid);

    const size_t items = count * d_config.data_subcarriers();
    symbols.resize(symbols.size() + items * antennas);
    const tracked_offsets offsets = d_tracker.correct(
        grid, { &symbols[symbols.size() - items * antennas], items, antennas });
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
