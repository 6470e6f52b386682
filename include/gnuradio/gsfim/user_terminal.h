// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_USER_TERMINAL_H
#define INCLUDED_GSFIM_USER_TERMINAL_H

#include <gnuradio/gsfim/frame_decoder.h>
#include <gnuradio/gsfim/synchronizer.h>
#include <gnuradio/hier_block2.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief The over-the-air receiver: the synchronizer, the estimator and the frame
 * decoder.
 *
 * - Input: the synchronizer's.
 * - Message output `report`: the estimator's channel state information (CSI), for the
 *   base station.
 * - Message outputs `packets`, `measurement`, `constellation` and `activity`, and with
 *   \p byte_output the stream of payloads: the frame decoder's.
 */
class GSFIM_API user_terminal : virtual public hier_block2
{
public:
    using sptr = std::shared_ptr<user_terminal>;

    //! \throws std::invalid_argument
    static sptr make(const link_config& config,
                     int user = 0,
                     const decoder_settings& settings = {},
                     bool byte_output = false);

    //! \name The blocks inside, for their counts and controls
    //! @{
    virtual gsfim::synchronizer::sptr synchronizer() const = 0;
    virtual frame_decoder::sptr decoder() const = 0;
    //! @}
};

} // namespace gr::gsfim

#endif
