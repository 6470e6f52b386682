// SPDX-License-Identifier: GPL-3.0-or-later

// The list of detectors, with their defaults and limits.

#include "base/checks.h"
#include "detection/algorithm.h"
#include "detection/ep/tuning.h"
#include "detection/iterative/siso_detector.h"
#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

// Limits on time and memory.
constexpr int max_obmmse_index_bits = 18;
constexpr int max_smmp_width = 1 << 16; // L·(Na·Naf)², at which its tree takes 512 MB
constexpr int64_t max_dense_values = int64_t{ 1 } << 23;

void fits_any_link(const link_config& /*config*/, const detector_settings& /*settings*/)
{
}

void require_dense_fit(const link_config& config, const detector_settings& /*settings*/)
{
    if (!has_dense_fit(config)) {
        refuse(
            "this detector takes subblocks of up to {} values (Nf times Ns), and up to "
            "{} matrix entries for an OFDM symbol. Use admm, ep or near-ml, or a smaller "
            "subblock or grid.",
            max_gram_entries,
            max_dense_values);
    }
}

void require_few_supports(const link_config& config, const detector_settings& settings)
{
    if (config.codebook().index_bits() > max_obmmse_index_bits) {
        refuse("OB-MMSE tries every set of active entries, and can enumerate 2^{}; this "
               "link has 2^{}. "
               "Use another detector, such as admm or near-ml, or a smaller subblock.",
               max_obmmse_index_bits,
               config.codebook().index_bits());
    }
    require_dense_fit(config, settings);
}

void require_small_tree(const link_config& config, const detector_settings& settings)
{
    require_dense_fit(config, settings);
    const int active = config.codebook().active_entries();
    const int most = std::max(1, max_smmp_width / (active * active));
    if (std::min(settings.children, config.codebook().entries()) > most) {
        refuse(
            "with {} active entries, sMMP has room for {} children; got {}. Use fewer.",
            active,
            most,
            settings.children);
    }
}

void require_listed_tables(const link_config& config, const detector_settings& settings)
{
    const codebook& book = config.codebook();
    if (std::max(book.subcarriers().size(), book.antennas().size()) >
        pattern_table::max_rows) {
        refuse("{} sums over tables of up to {} patterns, and this link's are larger. "
               "Use another detector, such as ep or iterative.",
               settings.name,
               pattern_table::max_rows);
    }
    require_dense_fit(config, settings);
}

void require_full_rank(const link_config& config, const detector_settings& settings)
{
    if (config.rx_antennas() < config.virtual_antennas()) {
        refuse("zero forcing needs a receive antenna for each of the {} virtual "
               "antennas; got {}. Add receive antennas, or use mmse or ml.",
               config.virtual_antennas(),
               config.rx_antennas());
    }
    require_listed_tables(config, settings);
}

enum detector_trait {
    gives_llrs = 1,
    searches_a_tree = 2, //!< so its time grows without limit as the SNR falls
    runs_ep = 4,         //!< which gives `iterations` its meaning
    is_exact = 8,        //!< its node budget is for each subblock
};

struct registered_detector {
    const char* name;
    algorithm_maker* make;
    void (*require_fit)(const link_config&, const detector_settings&);
    int traits = 0;
    //! For one that has the decoder in its loop. `make` then serves where there is none.
    siso_maker* make_siso = nullptr;

    bool has(detector_trait trait) const { return (traits & trait) != 0; }
};

constexpr int ep_traits = gives_llrs | runs_ep;
constexpr int search_traits = ep_traits | searches_a_tree;

// clang-format off
constexpr registered_detector detectors[] = {
    { "near-ml", make_near_ml, fits_any_link, search_traits },
    { "ml", make_ml, require_dense_fit, search_traits | is_exact },
    { "ep", make_ep, fits_any_link, ep_traits },
    { "admm", make_admm, fits_any_link },
    { "obmmse", make_obmmse, require_few_supports },
    { "smmp", make_smmp, require_small_tree },
    { "zf", make_zf, require_full_rank, gives_llrs },
    { "mmse", make_mmse, require_listed_tables, gives_llrs },
    { "ep-plain", make_plain_ep, require_listed_tables, ep_traits },
    { "admm-plain", make_plain_admm, require_dense_fit },
    { "obmmse-plain", make_plain_obmmse, require_few_supports },
    { "smmp-plain", make_plain_smmp, require_small_tree },
    { "iterative", make_near_ml, fits_any_link, search_traits, make_siso_ep },
    { "iterative-plain", make_near_ml, require_listed_tables, search_traits, make_plain_siso_ep },
};
// clang-format on

