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

template <typename T>
void bind_stage(py::module_& m, const char* name, const char* doc)
{
    general_class<T>(m, name, doc).def(py::init(&T::make), "config"_a);
}

constexpr const char* error_doc =
    "Why the block ended the stream early, such as your own detector or precoder that "
    "failed; empty if it has not.";

} // namespace gr::gsfim::python

#endif
