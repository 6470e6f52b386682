// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception.h"
#include "lanes/complex_math.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <sstream>
#include <string>

namespace gr::gsfim::simulated_usrp {
namespace {

constexpr size_t symbols_at_once = 4;
constexpr int64_t run_in = 256;            // samples that fill the filters after a skip
constexpr double thermal_noise_dbm = -174; // kT in 1 Hz, at 290 K

link_config at_rate(link_parameters link, double rate)
{
    link.subcarrier_spacing = rate / link.fft_size;
    return link_config(link);
}

link_parameters one_user_with(int antennas)
{
    link_parameters link = link_parameters::preset("radio-2tx");
    link.tx_antennas = link.rx_antennas = link.virtual_antennas = antennas;
    return link;
}

//! Rows lie between slashes, and entries between colons, each as AMPLITUDE[@DEGREES].
std::vector<std::vector<core::sample>> parse_matrix(const std::string& text)
{
    std::vector<std::vector<core::sample>> rows;
    for (const std::string& row : split(text, '/')) {
        rows.emplace_back();
        for (const std::string& entry : split(row, ':')) {
            std::istringstream parts(entry + "@0");
            float amplitude = 0;
            float degrees = 0;
            char mark = 0;
            if (!(parts >> amplitude >> mark >> degrees) || mark != '@') {
                throw uhd::value_error("the matrix has '" + entry +
                                       "' for an AMPLITUDE or AMPLITUDE@DEGREES");
            }
            rows.back().push_back(amplitude *
                                  std::polar(1.0F, degrees * float(M_PI / 180)));
        }
        if (rows.back().empty() || rows.back().size() != rows.front().size()) {
            throw uhd::value_error("the matrix's rows must have the same length");
        }
    }
    return rows;
}

//! Empty for a fading channel.
std::vector<std::vector<core::sample>> matrix_of(const radio& owner, size_t cables)
{
    auto rows = parse_matrix(owner.args.get("matrix", ""));
    if (rows.empty() && owner.args.get("channel", owner.kind.channel) == "cables") {
        rows.assign(cables, std::vector<core::sample>(cables));
        for (size_t cable = 0; cable < cables; ++cable) {
            rows[cable][cable] = 1;
        }
    }
    return rows;
}

channel_settings fading_of(const radio& owner)
{
    channel_settings fading;
    fading.profile = owner.args.get("channel", owner.kind.channel);
    fading.snr_db = INFINITY;
    fading.seed = owner.args.cast("seed", fading.seed);
    if (owner.args.has_key("doppler")) {
        fading.doppler_hz = owner.args.cast("doppler", 0.0);
    }
    return fading;
}

//! A reference that is fast also raises the LO, so the signal seems lower.
channel_settings offsets_of(const stream_setup& setup)
{
    const double ppm = setup.shares_reference ? 0 : setup.owner->kind.reference_ppm;
    channel_settings offsets;
    offsets.clock_ppm = { setup.owner->args.cast("ppm", ppm) };
    offsets.cfo_hz = { setup.owner->args.cast("cfo",
                                              -1e-6 * ppm * setup.tuned.frequency) };
    return offsets;
}

} // namespace

reception::reception(const stream_setup& setup, air& medium)
    : d_setup(setup),
      d_air(medium),
      d_link(
          at_rate(link_parameters::preset(setup.owner->args.get("scenario", "radio-2tx")),
                  setup.tuned.rate)),
      d_length(d_link.samples_per_symbol()),
      d_first_row(setup.owner->args.cast("user", 0) * d_link.rx_antennas()),
      d_offsets(offsets_of(setup)),
      d_own_link(at_rate(one_user_with(setup.channels()), setup.tuned.rate)),
      d_step(1 / (1 + 1e-6 * d_offsets.clock_ppm.front())),
      d_path_gain(amplitude_of(-setup.owner->args.cast("loss", setup.owner->kind.loss))),
      d_set_noise(std::pow(frame_settings{}.dac_gain(d_link), 2) *
                  core::noise_power_at(d_link, 0) /
                  power_of(setup.owner->args.cast("snr", setup.owner->kind.snr))),
      d_seed(setup.seed(0)),
      d_bits(setup.bits()),
      d_analogue(setup),
      d_sent(0, 0),
      d_faded(symbols_at_once * d_length, d_link.channel_shape().rows),
      d_arrived(symbols_at_once * d_length, setup.channels())
{
    d_link.require_user(setup.owner->args.cast("user", 0));
    d_matrix = matrix_of(*setup.owner, d_first_row + setup.channels());
    if (d_matrix.empty()) {
        d_fading.emplace(simulated_channel::make(d_link, fading_of(*setup.owner)));
        d_fading->hold_draw(0);
    }
    d_sent = { symbols_at_once * d_length,
               d_fading ? d_link.tx_antennas() : int(d_matrix.front().size()) };
    // Its tables are made now, while no time counts.
    core::front_end(d_own_link, d_offsets, 0, 0).pass(d_arrived);
}

void reception::start(double time)
{
    d_first = std::llround(time * d_setup.tuned.rate);
    skip_to(0);
}

void reception::skip_to(int64_t sample)
{
    d_next = sample;
    d_made = sample - run_in;
    d_unread = d_first + std::llround(double(d_made) * d_step);
    d_heard.clear();
    d_front_end.emplace(d_own_link, d_offsets, 0, 0);
}

double reception::time_of(int64_t sample) const
{
    return (double(d_first) + double(sample) * d_step) / d_setup.tuned.rate;
}

int64_t reception::sample_at(double time) const
{
    return std::llround((time * d_setup.tuned.rate - double(d_first)) / d_step);
}

bool reception::await(size_t count, double deadline)
{
    for (int64_t missing = 0; (missing = d_next + int64_t(count) - d_made) > 0;) {
        const size_t symbols = std::min(symbols_at_once, (missing - 1) / d_length + 1);
        const double end =
            double(d_unread + int64_t(symbols * d_length)) / d_setup.tuned.rate;
        d_air.sleep_until(std::min(end, deadline));
        if (end > deadline) {
            return false;
        }
        hear(symbols);
    }
    return true;
}

core::const_signal_view reception::take(size_t count)
{
    const core::sample* first =
        d_heard.data() + d_heard.size() - (d_made - d_next) * d_setup.channels();
    d_next += int64_t(count);
    return { first, count, d_setup.channels() };
}

double reception::peak_input_dbm() const { return 10 * std::log10(d_peak); }

void reception::hear(size_t symbols)
{
    const int channels = d_setup.channels();
    const core::signal_view sent = d_sent.view().slice(0, symbols * d_length);
    const core::signal_view arrived = d_arrived.view().slice(0, sent.items());
    const float full_scale =
        d_air.listen(d_setup.tuned, d_unread, sent)
            .value_or(amplitude_of(d_setup.owner->kind.tx.least_gain_dbm));
    propagate(sent, arrived);
    d_unread += int64_t(sent.items());

    const ptrdiff_t kept = std::max<int64_t>(0, d_made - d_next) * channels;
    d_heard.erase(d_heard.begin(), d_heard.end() - kept);
    const core::const_signal_view sampled = d_front_end->pass(arrived);
    d_heard.insert(d_heard.end(), sampled.values().begin(), sampled.values().end());
    const core::signal_view fresh(d_heard.data() + kept, sampled.items(), channels);
    amplify(fresh, full_scale);
    d_analogue.pass(d_first + d_made, fresh);
    d_clipped += convert(fresh, d_bits);
    d_made += int64_t(fresh.items());
}

// All users draw the same fading, and each keeps its own rows. An input beyond the last
// row is not connected.
void reception::propagate(core::const_signal_view sent, core::signal_view arrived)
{
    std::fill(arrived.values().begin(), arrived.values().end(), core::sample{});
    const core::signal_view faded = d_faded.view().slice(0, sent.items());
    if (d_fading) {
        d_fading->pass(d_unread / d_length, sent, faded);
    }
    const int rows = d_fading ? faded.antennas() : int(d_matrix.size());
    const auto add =
        [&](int channel, core::const_signal_view from, int antenna, core::sample gain) {
            for (size_t i = 0; gain != core::sample{} && i < from.items(); ++i) {
                arrived(i, channel) += core::times(gain, from(i, antenna));
            }
        };
    for (int channel = 0; channel < std::min(arrived.antennas(), rows - d_first_row);
         ++channel) {
        const int row = d_first_row + channel;
        if (d_fading) {
            add(channel, faded, row, d_path_gain);
        } else {
            for (int antenna = 0; antenna < sent.antennas(); ++antenna) {
                add(channel, sent, antenna, d_path_gain * d_matrix[row][antenna]);
            }
        }
    }
}

// From √mW to full scale, with all the noise.
void reception::amplify(core::signal_view signal, float sender_full_scale)
{
    const profile& kind = d_setup.owner->kind;
    const double rate = d_setup.tuned.rate;
    const double input_noise = power_of(thermal_noise_dbm + kind.noise_figure_db) * rate +
                               d_set_noise * std::pow(sender_full_scale * d_path_gain, 2);
    d_noise.assign(signal.values().size(), core::sample{});
    core::random_draw(d_seed, core::random_purpose::noise, d_made + run_in)
        .add_gaussian(1, d_noise);
    const core::const_signal_view noise(
        d_noise.data(), signal.items(), signal.antennas());
    for (int channel = 0; channel < signal.antennas(); ++channel) {
        const float gain = amplitude_of(-d_setup.full_scale_dbm(channel));
        const auto noise_gain = float(std::sqrt(input_noise * gain * gain +
                                                power_of(kind.noise_floor_dbfs) * rate));
        float peak = d_peak;
        for (size_t i = 0; i < signal.items(); ++i) {
            core::sample& value = signal(i, channel);
            peak =
                std::max(peak, value.real() * value.real() + value.imag() * value.imag());
            value = gain * value + noise_gain * noise(i, channel);
        }
        d_peak = peak;
    }
}

} // namespace gr::gsfim::simulated_usrp
