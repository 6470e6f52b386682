// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ERROR_COUNTER_H
#define INCLUDED_GSFIM_ERROR_COUNTER_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/sync_block.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Measures the bit error rate (BER), by comparing the received bytes with the sent
 * ones.
 *
 * - Inputs: the sent bytes, and the received ones.
 * - Output, optional: the received bytes. It ends with the sent ones, and so leaves out
 *   the padding of the last frame.
 */
class GSFIM_API error_counter : virtual public sync_block
{
public:
    using sptr = std::shared_ptr<error_counter>;
    static sptr make();

    virtual uint64_t bits() const = 0;
    virtual uint64_t bit_errors() const = 0;

    //! 0 before any bit.
    virtual double ber() const = 0;

    virtual void reset() = 0;
};

} // namespace gr::gsfim

#endif
