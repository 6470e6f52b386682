// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_VERSION_H
#define INCLUDED_GSFIM_VERSION_H


namespace gr::gsfim {

/*!
 * \brief The version of the signal that the transmitter makes.
 *
 * It covers the order of the bits, the tables, the rotation, the interleaver and the
 * grid. In version 1 a frame is OFDM symbols of payload alone, so the number is not sent.
 */
constexpr int frame_version = 1;

//! The version of what the framer wraps around that signal. Each frame's header carries
//! this number, or 2 if it names `cc-3/7`, `cc-4/7` or a low-density parity-check (LDPC)
//! code. Version 2 changes only the header's fields.
constexpr int air_frame_version = 1;

//! The version of the estimator's reports. Each carries it.
constexpr int report_version = 1;

} // namespace gr::gsfim

#endif
