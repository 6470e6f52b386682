// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ROTATOR_H
#define INCLUDED_GSFIM_ROTATOR_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Spreads each subblock over its subcarriers with the link's rotation, for signal
 * space diversity.
 *
 * By default that is a complex rotation matrix (CRM). See core::rotation.
 *
 * Input and output are subblocks, as the mapper gives them. The demapper undoes the
 * rotation as part of detection, so there is no block for that.
 */
class GSFIM_API rotator : virtual public block
{
public:
    using sptr = std::shared_ptr<rotator>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
