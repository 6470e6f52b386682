// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_PROPERTIES_H
#define INCLUDED_GSFIM_SIMULATED_USRP_PROPERTIES_H

#include "streams.h"
#include <uhd/property_tree.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <string>

namespace gr::gsfim::simulated_usrp {

//! A board's front ends, in the order in which their gains and the record have them.
uhd::usrp::subdev_spec_t front_ends_of(const radio& owner);

//! \p way is `tx` or `rx`.
uhd::fs_path front_end_path(size_t board,
                            const std::string& way,
                            const uhd::usrp::subdev_spec_pair_t& front_end);
uhd::fs_path dsp_path(size_t board, const std::string& way, size_t channel);

//! The settings through which UHD's multi_usrp drives \p owner, which must outlive them.
uhd::property_tree::sptr make_properties(radio& owner);

} // namespace gr::gsfim::simulated_usrp

#endif
