// SPDX-License-Identifier: GPL-3.0-or-later

// The over-the-air blocks' messages and tags, to and from the core's types. Whatever is
// read may come from anywhere.

#ifndef INCLUDED_GSFIM_BLOCKS_MESSAGES_H
#define INCLUDED_GSFIM_BLOCKS_MESSAGES_H

#include "framing/channel_report.h"
#include "reception/frame_info.h"
#include <pmt/pmt.h>

namespace gr::gsfim {

pmt::pmt_t make_dict(std::initializer_list<std::pair<const char*, pmt::pmt_t>> entries,
                     pmt::pmt_t dict = pmt::make_dict());

//! A complex vector, `[subcarrier][row][column]`.
pmt::pmt_t channel_to_pmt(const core::matrix_stack& channel);

pmt::pmt_t report_to_pmt(const core::channel_report& report);
//! \throws std::invalid_argument
core::channel_report report_from_pmt(const link_config& config,
                                     const pmt::pmt_t& message);

pmt::pmt_t info_to_pmt(const link_config& config, const core::frame_info& info);
//! \throws std::invalid_argument
core::frame_info info_from_pmt(const link_config& config, const pmt::pmt_t& dict);

//! Whole seconds and their fraction, as gr-uhd has them.
pmt::pmt_t time_to_pmt(double seconds);
std::optional<long double> time_from_pmt(const pmt::pmt_t& value);

//! The bytes of a PDU or a bare vector; none for anything else.
core::span<const uint8_t> bytes_in(const pmt::pmt_t& message);

} // namespace gr::gsfim

#endif
