// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_RECORDER_H
#define INCLUDED_GSFIM_CHANNEL_RECORDER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief Records one user's estimated channel state information (CSI) in a NumPy file.
 *
 * The array is `complex64`, `[snapshot, data subcarrier, receive antenna, transmit
 * antenna]`. The file is valid after every snapshot.
 *
 * - Message input `report`: from an estimator.
 */
class GSFIM_API channel_recorder : virtual public block
{
public:
    using sptr = std::shared_ptr<channel_recorder>;

    //! Keeps the first \p max_snapshots.
    //! \throws std::invalid_argument if \p path cannot be written.
    static sptr
    make(const link_config& config, const std::string& path, int max_snapshots = 1000);

    //! How many are in the file.
    virtual uint64_t snapshots() const = 0;

    //! Why writing failed; empty if it has not.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
