// SPDX-License-Identifier: GPL-3.0-or-later

// Random valid configurations for RapidCheck. Call these inside a property: what they
// draw is printed, and shrunk, when it fails.

#ifndef INCLUDED_GSFIM_TESTING_GENERATORS_H
#define INCLUDED_GSFIM_TESTING_GENERATORS_H

#include "testing/testing.h"
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! Runs \p property on \p cases seeded cases. GSFIM_PROPERTY_ROUNDS multiplies them.
template <typename Property>
void for_random_cases(int cases, Property property)
{
    const char* rounds = std::getenv("GSFIM_PROPERTY_ROUNDS");
    rc::detail::TestParams parameters;
    parameters.seed = 1;
    parameters.maxSuccess = cases * (rounds != nullptr ? std::atoi(rounds) : 1);
    rc::detail::TestListenerAdapter silent;
    const auto result = rc::detail::checkTestable(
        property, rc::detail::TestMetadata(), parameters, silent);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    CPPUNIT_ASSERT_MESSAGE(message.str(),
                           result.template is<rc::detail::SuccessResult>());
}

inline int any_in(const char* name, int lowest, int highest)
{
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(lowest, highest + 1))
                .as(name);
}

template <typename T>
T any_of(const char* name, std::vector<T> choices)
{
    return *rc::gen::elementOf(std::move(choices)).as(name);
}

inline std::string any_name(const char* name, std::vector<std::string> choices)
{
    return any_of(name, std::move(choices));
}

inline uint64_t any_seed() { return any_in("seed", 0, 1 << 30); }

//! One user with up to \p most subcarriers in a subblock, and as many virtual antennas.
inline link_parameters any_link(int most)
{
    link_sizes sizes{};
    sizes.nf = any_in("Nf", 1, most);
    sizes.naf = any_in("Naf", 1, sizes.nf);
    sizes.ns = any_in("Ns", 1, most);
    sizes.na = any_in("Na", 1, sizes.ns);
    sizes.nrx = any_in("Nrx", sizes.na, sizes.ns + 1);
    sizes.m = any_of<int>("M", { 1, 2, 4, 16, 64, 256 });
    link_parameters link = single_user(sizes, any_in("subblocks", 1, 21));
    link.rotation = any_name("rotation", { "none", "vandermonde", "crm" });
    link.angle_deg = any_in("angle", 0, 90);
    return link;
}

//! Gives \p link several users, and any precoder.
inline link_parameters with_any_precoder(link_parameters link)
{
    link.users = any_in("users", 1, 4);
    link.tx_antennas = (link.users - 1) * link.rx_antennas +
                       std::max(link.virtual_antennas, link.rx_antennas) +
                       any_in("spare antennas", 0, 5);
    link.precoder = any_name("precoder", { "bd", "matched", "regularized", "hybrid" });
    link.power_min = any_in("power_min", 0, 1) != 0;
    return link;
}

//! Discards the case if \p make refuses its settings.
template <typename Make>
auto if_valid(Make make)
{
    try {
        return make();
    } catch (const std::invalid_argument& error) {
        RC_DISCARD(error.what());
    }
}

inline link_config valid(const link_parameters& link)
{
    return if_valid([&] { return link_config(link); });
}

//! Cuts \p count items into runs of any length, and calls `visit(first, length)` for
//! each.
template <typename Visit>
void in_any_pieces(size_t count, Visit visit)
{
    for (size_t first = 0; first < count;) {
        const size_t length = any_in("piece", 1, int(count - first));
        visit(first, length);
        first += length;
    }
}

} // namespace gr::gsfim::core

#endif
