// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BINDINGS_BLOCK_CLASSES_H
#define INCLUDED_GSFIM_BINDINGS_BLOCK_CLASSES_H

#include "bindings.h"
#include <gnuradio/hier_block2.h>
#include <gnuradio/sync_block.h>
#include <memory>

namespace gr::gsfim::python {

template <typename T>
using general_class = py::class_<T, block, basic_block, std::shared_ptr<T>>;
template <typename T>
using sync_class = py::class_<T, sync_block, block, basic_block, std::shared_ptr<T>>;
template <typename T>
using hier_class = py::class_<T, hier_block2, std::shared_ptr<T>>;

} // namespace gr::gsfim::python

#endif
