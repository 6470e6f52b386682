// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "channel/settings_checks.h"
#include "precoding/method.h"
#include "theory/batch_mean.h"
#include "theory/codeword_list.h"
#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The sum takes at most 2^22 pairs of codewords, which is all of them up to 11 bits.
constexpr int pair_bits = 22;
constexpr int sampled_batches = 32;

//! The squared distances of two codewords on each subcarrier, sorted and in steps of
//! #distance_step. Their error probability depends on nothing else.
using distances = std::vector<int>;
//! 256-QAM's least squared distance, 0.024, is then exact to 0.03%.
constexpr double distance_step = 1.0 / (1 << 16);

//! How many wrong bits there are at each set of distances.
using distance_spectrum = std::map<distances, double>;

void add_neighbours(const link_config& config,
                    const Eigen::MatrixXcf& codewords,
                    Eigen::Index sent,
                    distance_spectrum& spectrum)
{
    const Eigen::Index streams = config.virtual_antennas();
    distances key(config.subblock_size());
    for (Eigen::Index other = 0; other < codewords.cols(); ++other) {
        for (size_t f = 0; f < key.size(); ++f) {
            const auto on_subcarrier =
                codewords.middleRows(Eigen::Index(f) * streams, streams);
            key[f] = int(std::lround(
                (on_subcarrier.col(sent) - on_subcarrier.col(other)).squaredNorm() /
                distance_step));
        }
        std::sort(key.begin(), key.end());
        spectrum[key] += count_active(sent ^ other);
    }
}

/*!
 * Craig's formula, averaged over the fading by its moment-generating function:
 * P = 1/π ∫ Π (1 + d²/(4·N0·sin²θ))^−Nrx dθ, over 0 < θ < π/2 and the subcarriers.
 * The integrand is smooth and periodic, so the midpoint rule converges quickly.
 */
double
summed_errors(const distance_spectrum& spectrum, int rx_antennas, double noise_power)
{
    constexpr int nodes = 48;
    using at_nodes = Eigen::Array<double, nodes, 1>;
    const at_nodes angles = (at_nodes::LinSpaced(0, nodes - 1) + 0.5) * M_PI_2 / nodes;
    const at_nodes slopes = distance_step / (4 * noise_power * angles.sin().square());
    double sum = 0;
    for (const auto& [key, wrong_bits] : spectrum) {
        at_nodes one_antenna = at_nodes::Ones();
        for (const int distance : key) {
            one_antenna *= 1 + slopes * distance;
        }
        at_nodes all = one_antenna;
        for (int antenna = 1; antenna < rx_antennas; ++antenna) {
            all *= one_antenna;
        }
        sum += wrong_bits * all.inverse().mean() / 2;
    }
    return sum;
}

void require_independent_rayleigh(const simulated_channel& channel)
{
    const link_config& link = channel.config();
    const channel_settings settings = channel.settings();
    if (!has_trait(link, ignores_own_channel) || link.precoder_leaks() ||
        link.power_control() != "none" || !link.user_powers().empty()) {
        refuse("the union bound is for one user without a precoder, or for block "
               "diagonalization, at equal powers.");
    }
    if (channel.fading().taps() > 0 || settings.k_factor_db || is_correlated(settings) ||
        settings.csi_error_db || !settings.path_loss_db.empty() ||
        settings.doppler_hz > 0) {
        refuse("the union bound is for independent Rayleigh fading: the channel rayleigh "
               "or iid, with no other channel settings.");
    }
}

} // namespace

std::vector<estimate> union_bound(const link_config& config,
                                  const channel_settings& channel,
                                  const std::vector<double>& snrs_db)
{
    const int bits = config.bits_per_subblock();
    if (bits > max_listed_bits) {
        refuse("the union bound lists the codewords, and takes up to {} bits a subblock; "
               "this link has {}. Use a smaller subblock or constellation.",
               max_listed_bits,
               bits);
    }
    const simulated_channel source(config, channel);
    require_independent_rayleigh(source);
    const Eigen::MatrixXcf codewords = list_codewords(config);
    const bool is_sampled = 2 * bits > pair_bits;
    const size_t per_batch = is_sampled
                                 ? (size_t{ 1 } << (pair_bits - bits)) / sampled_batches
                                 : codewords.cols();

    std::vector<batch_mean> means(snrs_db.size());
    std::vector<uint8_t> random(2 * per_batch);
    for (int batch = 0; batch < (is_sampled ? sampled_batches : 1); ++batch) {
        random_draw(channel.seed, random_purpose::bits, batch).fill_bytes(random);
        distance_spectrum spectrum;
        for (size_t i = 0; i < per_batch; ++i) {
            const size_t sent = is_sampled ? random[2 * i] << 8 | random[2 * i + 1] : i;
            add_neighbours(
                config, codewords, Eigen::Index(sent) % codewords.cols(), spectrum);
        }
        for (size_t i = 0; i < snrs_db.size(); ++i) {
            require_range("the SNR in dB", snrs_db[i], -100, 100);
            means[i].add(summed_errors(spectrum,
                                       config.rx_antennas(),
                                       source.noise_power_at(snrs_db[i])) /
                         double(per_batch * bits));
        }
    }
    std::vector<estimate> bounds(means.size());
    std::transform(
        means.begin(), means.end(), bounds.begin(), std::mem_fn(&batch_mean::result));
    return bounds;
}

} // namespace gr::gsfim::core
