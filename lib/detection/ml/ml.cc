// SPDX-License-Identifier: GPL-3.0-or-later

// `ml` and `near-ml`: EP guesses, and a sphere search checks every guess, or the
// doubtful.

#include "detection/ml/sphere_search.h"
#include <gnuradio/gsfim/core/detector.h>

namespace gr::gsfim::core {
namespace {

//! A search for LLRs lists the codewords down to e^-margin of the best one's likelihood.
constexpr double list_margin = 10;

//! Past this many entries a search gets nowhere within a budget that `near-ml` can
//! afford.
constexpr int max_searched_entries = 64;

//! EP averages over a subblock's entries. Where few interfere with each other, it can be
//! sure and wrong, and searching is cheap.
bool misleads_ep(const link_config& config)
{
    return config.bits_per_subblock() <= 12 || config.rotation() == "none" ||
           config.subblock_size() == 1;
}

//! Sums the likelihoods of codewords, relative to the best one's, for each value of each
//! bit.
class bit_likelihoods
{
public:
    explicit bit_likelihoods(const codebook& book)
        : d_book(book), d_bits(book.bits()), d_ones(book.bits())
    {
    }

    void clear()
    {
        d_total = 0;
        std::fill(d_ones.begin(), d_ones.end(), 0);
    }

    void add(span<const sample> codeword, double likelihood)
    {
        d_book.demap({ codeword.data(),
                       size_t(d_book.subcarriers().positions()),
                       d_book.antennas().positions() },
                     d_bits);
        d_total += likelihood;
        for (size_t i = 0; i < d_ones.size(); ++i) {
            d_ones[i] += d_bits[i] * likelihood;
        }
    }

    void write(span<float> llrs) const
    {
        const double unlisted = std::exp(-list_margin);
        for (size_t i = 0; i < d_ones.size(); ++i) {
            const double llr =
                std::log((d_ones[i] + unlisted) / (d_total - d_ones[i] + unlisted));
            llrs[i] = std::clamp(float(llr), -detector::max_llr, detector::max_llr);
        }
    }

private:
    codebook d_book;
    std::vector<uint8_t> d_bits;
    std::vector<double> d_ones;
    double d_total = 0;
};

class searching_detector : public detection_algorithm
{
public:
    searching_detector(const link_config& config,
                       const detector_settings& settings,
                       bool is_exact)
        : d_book(config.codebook()),
          d_checks_all(is_exact || misleads_ep(config)),
          d_ep(make_ep(config, settings)),
          d_channels(config),
          d_search(config, *settings.node_budget, is_exact),
          d_likelihoods(d_book),
          d_codeword(config.subblock_size(), config.virtual_antennas())
    {
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        d_ep->set_channel(channel, noise_power);
        d_channels.assign(channel, noise_power);
        d_factors.resize(d_channels.size());
        d_is_factorised.assign(d_channels.size(), false);
        // Side by side, their square roots overlap.
        for (size_t i = 0; d_checks_all && i < d_channels.size(); ++i) {
            factorise(i);
        }
    }

    void detect(const_signal_view received, const detection_output& output) override
    {
        d_doubts.assign(received.items(), d_checks_all ? 1 : 0);
        d_ep->detect(received, { output.bits, output.llrs, d_doubts });
        const size_t bits = d_book.bits();
        for (size_t i = 0; i < received.items(); ++i) {
            if (d_doubts[i] != 0 && d_channels.is_usable(i % d_channels.size())) {
                search(i % d_channels.size(),
                       received.item(i),
                       output.bits.subspan(i * bits, bits),
                       output.llrs.empty() ? output.llrs
                                           : output.llrs.subspan(i * bits, bits));
            }
        }
    }

    uint64_t budget_hits() const override { return d_budget_hits; }

private:
    void factorise(size_t channel)
    {
        d_channels.gram(channel, d_factors[channel].factor);
        d_factors[channel].noise_power = d_channels.noise_power(channel);
        d_factors[channel].factorise(d_book);
        d_is_factorised[channel] = true;
    }

    //! A search that stops at the budget leaves EP's LLRs, as its own list is lopsided.
    void
    search(size_t channel, const sample* received, span<uint8_t> bits, span<float> llrs)
    {
        const double noise_power = d_channels.noise_power(channel);
        if (!d_is_factorised[channel]) {
            factorise(channel);
        }
        d_channels.scale_received(channel, received, d_y);
        d_channels.correlate(channel, d_y, d_matched);
        d_book.map(bits, d_codeword);

        bool is_complete = d_search.improve({ d_factors[channel],
                                              d_matched,
                                              d_y.squaredNorm(),
                                              d_codeword.view().values() });
        if (is_complete && !llrs.empty()) {
            d_likelihoods.clear();
            is_complete = d_search.list(
                list_margin * noise_power,
                [&](span<const sample> codeword, double excess) {
                    d_likelihoods.add(
                        codeword, std::exp(std::min(-excess / noise_power, list_margin)));
                });
            if (is_complete) {
                d_likelihoods.write(llrs);
            }
        }
        d_budget_hits += is_complete ? 0 : 1;
        if (d_search.has_improved()) {
            d_book.demap(d_codeword, bits);
        }
    }

    codebook d_book;
    bool d_checks_all;
    algorithm_ptr d_ep;
    scaled_channels d_channels;
    std::vector<triangular_channel> d_factors;
    std::vector<bool> d_is_factorised;
    sphere_search d_search;
    bit_likelihoods d_likelihoods;
    uint64_t d_budget_hits = 0;

    std::vector<uint8_t> d_doubts;
    signal_buffer d_codeword;
    Eigen::VectorXcd d_y;
    Eigen::VectorXcd d_matched;
};

} // namespace

algorithm_ptr make_ml(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<searching_detector>(config, settings, true);
}

algorithm_ptr make_near_ml(const link_config& config, const detector_settings& settings)
{
    if (config.codebook().entries() > max_searched_entries) {
        return make_ep(config, settings);
    }
    return std::make_unique<searching_detector>(config, settings, false);
}

} // namespace gr::gsfim::core
