// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/serving_precoder.h"
#include "base/signal_math.h"
#include "framing/rank_one.h"
#include "precoding/method.h"
#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::gsfim::core {
namespace {

link_config link_of(const link_config& config, const std::vector<int>& users)
{
    link_parameters parameters = config.parameters();
    parameters.users = int(users.size());
    parameters.user_powers.clear();
    for (size_t i = 0; i < users.size() && !config.user_powers().empty(); ++i) {
        parameters.user_powers.push_back(config.user_powers()[users[i]]);
    }
    return link_config(parameters);
}

//! Joins each of the more numerous antennas to one of the others, in turn.
matrix_stack round_robin(stack_shape shape)
{
    matrix_stack joined(shape);
    for (int k = 0; k < shape.subcarriers; ++k) {
        for (int i = 0; i < std::max(shape.rows, shape.columns); ++i) {
            joined(k, i % shape.rows, i % shape.columns) = 1;
        }
    }
    return joined;
}

//! Scales one user's weights to the link's stated energy.
void fill_energy(const link_config& config, matrix_stack& weights)
{
    const double energy = config.codebook().entry_power() *
                          energy_of(weights.view().values()) / config.data_subcarriers();
    if (energy > 1e-20) {
        scale_values(weights.view(), float(std::sqrt(config.transmit_energy() / energy)));
    }
}

//! Open-loop weights, for a single user without CSI. They load all transmit antennas
//! alike.
matrix_stack blind_weights(const link_config& config)
{
    const bool folds = config.traits_of_precoder().mixes_antennas ||
                       config.virtual_antennas() > config.tx_antennas();
    matrix_stack weights =
        folds ? precoder_weights(config, round_robin(config.channel_shape()))
              : round_robin(config.weights_shape());
    stagger_delays(config, weights);
    fill_energy(config, weights);
    return weights;
}

//! Receivers' gains differ, so each user's CSI is normalised to a noise power of 1. The
//! SNR counts as at most 80 dB, which keeps a noiseless report finite.
matrix_stack stacked_channel(const report_list& reports, const std::vector<int>& served)
{
    stack_shape shape = reports[served.front()]->channel.shape();
    const int rx = std::exchange(shape.rows, shape.rows * int(served.size()));
    matrix_stack channel(shape);
    for (size_t place = 0; place < served.size(); ++place) {
        const channel_report& report = *reports[served[place]];
        const double noise = std::max({ double(report.noise_power),
                                        1e-8 * average_power(report.channel.view()),
                                        1e-60 });
        const auto scale = float(1 / std::sqrt(noise));
        for (int k = 0; k < shape.subcarriers; ++k) {
            for (int tx = 0; tx < shape.columns; ++tx) {
                for (int r = 0; r < rx; ++r) {
                    channel(k, int(place) * rx + r, tx) =
                        scale * report.channel(k, r, tx);
                }
            }
        }
    }
    return channel;
}

} // namespace

service_weights serving_precoder::operator()(const report_list& reports)
{
    std::vector<int> served;
    for (int user = 0; user < d_config.users(); ++user) {
        if (reports[user]) {
            served.push_back(user);
        }
    }
    service_weights result;
    result.weights = served.empty() && d_config.users() == 1
                         ? blind_weights(d_config)
                         : matrix_stack(d_config.weights_shape());
    if (!served.empty()) {
        serve(reports, served, false, result);
    }
    return result;
}

service_weights serving_precoder::each_alone(const report_list& reports)
{
    service_weights result;
    result.weights = matrix_stack(d_config.weights_shape());
    for (int user = 0; user < d_config.users(); ++user) {
        if (reports[user]) {
            serve(reports, { user }, true, result);
        }
    }
    return result;
}

void serving_precoder::serve(const report_list& reports,
                             const std::vector<int>& served,
                             bool fills_energy,
                             service_weights& result)
{
    const bool is_alone = served.size() == 1;
    precoding own;
    if (auto folded = is_alone && !has_trait(d_config, is_taken_as_is)
                          ? fold_if_rank_one(d_config, *reports[served[0]])
                          : std::nullopt) {
        own.weights = std::move(folded->weights);
        fills_energy = true;
        if (!folded->is_readable) {
            own.deficient_users = { 0 };
            result.users_lacking_rank.push_back(served[0]);
        }
    } else {
        std::unique_ptr<precoder_design>& design = is_alone ? d_single : d_design;
        if (!design || (!is_alone && served != d_served)) {
            design = std::make_unique<precoder_design>(link_of(d_config, served));
            d_served = is_alone ? d_served : served;
        }
        own = (*design)(stacked_channel(reports, served), 1);
    }
    if (fills_energy) {
        fill_energy(d_config, own.weights);
    }
    const size_t values = size_t(d_config.tx_antennas()) * d_config.virtual_antennas();
    for (int k = 0; k < d_config.data_subcarriers(); ++k) {
        for (size_t place = 0; place < served.size(); ++place) {
            std::copy_n(own.weights.matrix(k) + place * values,
                        values,
                        result.weights.matrix(k) + served[place] * values);
        }
    }
    for (const int place : own.deficient_users) {
        result.deficient_users.push_back(served[place]);
    }
}

} // namespace gr::gsfim::core
