// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_MAPPER_H
#define INCLUDED_GSFIM_MAPPER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief The index modulator: maps one user's bytes to subblocks.
 *
 * Some bits choose the active subcarriers and virtual antennas, and the others choose the
 * constellation symbols on them.
 *
 * - Input: bytes, read most significant bit first.
 * - Output: one item per subcarrier, a vector across the Ns virtual antennas. Nf items in
 *   a row are a subblock.
 *
 * When the input ends, the last frame is padded with zero bits. Behind a scheduler, the
 * tag `frame_plan` gives each frame's length and constellation.
 */
class GSFIM_API mapper : virtual public block
{
public:
    using sptr = std::shared_ptr<mapper>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
