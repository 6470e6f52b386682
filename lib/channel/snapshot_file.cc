// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/snapshot_file.h"
#include "base/checks.h"
#include <boost/endian/conversion.hpp>
#include <fmt/format.h>
#include <cstring>
#include <ios>
#include <iostream>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! NumPy's format 1.0. Its length is fixed, so that it can be written over.
std::string npy_header(uint64_t snapshots, stack_shape shape)
{
    constexpr bool is_little =
        boost::endian::order::native == boost::endian::order::little;
    const std::string fields = fmt::format(
        "{{'descr': '{}c8', 'fortran_order': False, 'shape': ({}, {}, {}, {})}}",
        is_little ? '<' : '>',
        snapshots,
        shape.subcarriers,
        shape.rows,
        shape.columns);
    return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + fmt::format("{:117}\n", fields);
}

} // namespace

snapshot_file::snapshot_file(std::string path, stack_shape shape)
    : d_path(std::move(path)), d_shape(shape), d_file(d_path, std::ios::binary)
{
    write_header(0);
    if (!d_error.empty()) {
        refuse("{}", d_error);
    }
}

void snapshot_file::append(span<const sample> values)
{
    if (d_error.empty()) {
        d_file.seekp(0, std::ios::end);
        d_file.write(reinterpret_cast<const char*>(values.data()),
                     std::streamsize(values.size() * sizeof(sample)));
        write_header(d_snapshots + 1);
    }
}

void snapshot_file::write_header(uint64_t snapshots)
{
    if (d_file.seekp(0) << npy_header(snapshots, d_shape) << std::flush) {
        d_snapshots = snapshots;
    } else {
        d_error = fmt::format(
            "cannot write the channels to {}: {}.", d_path, std::strerror(errno));
    }
}

} // namespace gr::gsfim::core
