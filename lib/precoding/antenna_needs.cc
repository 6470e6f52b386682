// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/antenna_needs.h"
#include "base/checks.h"
#include "precoding/matched_mixing.h"
#include <algorithm>

namespace gr::gsfim::core {
namespace {

void require_antenna_for_each(const link_parameters& p)
{
    if (p.tx_antennas < p.users * p.rx_antennas) {
        refuse("the {} precoder needs at least {} transmit antennas for {} users with "
               "{} antennas; got {}. Add transmit antennas, or serve fewer users.",
               p.precoder,
               p.users * p.rx_antennas,
               p.users,
               p.rx_antennas,
               p.tx_antennas);
    }
}

} // namespace

int needs_null_spaces(const link_parameters& p, const codebook& /*book*/)
{
    const int needed = (p.users - 1) * p.rx_antennas + p.virtual_antennas;
    if (p.tx_antennas < needed) {
        refuse("block diagonalization needs at least {} transmit antennas for {} users "
               "with {} antennas and {} virtual antennas; got {}. Add transmit antennas, "
               "or use fewer users or virtual antennas.",
               needed,
               p.users,
               p.rx_antennas,
               p.virtual_antennas,
               p.tx_antennas);
    }
    return p.tx_antennas;
}

int needs_distinct_images(const link_parameters& p, const codebook& book)
{
    require_antenna_for_each(p);
    require_codewords_apart(book, p.rx_antennas);
    return p.tx_antennas;
}

int needs_chains(const link_parameters& p, const codebook& book)
{
    require_antenna_for_each(p);
    // With fewer than Ns dimensions in its null space, a user's virtual antennas are
    // folded.
    int least = std::max(p.rf_chains, p.users * p.rx_antennas);
    while (!keeps_codewords_apart(book, least - (p.users - 1) * p.rx_antennas)) {
        ++least;
    }
    if (p.rf_chains != 0 && p.rf_chains < least) {
        refuse("the {} precoder needs at least {} RF chains for {} users with {} "
               "antennas and {} virtual antennas; got {}. Add RF chains, or serve fewer "
               "users.",
               p.precoder,
               least,
               p.users,
               p.rx_antennas,
               p.virtual_antennas,
               p.rf_chains);
    }
    if (least > p.tx_antennas) {
        refuse("the {} precoder's {} RF chains need as many transmit antennas; got "
               "{}. Add transmit antennas, or use fewer {}.",
               p.precoder,
               least,
               p.tx_antennas,
               p.rf_chains != 0 ? "RF chains" : "users or virtual antennas");
    }
    return least;
}

int needs_own_antennas(const link_parameters& p, const codebook& /*book*/)
{
    if (p.tx_antennas < p.users * p.virtual_antennas) {
        refuse("without a precoder each virtual antenna is a transmit antenna, so {} "
               "users with {} each need {}; got {}. Add transmit antennas, or use fewer "
               "users or virtual antennas.",
               p.users,
               p.virtual_antennas,
               p.users * p.virtual_antennas,
               p.tx_antennas);
    }
    return p.tx_antennas;
}

int needs_nothing(const link_parameters& p, const codebook& /*book*/)
{
    return p.tx_antennas;
}

} // namespace gr::gsfim::core
