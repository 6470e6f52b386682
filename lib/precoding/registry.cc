// SPDX-License-Identifier: GPL-3.0-or-later
// The list of precoders, with their traits.

#include "base/checks.h"
#include "precoding/antenna_needs.h"
#include "precoding/method.h"
#include <string>
#include <vector>

namespace gr::gsfim::core {
namespace {

method_ptr just_bd(const link_config& /*config*/, const bd_maker& bd) { return bd(); }

struct registered_precoder {
    const char* name;
    method_maker* make;
    method_maker* make_plain;
    antenna_check* count_chains;
    int traits;
};

// clang-format off
constexpr registered_precoder precoders[] = {
    { "bd", just_bd, just_bd, needs_null_spaces, minimises_power | ignores_own_channel },
    { "matched", make_matched, make_plain_matched, needs_distinct_images, mixes_antennas },
    { "regularized", make_regularized, make_plain_regularized, needs_null_spaces, minimises_power | leaks },
    { "hybrid", make_hybrid, make_hybrid, needs_chains, minimises_power | has_analog_stage },
    { "none", make_no_precoder, make_no_precoder, needs_own_antennas, leaks | ignores_own_channel | is_taken_as_is },
};
// clang-format on

constexpr registered_precoder users_precoder = { "custom",
                                                 make_custom_precoder,
                                                 make_custom_precoder,
                                                 needs_nothing,
                                                 leaks | is_taken_as_is };

const registered_precoder& precoder_of(const link_parameters& link)
{
    return link.custom ? users_precoder
                       : choose_row("precoder", link.precoder, precoders);
}

} // namespace

method_ptr fast_method(const link_config& config, null_basis basis)
{
    return precoder_of(config.parameters()).make(config, [&] {
        return make_bd(digital_sizes(config), config.power_min(), basis);
    });
}

bool has_trait(const link_config& config, precoder_trait trait)
{
    return (precoder_of(config.parameters()).traits & trait) != 0;
}

method_ptr plain_method(const link_config& config)
{
    return precoder_of(config.parameters()).make_plain(config, [&] {
        return make_plain_bd(digital_sizes(config), config.power_min());
    });
}

} // namespace gr::gsfim::core

namespace gr::gsfim {

std::vector<std::string> link_parameters::precoder_names()
{
    return core::names_in(core::precoders);
}

link_config::precoder_fit link_config::fit_precoder(link_parameters& parameters,
                                                    const core::codebook& book)
{
    const auto& entry = core::precoder_of(parameters);
    parameters.precoder = entry.name;
    const auto has = [&](core::precoder_trait trait) {
        return (entry.traits & trait) != 0;
    };

    precoder_fit fit;
    // A single user has nobody to leak to, but a custom design may still use the noise
    // power.
    fit.traits = { has(core::leaks) && (parameters.users > 1 || parameters.custom),
                   has(core::minimises_power),
                   has(core::has_analog_stage),
                   has(core::mixes_antennas) };
    fit.chains = entry.count_chains(parameters, book);
    if (parameters.power_min && fit.traits.minimises_power) {
        fit.energy_share = core::precoder_sizes(parameters, fit.chains).heard_share();
    }
    return fit;
}

} // namespace gr::gsfim
