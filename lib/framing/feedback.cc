// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/feedback.h"
#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <memory>

namespace gr::gsfim::core {
namespace {

constexpr double never = -std::numeric_limits<double>::infinity();
constexpr size_t max_fresh_soundings = size_t{ 1 } << 16;

} // namespace

feedback::feedback(const link_config& config, double max_age, bool predicts)
    : d_shape(report_shape(config)),
      d_max_age(max_age),
      d_depth(predicts ? channel_predictor::depth(config) : 1),
      d_news(config.users()),
      d_sounded_at(config.users(), never),
      d_is_answering(config.users(), true),
      d_designer(config, predicts),
      d_in_use{ d_designer(d_news, 0), d_sounded_at }
{
}

void feedback::note_sounding(uint32_t frame, double time)
{
    d_soundings.emplace_back(frame, time);
}

feedback::verdict feedback::accept(channel_report report)
{
    if (report.user < 0 || report.user >= int(d_news.size())) {
        return verdict::unknown_user;
    }
    if (!(report.channel.shape() == d_shape) || !report.channel.is_finite() ||
        !std::isfinite(report.noise_power) || report.noise_power < 0) {
        return verdict::malformed;
    }
    const auto sounding =
        std::find_if(d_soundings.rbegin(), d_soundings.rend(), [&](const auto& known) {
            return known.first == report.frame;
        });
    const int user = report.user;
    if (sounding == d_soundings.rend() || sounding->second <= d_sounded_at[user]) {
        return verdict::stale;
    }
    d_sounded_at[user] = sounding->second;
    d_is_answering[user] = true;
    auto& waiting = d_news[user].reports;
    if (waiting.size() == d_depth) {
        waiting.erase(waiting.begin());
    }
    waiting.push_back(
        { sounding->second, std::make_shared<const channel_report>(std::move(report)) });
    d_has_news = true;
    return verdict::accepted;
}

void feedback::advance(double time, bool may_wait)
{
    d_now = time;
    forget_stale();
    if (d_next.valid() && (may_wait || d_next.wait_for(std::chrono::seconds(0)) ==
                                           std::future_status::ready)) {
        d_in_use = d_next.get();
        ++d_designs;
    }
}

void feedback::prepare(double time)
{
    if (d_next.valid() || !(d_has_news || time > d_in_use.plan.good_until)) {
        return;
    }
    d_next =
        std::async(std::launch::async, [this, time, news = d_news, times = d_sounded_at] {
            return design{ d_designer(news, time), times };
        });
    d_has_news = false;
    for (precoder_planner::user_news& own : d_news) {
        own.was_lost = false;
        own.reports.clear();
    }
}

bool feedback::is_overdue(size_t user, double time) const
{
    const auto last =
        std::find_if(d_soundings.rbegin(), d_soundings.rend(), [=](const auto& sounding) {
            return sounding.second <= time;
        });
    return d_is_answering[user] && last != d_soundings.rend() &&
           d_sounded_at[user] < last->second;
}

bool feedback::awaits_report(double time) const
{
    for (size_t user = 0; user < d_news.size(); ++user) {
        if (is_overdue(user, time)) {
            return true;
        }
    }
    return false;
}

void feedback::stop_awaiting(double time)
{
    for (size_t user = 0; user < d_news.size(); ++user) {
        d_is_answering[user] = d_is_answering[user] && !is_overdue(user, time);
    }
}

void feedback::forget_stale()
{
    while (!d_soundings.empty() && (d_now - d_soundings.front().second > d_max_age ||
                                    d_soundings.size() > max_fresh_soundings)) {
        d_soundings.pop_front();
    }
    for (size_t user = 0; user < d_news.size(); ++user) {
        if (d_sounded_at[user] != never && d_now - d_sounded_at[user] > d_max_age) {
            d_news[user].was_lost = true;
            d_news[user].reports.clear();
            d_sounded_at[user] = never;
            d_has_news = true;
        }
    }
}

} // namespace gr::gsfim::core
