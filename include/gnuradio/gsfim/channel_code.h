// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_CODE_H
#define INCLUDED_GSFIM_CHANNEL_CODE_H

#include <gnuradio/gsfim/api.h>
#include <memory>
#include <string>
#include <vector>

namespace gr::fec {
class generic_encoder;
class generic_decoder;
} // namespace gr::fec

namespace gr::gsfim {
namespace core {
class block_code;
}

/*!
 * \brief A forward error correction (FEC) code: a built-in one, or any from gr-fec.
 *
 * The built-in ones are gr-fec's convolutional code of constraint length 7, as in IEEE
 * 802.11 and at two more rates, and the 5G NR low-density parity-check (LDPC) code of
 * 3GPP TS 38.212. A frame's header names the code, so a user needs to be given only one
 * that is not built in. Any number of blocks may share one object.
 */
class GSFIM_API channel_code
{
public:
    using sptr = std::shared_ptr<channel_code>;

    //! `none`; `cc-` with 1/2, 2/3, 3/4, 3/7 or 4/7; and `ldpc-` with 1/3, 1/2, 2/3, 3/4
    //! or 5/6.
    static std::vector<std::string> names();

    //! One of names(), or `cc` or `ldpc` for the rate 1/2. \throws std::invalid_argument
    static sptr make(const std::string& name);

    /*!
     * \brief A code from gr-fec, in whole codewords of the size that it was made for.
     * \param encoder null at a user
     * \param decoder null at a base station
     * \param llr_scale multiplies the log-likelihood ratios (LLRs) on their way to the
     * decoder
     * \throws std::invalid_argument if the two disagree, or the code is a streaming one.
     */
    static sptr make(std::shared_ptr<fec::generic_encoder> encoder,
                     std::shared_ptr<fec::generic_decoder> decoder,
                     float llr_scale = 1);

    virtual ~channel_code() = default;

    //! One of names(), or `custom`.
    virtual std::string name() const = 0;

    //! What a frame's header carries: 0 for `none`, and 7 for `custom`.
    int number() const;

    //! False for a code from gr-fec that was given no encoder.
    virtual bool can_encode() const { return true; }
    //! False for one that was given no decoder.
    virtual bool can_decode() const { return true; }

    //! A coder for one thread.
    virtual std::unique_ptr<core::block_code> instance() const = 0;
};

} // namespace gr::gsfim

#endif
