// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/signal_math.h"
#include "coding/block_coder.h"
#include "config/order_variants.h"
#include "detection/capacity.h"
#include <gnuradio/gsfim/core/link_quality.h>
#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

namespace gr::gsfim::core {
namespace {

//! This many subblocks sample the band finely enough, and cost a few percent of a frame's
//! decoding.
constexpr int measured_subblocks = 16;

//! The spatial modes of a subcarrier.
int rank_of(const link_config& config)
{
    return std::min(config.rx_antennas(), config.virtual_antennas());
}

//! A mode's SNR over an entry's, on a channel with equal singular values.
double mode_gain(const link_config& config)
{
    return config.stream_energy() / rank_of(config);
}

//! The mutual information of pulse amplitude modulation in real Gaussian noise, in bits.
double pam_information(int levels, double snr)
{
    const double spacing = std::sqrt(12 * snr / (levels * levels - 1));
    constexpr double step = 0.5; // of the trapezoidal rule, in units of the noise's RMS
    double doubt = 0;
    for (int point = -10; point <= 10; ++point) {
        const double noise = point * step;
        for (int sent = 0; sent < levels; ++sent) {
            double likelihoods = 0;
            for (int other = 0; other < levels; ++other) {
                const double distance = (sent - other) * spacing + noise;
                likelihoods += std::exp((noise * noise - distance * distance) / 2);
            }
            doubt += step * std::exp(-noise * noise / 2) / std::sqrt(2 * M_PI) *
                     std::log2(likelihoods) / levels;
        }
    }
    return std::log2(levels) - doubt;
}

//! The bits per subblock that are achievable on a channel with equal singular values: at
//! most its capacity, and at most what the symbols and the index bits would carry on
//! their own.
double achievable_bits(const link_config& link, double snr)
{
    const codebook& book = link.codebook();
    const double symbol =
        link.order() == 2 ? pam_information(2, 2 * snr)
                          : 2 * pam_information(book.symbols().real_axis().levels(), snr);
    // An index bit is like on-off keying, which has half of BPSK's distance.
    const double alone =
        book.active_entries() * symbol + book.index_bits() * pam_information(2, snr / 2);
    return std::min(alone,
                    link.subblock_size() * rank_of(link) *
                        std::log2(1 + mode_gain(link) * snr));
}

double ideal_threshold_db(const link_config& link, double bits)
{
    double low = -30;
    double high = 50;
    while (high - low > 0.02) {
        const double middle = (low + high) / 2;
        (achievable_bits(link, std::pow(10, middle / 10)) < bits ? low : high) = middle;
    }
    return high;
}

void add_schemes(const link_config& link, std::vector<mcs>& table)
{
    const double subblocks =
        double(link.subblocks_per_symbol()) * link.symbols_per_frame();
    for (const std::string& name : channel_code::names()) {
        const channel_code::sptr code = channel_code::make(name);
        const std::optional<coding_gap> gap = gap_of(*code);
        const size_t bytes = block_coder(*code, link.bits_per_symbol(), sequence::payload)
                                 .capacity(link.symbols_per_frame());
        if (gap && bytes > 0) {
            table.push_back({ link.order(),
                              name,
                              code->number(),
                              bytes,
                              ideal_threshold_db(link, 8 * double(bytes) / subblocks) +
                                  gap->at(link.codebook().symbols().bits()) });
        }
    }
}

} // namespace

double
link_quality_db(const link_config& config, const matrix_stack& channel, float noise_power)
{
    channel.require_shape(config.equivalent_channel_shape(), "channel");
    const int size = config.subblock_size();
    const int subblocks = config.subblocks_per_symbol();
    const int count = std::min(subblocks, measured_subblocks);
    const size_t rows = channel.rows();
    const size_t values = rows * channel.columns();

    std::vector<sample> matrices(size * values);
    double capacity = 0;
    double matched = 0;
    for (int i = 0; i < count; ++i) {
        for (int f = 0; f < size; ++f) {
            std::copy_n(channel.matrix(i * subblocks / count + f * subblocks),
                        values,
                        &matrices[f * values]);
        }
        capacity += subblock_capacity(config, matrices.data(), noise_power) / count;
        for (int antenna = 0; antenna < channel.columns(); ++antenna) {
            double energy = 0;
            for (int f = 0; f < size; ++f) {
                energy +=
                    energy_of({ &matrices[f * values + antenna * rows], rows }) / size;
            }
            matched += std::log2(1 + std::min(1e10, energy / noise_power)) /
                       (count * channel.columns());
        }
    }

    const auto decibels = [](double snr) {
        return snr > 1e-10 ? 10 * std::log10(snr) : -100;
    };
    const double flat =
        (std::exp2(capacity / (size * rank_of(config))) - 1) / mode_gain(config);
    return (2 * decibels(flat) + decibels(std::exp2(matched) - 1)) / 3;
}

std::vector<mcs> mcs_table(const link_config& config)
{
    order_variants links(config);
    std::vector<mcs> table;
    for (const int order : { 2, 4, 16, 64, 256 }) {
        try {
            add_schemes(links(order), table);
        } catch (const std::invalid_argument&) {
            continue; // the precoder cannot keep this order's codewords apart
        }
    }
    if (table.empty()) {
        refuse("link adaptation needs a frame that holds a codeword. Use more symbols "
               "per frame.");
    }
    std::sort(table.begin(), table.end(), [](const mcs& a, const mcs& b) {
        return a.threshold_db < b.threshold_db;
    });
    return table;
}

} // namespace gr::gsfim::core
