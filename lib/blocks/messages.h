// SPDX-License-Identifier: GPL-3.0-or-later

// The blocks' messages and tags, to and from the core's types. They may come from any
// block, so all that is read is checked.

#ifndef INCLUDED_GSFIM_BLOCKS_MESSAGES_H
#define INCLUDED_GSFIM_BLOCKS_MESSAGES_H

#include "framing/channel_report.h"
#include "reception/frame_info.h"
#include <pmt/pmt.h>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <utility>

namespace gr::gsfim {

pmt::pmt_t make_dict(std::initializer_list<std::pair<const char*, pmt::pmt_t>> entries,
                     pmt::pmt_t dict = pmt::make_dict());

//! Nil for a key that is missing, or if \p dict is not a dictionary.
pmt::pmt_t entry_of(pmt::pmt_t dict, const char* key);
//! \throws std::invalid_argument
double number_of(const pmt::pmt_t& dict, const char* key);
//! Within ±\p limit. \throws std::invalid_argument
int64_t
whole_number_of(const pmt::pmt_t& dict, const char* key, double limit = INT32_MAX);

//! \throws std::invalid_argument, naming the tag or the key \p name.
double number_from_pmt(const pmt::pmt_t& value, const char* name);

//! A complex vector, `[subcarrier][row][column]`.
pmt::pmt_t channel_to_pmt(const core::matrix_stack& channel);
//! Reads such a vector, bare or in a PDU. \throws std::invalid_argument
core::matrix_stack channel_from_pmt(const pmt::pmt_t& message, core::stack_shape shape);
//! The same values, in place. \throws std::invalid_argument
core::span<const core::sample> channel_values_in(const pmt::pmt_t& message,
                                                 core::stack_shape shape);
//! From a PDU's metadata, or 0. \throws std::invalid_argument
float noise_power_in(const pmt::pmt_t& message);

pmt::pmt_t report_to_pmt(const core::channel_report& report);
//! From a report or a measurement. \throws std::invalid_argument
core::packet_fate fate_in(const pmt::pmt_t& facts, const char* frame_key);
//! \throws std::invalid_argument
core::channel_report report_from_pmt(const link_config& config,
                                     const pmt::pmt_t& message);

//! \throws std::invalid_argument unless it is a header of this link.
core::frame_header header_in(const link_config& config, const pmt::pmt_t& dict);

//! A dictionary of all but the header.
pmt::pmt_t measurements_to_pmt(const core::frame_info& info);
pmt::pmt_t info_to_pmt(const link_config& config, const core::frame_info& info);
//! \throws std::invalid_argument
core::frame_info info_from_pmt(const link_config& config, const pmt::pmt_t& dict);

//! Whole seconds and their fraction, as gr-uhd has them.
pmt::pmt_t time_to_pmt(double seconds);
std::optional<long double> time_from_pmt(const pmt::pmt_t& value);

//! Whether a USRP sink's `async_msgs` message has an underflow or a late burst.
bool tells_of_lateness(const pmt::pmt_t& message);

//! The bytes of a PDU or a bare vector; none for anything else.
core::span<const uint8_t> bytes_in(const pmt::pmt_t& message);

} // namespace gr::gsfim

#endif
