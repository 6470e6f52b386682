// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BINDINGS_AIR_H
#define INCLUDED_GSFIM_BINDINGS_AIR_H

#include "bindings.h"
#include <gnuradio/gsfim/channel_code.h>

namespace gr::gsfim::python {

void bind_air_settings(py::module_& m);
void bind_air_blocks(py::module_& m);

//! From a name, or from a channel_code.
channel_code::sptr code_from(const py::handle& given);

} // namespace gr::gsfim::python

#endif
