// SPDX-License-Identifier: GPL-3.0-or-later

// Maximum-likelihood (ML) detection. Expectation propagation (EP) gives a first guess,
// and a sphere search checks every guess in `ml`, or only the doubtful ones in `near-ml`.

#include "detection/capacity.h"
#include "detection/ep/tuning.h"
#include "detection/ml/bit_likelihoods.h"
#include "detection/ml/frame_budget.h"
#include "detection/ml/sphere_search.h"
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! `near-ml` searches the subblocks with this verdict or a worse one, if any. The limits
//! of 64 entries and 12 bits are empirical, and trade errors against time.
std::optional<verdict> verdict_to_search(const link_config& config)
{
    const int entries = config.codebook().entries();
    if (entries <= 64) {
        // EP averages over a subblock's entries. Where few interfere with each other it
        // can be sure and wrong, and searching is cheap.
        return config.is_rotated() && config.bits_per_subblock() > 12 ? verdict::doubtful
                                                                      : verdict::sure;
    }
    // A long search pays only where noise cannot explain EP's answer.
    return has_dense_fit(config) ? std::optional(verdict::implausible) : std::nullopt;
}

//! Guesses the first codeword, and knows nothing of its bits.
class blind_guesser : public detection_algorithm
{
public:
    void set_channel(const_signal_view /*channel*/, float /*noise_power*/) override {}

    void detect(const_signal_view /*received*/, const detection_output& output) override
    {
        std::fill(output.bits.begin(), output.bits.end(), 0);
        std::fill(output.llrs.begin(), output.llrs.end(), 0);
    }
};

//! In a tree of a few levels, EP's guess costs more than it saves a search that has the
//! budget to finish.
algorithm_ptr make_guesser(const link_config& config,
                           const detector_settings& settings,
                           const ep_constants& constants,
                           bool is_exact)
{
    const bool is_shallow = config.codebook().entries() <= 4 &&
                            config.rx_antennas() >= config.virtual_antennas();
    if (is_shallow && is_exact && *settings.node_budget >= 1000000) {
        return std::make_unique<blind_guesser>();
    }
    return make_tuned_ep(config, settings, constants);
}

class searching_detector : public detection_algorithm
{
public:
    searching_detector(const link_config& config,
                       const detector_settings& settings,
                       const ep_constants& constants,
                       verdict searched,
                       bool is_exact)
        : d_config(config),
          d_searched(searched),
          d_is_exact(is_exact),
          d_guesser(make_guesser(config, settings, constants, is_exact)),
          d_channels(config),
          d_search(config, *settings.node_budget, is_exact),
          d_budget(config, *settings.node_budget),
          d_likelihoods(config.codebook()),
          d_codeword(config.subblock_size(), config.virtual_antennas())
    {
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        d_guesser->set_channel(channel, noise_power);
        d_channels.assign(channel, noise_power);
        d_factors.resize(d_channels.size());
        d_budget.restart(d_channels.size());
        d_capacities.assign(d_channels.size(), -1);
        d_is_factorised.assign(d_channels.size(), false);
        // Factorising them together lets the CPU pipeline the square roots.
        for (size_t i = 0; d_searched == verdict::sure && i < d_channels.size(); ++i) {
            factorise(i);
        }
    }

    void detect(const_signal_view received, const detection_output& output) override
    {
        d_verdicts.assign(received.items(), verdict::sure);
        d_guesser->detect(received, { output.bits, output.llrs, d_verdicts });
        const size_t bits = book().bits();
        for (size_t i = 0; i < received.items(); ++i) {
            const size_t channel = i % d_channels.size();
            if (channel == 0) {
                d_budget.begin_symbol(!output.llrs.empty());
            }
            if (d_verdicts[i] >= d_searched && d_channels.is_usable(channel) &&
                (output.llrs.empty() || d_is_exact || has_short_list(channel))) {
                search(channel,
                       received.item(i),
                       output.bits.subspan(i * bits, bits),
                       output.llrs.empty() ? output.llrs
                                           : output.llrs.subspan(i * bits, bits));
            }
        }
    }

