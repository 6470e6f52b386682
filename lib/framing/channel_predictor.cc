// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/channel_predictor.h"
#include "base/signal_math.h"
#include "framing/orthogonal_pilots.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <utility>

namespace gr::gsfim::core {
namespace {

constexpr size_t max_history_values = size_t{ 1 } << 24; // of all users: 128 MiB

//! With only two reports, estimation noise cannot be told from Doppler.
constexpr size_t least_reports = 3;

//! With a normalised mean squared error above this, a prediction rests on the model's
//! tails rather than on the data, and the last report is used instead.
constexpr double hopeless_error = 0.5;

//! A prediction error of this many times the expected power (12 dB) means that the
//! channel has jumped, and the history restarts. The value is empirical.
constexpr double surprise = 16;

//! An estimate has errors that its noise does not show, such as the smoothing's bias.
//! This empirical floor of −35 dB allows for them.
constexpr double hidden_noise = 3e-4;

//! In double precision, since a report may have any finite values.
double wide_energy(const matrix_stack& channel)
{
    double sum = 0;
    for (const float part : floats_of(channel.view())) {
        sum += double(part) * part;
    }
    return sum;
}

void scale_widely(matrix_stack& channel, double factor)
{
    for (float& part : floats_of(channel.view())) {
        part = float(part * factor);
    }
}

double real_overlap(const matrix_stack& a, const matrix_stack& b)
{
    // In short runs, so that the rounding does not grow with the link.
    constexpr size_t run = 512;
    const span<const sample> first = a.view().values();
    double sum = 0;
    for (size_t i = 0; i < first.size(); i += run) {
        const size_t count = std::min(run, first.size() - i);
        sum += inner_product(first.subspan(i, count), b.view().values().subspan(i, count))
                   .real();
    }
    return sum;
}

} // namespace

channel_predictor::channel_predictor(const link_config& config)
    : d_frequencies(subcarrier_frequencies(config)),
      d_depth(depth(config)),
      d_noise_gain(orthogonal_pilots::for_sounding(config).noise_gain())
{
}

int channel_predictor::depth(const link_config& config)
{
    return int(std::clamp<size_t>(max_history_values / config.channel_shape().size(),
                                  1,
                                  doppler_model::max_reports));
}

void channel_predictor::forget()
{
    clear_history();
    d_last = nullptr;
}

void channel_predictor::clear_history()
{
    d_history.clear();
    d_known = {};
    d_model = {};
    d_fits = 0;
}

void channel_predictor::add(double time, report_ptr report)
{
    d_last = std::move(report);
    const double energy = wide_energy(d_last->channel);
    // Far beyond these gains, single precision would overflow.
    const double stored = energy / (d_scale * d_scale);
    if (d_history.empty() || stored < 1e-15 || stored > 1e15) {
        clear_history();
        if (energy == 0) {
            return;
        }
        d_scale = std::sqrt(energy);
    }
    matrix_stack channel = d_last->channel;
    scale_widely(channel, 1 / d_scale);
    const double noise =
        d_noise_gain * d_last->noise_power * double(channel.shape().size()) / energy;
    d_ramp = {};
    if (!d_history.empty()) {
        d_ramp = phase_ramp::between(d_history.back(), channel, d_frequencies);
        d_ramp.inverse().apply(d_frequencies, channel);
        if (!join_history(time, noise, channel)) {
            clear_history();
        }
    }
    keep(time, std::move(channel));
    d_known.most_noise = noise + hidden_noise;
    if (d_history.size() > 1) {
        // Once the history is full, only every fourth fit searches all Doppler shifts.
        d_model.fit(d_known, int(d_history.size()) < d_depth || ++d_fits % 4 == 0);
    }
}

bool channel_predictor::join_history(double time, double noise, matrix_stack& channel)
{
    const doppler_model::filter filter = d_model.filter_for(d_known.times, time);
    const matrix_stack expected = combine(filter.weights);
    const double own = real_overlap(channel, channel);
    const double foreseen = real_overlap(expected, expected);
    const double overlap = real_overlap(expected, channel);
    const double missed = foreseen > 0 ? 1 - overlap * overlap / (own * foreseen) : 1;

    // Removes a step in the receiver's gain. Fading changes the power too, and scaling
    // that away costs 3 dB of prediction accuracy. But fading spreads its prediction
    // error over many dimensions, of which the gain is only one. So a gain error that
    // rivals all the others together is taken to be the receiver's.
    const double due = foreseen + (filter.error + d_model.noise()) * mean_energy();
    const double gain = std::sqrt(own / due);
    if (std::pow(std::log(gain), 2) > missed / 2) {
        scale_widely(channel, 1 / gain);
        d_scale *= gain;
    }
    return d_history.size() < least_reports ||
           missed < surprise * (filter.error + noise + hidden_noise);
}

void channel_predictor::keep(double time, matrix_stack channel)
{
    if (int(d_history.size()) == d_depth) {
        d_history.pop_front();
        d_known.times.erase(d_known.times.begin());
    }
    const auto older = int(d_history.size());
    d_history.push_back(std::move(channel));
    d_known.times.push_back(time);
    doppler_model::matrix gram(older + 1, older + 1);
    gram.topLeftCorner(older, older) = d_known.gram.bottomRightCorner(older, older);
    for (int i = 0; i <= older; ++i) {
        gram(i, older) = gram(older, i) = real_overlap(d_history[i], d_history.back());
    }
    d_known.gram = gram;
}

double channel_predictor::mean_energy() const
{
    return d_known.gram.trace() / double(d_history.size()) / (1 + d_model.noise());
}

matrix_stack channel_predictor::combine(const doppler_model::vector& weights) const
{
    matrix_stack sum(d_history.back().shape());
    const span<float> parts = floats_of(sum.view());
    const auto size = Eigen::Index(parts.size());
    for (int i = 0; i < weights.size(); ++i) {
        Eigen::VectorXf::Map(parts.data(), size) +=
            float(weights[i]) *
            Eigen::VectorXf::Map(floats_of(d_history[i].view()).data(), size);
    }
    return sum;
}

channel_predictor::forecast channel_predictor::predict(double time) const
{
    if (d_history.empty()) {
        return { d_last };
    }
    const doppler_model::filter filter = d_model.filter_for(d_known.times, time);
    if (d_history.size() < least_reports || filter.error > hopeless_error) {
        const double kept = d_model.correlation(time - d_known.times.back());
        return { d_last, 1 - kept * kept / (1 + d_model.noise()) };
    }
    // The Wiener filter shrinks its output, so that is scaled back to the channel's
    // power.
    channel_report report{ d_last->user,
                           d_last->frame,
                           combine(filter.weights / std::sqrt(1 - filter.error)),
                           float(std::min<double>(d_last->noise_power / d_scale / d_scale,
                                                  std::numeric_limits<float>::max())) };
    d_ramp.apply(d_frequencies, report.channel);
    return { std::make_shared<const channel_report>(std::move(report)), filter.error };
}

} // namespace gr::gsfim::core
