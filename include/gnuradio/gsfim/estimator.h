// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ESTIMATOR_H
#define INCLUDED_GSFIM_ESTIMATOR_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Estimates one user's channels and noise power, smoothed over frequency.
 *
 * - Input: the synchronizer's.
 * - Message input `measurement`, optional: the decoder's. The reports then tell link
 *   adaptation of the packets' fate.
 * - Output: the payload's OFDM symbols. A frame with nothing for this user gives one of
 *   zeros, which carries its `frame_info`.
 * - Output tags, on each frame's first item: `frame_info`, with `snr_db`, `user`,
 * `bytes`, `order` and `symbols` added; and the `channel` and `noise_power` that a
 * demapper takes. The noise includes what leaks from other users.
 * - Message output `report`, after each sounding: a PDU of complex floats, in the order
 *   `[data subcarrier][receive antenna][transmit antenna]`, with `version`, `user`,
 *   `frame`, `noise_power` and what link adaptation needs.
 */
class GSFIM_API estimator : virtual public block
{
public:
    using sptr = std::shared_ptr<estimator>;

    //! \throws std::invalid_argument
    static sptr make(const link_config& config, int user = 0);
};

} // namespace gr::gsfim

#endif
