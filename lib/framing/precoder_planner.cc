// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/precoder_planner.h"
#include "base/signal_math.h"
#include "precoding/power.h"
#include <algorithm>
#include <numeric>

namespace gr::gsfim::core {
namespace {

//! Hysteresis: multi-user service resumes with a margin of 2 dB, which is more than the
//! estimate fluctuates.
constexpr double turn_hysteresis = 1.6;

//! The noise at an antenna, over the power that it receives from one unit of transmitted
//! energy.
double noise_share(const channel_report& report)
{
    const double power =
        total_energy(report.channel) / double(report.channel.shape().size());
    return power > 0 ? report.noise_power / power : INFINITY;
}

} // namespace

double
needed_sinr(const link_config& config, const user_block& block, int payload_symbols)
{
    const codebook& book = config.codebook();
    const double coded_bits =
        (book.index_bits() + book.active_entries() * std::log2(block.order)) /
        config.subblock_size();
    const double bits =
        8 * double(block.bytes) / payload_symbols / config.data_subcarriers();
    // Shannon's bound for each spatial stream, and a gap to it. With leakage on ETU,
    // `radio-4tx` loses a tenth of its frames 5 dB above the bound at code rate 1/2, 6 dB
    // at 3/4 and 12 dB uncoded. The gap is 1 to 4 dB more, since serving the users in
    // turn loses no frames.
    const int streams = std::min(config.rx_antennas(), config.virtual_antennas());
    const double gap_db = 1 + 12 * bits / coded_bits;
    return (std::exp2(bits / streams) - 1) * std::pow(10, gap_db / 10);
}

precoder_planner::precoder_planner(const link_config& config, bool predicts)
    : d_config(config), d_last(config.users()), d_precoder(config)
{
    if (predicts) {
        d_predictors.assign(config.users(), channel_predictor(config));
    }
}

precoder_planner::plan precoder_planner::operator()(const std::vector<user_news>& news,
                                                    double time)
{
    if (d_predictors.empty()) {
        for (size_t user = 0; user < news.size(); ++user) {
            const user_news& own = news[user];
            d_last[user] = !own.reports.empty() ? own.reports.back().report
                           : own.was_lost       ? nullptr
                                                : d_last[user];
        }
        return { d_precoder(d_last) };
    }

    plan result;
    std::vector<channel_predictor::forecast> forecasts;
    report_list reports;
    for (size_t user = 0; user < news.size(); ++user) {
        channel_predictor& predictor = d_predictors[user];
        if (news[user].was_lost) {
            predictor.forget();
        }
        for (const sounded_report& sounded : news[user].reports) {
            predictor.add(sounded.time, sounded.report);
        }
        const auto& own = forecasts.emplace_back(predictor.predict(time));
        reports.push_back(own.report);
        if (own.report) {
            // A change by a quarter of the error and the noise raises their sum by a
            // factor of 1.25, or 1 dB.
            const double harmless = (own.error + noise_share(*own.report)) / 4;
            result.good_until = std::min(
                result.good_until, time + predictor.model().time_to_change(harmless));
        }
    }
    result.service = d_precoder(reports);
    d_is_in_turn = must_take_turns(forecasts, news, result.service.weights);
    if (d_is_in_turn) {
        result.service = d_precoder.each_alone(reports);
        result.is_in_turn = true;
    }
    return result;
}

//! Whether to fall back from multi-user MIMO to time division. The prediction error is
//! independent of the weights, so the other users' whole energy leaks through it. Time
//! division removes only that interference: where noise dominates, it would cost the
//! others their air time for a gain of less than 3 dB.
bool precoder_planner::must_take_turns(
    const std::vector<channel_predictor::forecast>& forecasts,
    const std::vector<user_news>& news,
    const matrix_stack& joint_weights) const
{
    const std::vector<double> columns = column_energies(joint_weights);
    const double per_column =
        d_config.codebook().entry_power() / d_config.data_subcarriers();
    const double all = per_column * std::accumulate(columns.begin(), columns.end(), 0.0);
    // Power minimisation sends less, and the user still hears all of it.
    const double array_gain = d_config.stream_energy() / d_config.transmit_energy();
    const double margin = d_is_in_turn ? turn_hysteresis : 1;
    auto first = columns.begin();
    for (size_t user = 0; user < news.size(); ++user) {
        const auto end = first + d_config.virtual_antennas();
        const double own = per_column * std::accumulate(first, end, 0.0);
        first = end;
        if (!forecasts[user].report) {
            continue;
        }
        const double leakage = margin * forecasts[user].error * (all - own);
        const double noise = noise_share(*forecasts[user].report);
        if (leakage > noise &&
            array_gain * own < news[user].needed_sinr * (leakage + noise)) {
            return true;
        }
    }
    return false;
}

} // namespace gr::gsfim::core
