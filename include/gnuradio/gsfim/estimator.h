// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ESTIMATOR_H
#define INCLUDED_GSFIM_ESTIMATOR_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Estimates one user's channel state information (CSI) and noise power.
 *
 * Least-squares estimates from the pilots are smoothed over frequency by a Wiener filter.
 *
 * - Input: the synchronizer's.
 * - Message input `measurement`, optional: the decoder's. The reports then tell link
 *   adaptation whether packets arrive intact.
 * - Output: the payload's OFDM symbols. A frame with nothing for this user gives one
 *   symbol of zeros, which carries its `frame_info`.
 * - Output tags, on each frame's first item: `frame_info`, with `snr_db`, `user`,
 *   `bytes`, `order` and `symbols` added; and the `channel` and `noise_power` that a
 *   demapper takes. The noise includes the multi-user interference.
 * - Message output `report`, after each sounding: the CSI feedback, as a protocol data
 *   unit (PDU). It has `version`, `user`, `frame`, `noise_power` and what link adaptation
 *   needs, and complex floats in the order `[data subcarrier][receive antenna][transmit
 *   antenna]`.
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
