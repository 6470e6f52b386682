// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_SNAPSHOT_FILE_H
#define INCLUDED_GSFIM_CHANNEL_SNAPSHOT_FILE_H

#include <gnuradio/gsfim/core/matrix_stack.h>
#include <cstdint>
#include <fstream>
#include <string>

namespace gr::gsfim::core {

//! Writes channels to a `.npy` file, which is complete after each one.
class snapshot_file
{
public:
    //! \throws std::invalid_argument if the file cannot be written.
    snapshot_file(std::string path, stack_shape shape);

    //! \p values are `[subcarrier][row][column]`. After a failure, it writes no more.
    void append(span<const sample> values);

    uint64_t snapshots() const { return d_snapshots; }

    //! Why writing has failed; empty while it has not.
    const std::string& error() const { return d_error; }

private:
    void write_header(uint64_t snapshots);

    std::string d_path;
    stack_shape d_shape;
    std::ofstream d_file;
    uint64_t d_snapshots = 0;
    std::string d_error;
};

} // namespace gr::gsfim::core

#endif