    uint64_t budget_hits() const override { return d_budget_hits; }
    size_t granule() const override { return d_is_exact ? 1 : frame_budget::run; }

private:
    const codebook& book() const { return d_config.codebook(); }

    //! Far beyond capacity, a great many codewords are plausible. A search cannot list
    //! them all, and EP, which takes their sum for Gaussian, is at its best. With a
    //! margin of 4 bits, a random codebook would have about 16 plausible codewords.
    bool has_short_list(size_t channel)
    {
        if (d_capacities[channel] < 0) {
            d_matrices = d_channels.matrices(channel).cast<sample>();
            d_capacities[channel] = subblock_capacity(
                d_config, d_matrices.data(), d_channels.noise_power(channel));
        }
        return book().bits() < d_capacities[channel] + 4;
    }

    void factorise(size_t channel)
    {
        d_channels.gram(channel, d_factors[channel].factor);
        d_factors[channel].noise_power = d_channels.noise_power(channel);
        d_factors[channel].factorise(book());
        d_is_factorised[channel] = true;
    }

    void
    search(size_t channel, const sample* received, span<uint8_t> bits, span<float> llrs)
    {
        int64_t unlimited = INT64_MAX;
        int64_t& allowance = d_is_exact ? unlimited : d_budget.left_for(channel);
        if (allowance <= 0) {
            ++d_budget_hits;
            return;
        }
        if (!d_is_factorised[channel]) {
            factorise(channel);
        }
        d_channels.scale_received(channel, received, d_y);
        d_channels.correlate(channel, d_y, d_matched);
        book().map(bits, d_codeword);

        bool is_complete = d_search.improve({ d_factors[channel],
                                              d_matched,
                                              d_y.squaredNorm(),
                                              d_codeword.view().values(),
                                              allowance });
        if (!llrs.empty()) {
            // A list that stops at the budget is overconfident. EP's LLRs are better,
            // unless they are about the wrong codeword.
            const bool has_rescued = d_search.has_improved() && d_search.is_plausible();
            if (is_complete || has_rescued) {
                is_complete =
                    list_codewords(d_channels.noise_power(channel)) && is_complete;
            }
            if (is_complete || has_rescued) {
                d_likelihoods.write(llrs);
            }
        }
        d_budget_hits += is_complete ? 0 : 1;
        if (d_search.has_improved()) {
            book().demap(d_codeword, bits);
        }
    }

    bool list_codewords(double noise_power)
    {
        d_likelihoods.clear();
        return d_search.list(
            list_margin * noise_power, [&](span<const sample> codeword, double excess) {
                d_likelihoods.add(codeword,
                                  std::exp(std::min(-excess / noise_power, list_margin)));
            });
    }

    link_config d_config;
    verdict d_searched;
    bool d_is_exact;
    algorithm_ptr d_guesser;
    scaled_channels d_channels;
    std::vector<triangular_channel> d_factors;
    std::vector<bool> d_is_factorised;
    std::vector<double> d_capacities; // negative until needed
    sphere_search d_search;
    frame_budget d_budget;
    bit_likelihoods d_likelihoods;
    uint64_t d_budget_hits = 0;

    std::vector<verdict> d_verdicts;
    signal_buffer d_codeword;
    Eigen::VectorXcf d_matrices; // of one subblock
    Eigen::VectorXcd d_y;
    Eigen::VectorXcd d_matched;
};

} // namespace

algorithm_ptr make_ml(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<searching_detector>(
        config, settings, ep_constants(), verdict::sure, true);
}

algorithm_ptr make_tuned_near_ml(const link_config& config,
                                 const detector_settings& settings,
                                 const ep_constants& constants)
{
    ep_constants strict = constants;
    strict.sure_variance = constants.sure_before_search;
    if (const auto searched = verdict_to_search(config)) {
        return std::make_unique<searching_detector>(
            config, settings, strict, *searched, false);
    }
    return make_tuned_ep(config, settings, strict);
}

algorithm_ptr make_near_ml(const link_config& config, const detector_settings& settings)
{
    return make_tuned_near_ml(config, settings, {});
}

} // namespace gr::gsfim::core
