// SPDX-License-Identifier: GPL-3.0-or-later

// The two base graphs of the 5G NR LDPC code, from 3GPP TS 38.212, section 5.3.2.

#ifndef INCLUDED_GSFIM_CODING_LDPC_BASE_GRAPHS_H
#define INCLUDED_GSFIM_CODING_LDPC_BASE_GRAPHS_H

#include <gnuradio/gsfim/core/views.h>
#include <cstdint>

namespace gr::gsfim::core::ldpc {

//! The first rows, which share as many parity columns. Each later row adds a parity
//! column that only it checks.
constexpr int core_rows = 4;

//! The first columns, which are never sent.
constexpr int punctured_columns = 2;

struct base_entry {
    uint8_t row;
    uint8_t column;
    uint16_t shifts[8]; //!< for each set of lifting sizes
};

struct base_graph {
    int rows;
    int data_columns;
    span<const base_entry> entries; //!< by rows, and then by columns
};

//! \p number is 1 or 2.
base_graph base_graph_of(int number);

} // namespace gr::gsfim::core::ldpc

#endif