constexpr registered_detector users_detector = {
    "custom", make_custom_detector, fits_any_link, gives_llrs
};

const registered_detector& detector_of(const detector_settings& settings)
{
    return settings.custom ? users_detector
                           : choose_row("detector", settings.name, detectors);
}

void fill_defaults(detector_settings& s, const link_config& config)
{
    // The paper gives no parameters for ADMM, so its defaults are empirical.
    const bool is_qam = config.order() > 4;
    const registered_detector& entry = detector_of(s);
    s.iterations =
        s.iterations.value_or(entry.has(runs_ep) ? ep_tuning::default_iterations : 30);
    s.rho = s.rho.value_or(is_qam ? 1 : 2);
    for (auto* penalty : { &s.rho_x, &s.rho_r, &s.rho_z }) {
        *penalty = penalty->value_or(*s.rho);
    }
    s.starts = s.starts.value_or(is_qam ? 5 : 1);
    s.node_budget = s.node_budget.value_or(entry.has(is_exact) ? 10000000 : 1000000);
}

void require_ranges(const detector_settings& s)
{
    require_range("the number of threads", s.threads, 1, 256);
    require_range("the number of iterations", *s.iterations, 1, 10000);
    for (const auto& penalty : { s.rho, s.rho_x, s.rho_r, s.rho_z }) {
        require_range("ADMM's penalty (rho)", *penalty, 1e-3, 1e3);
    }
    require_range("the number of passes", s.passes, 1, 1000);
    require_range("the number of starts", *s.starts, 1, 1000);
    require_range("OB-MMSE's threshold factor", s.threshold, 0, 1e6);
    require_range("sMMP's number of children", s.children, 1, 4096);
    require_range("the node budget", double(*s.node_budget), 1, max_node_budget);
}

} // namespace

bool searches(const detector_settings& settings)
{
    return detector_of(settings).has(searches_a_tree);
}

bool has_dense_fit(const link_config& config)
{
    const int64_t entries = config.codebook().entries();
    const int64_t rows = std::max<int64_t>(
        entries, int64_t{ config.subblock_size() } * config.rx_antennas());
    return entries <= max_gram_entries &&
           config.subblocks_per_symbol() * rows * entries <= max_dense_values;
}

algorithm_ptr make_algorithm(const link_config& config, const detector_settings& settings)
{
    if (settings.threads > 1) {
        return make_threaded(config, settings);
    }
    return (settings.separate ? make_separate : detector_of(settings).make)(config,
                                                                            settings);
}

std::unique_ptr<siso_detector> make_siso_detector(const link_config& config,
                                                  const detector_settings& settings)
{
    return settings.is_iterative() ? detector_of(settings).make_siso(config) : nullptr;
}

} // namespace gr::gsfim::core

namespace gr::gsfim {

std::vector<std::string> detector_settings::names()
{
    return core::names_in(core::detectors);
}

detector_settings detector_settings::of(custom_detector detector)
{
    detector_settings settings{ core::users_detector.name };
    settings.custom = std::make_shared<custom_detector>(std::move(detector));
    return settings;
}

detector_settings detector_settings::resolved(const link_config& config) const
{
    const auto& entry = core::detector_of(*this);
    detector_settings settings = *this;
    settings.name = entry.name;
    core::fill_defaults(settings, config);
    core::require_ranges(settings);
    if (!separate) {
        entry.require_fit(config, settings);
    } else if (config.is_rotated()) {
        core::refuse(
            "the separate receiver looks at one subcarrier at a time, and the {} "
            "rotation spreads each over all of them. Set the rotation to none, or "
            "detect jointly.",
            config.rotation());
    } else if (const auto single = core::single_subcarrier(config)) {
        entry.require_fit(*single, settings);
    }
    return settings;
}

void detector_settings::require_valid() const
{
    detector_settings settings = *this;
    core::fill_defaults(settings, link_config());
    core::require_ranges(settings);
}

void detector_settings::require_soft_output() const
{
    if (!has_soft_output()) {
        core::refuse("{}{} gives hard bits only. For soft bits use near-ml, ep, ml, zf "
                     "or mmse, jointly.",
                     separate ? "the separate " : "",
                     name);
    }
}

bool detector_settings::is_iterative() const
{
    return core::detector_of(*this).make_siso != nullptr && !separate;
}

bool detector_settings::has_soft_output() const
{
    return core::detector_of(*this).has(core::gives_llrs) && !separate;
}

} // namespace gr::gsfim
