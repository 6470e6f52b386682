// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_OFDM_H
#define INCLUDED_GSFIM_CORE_OFDM_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

class antenna_fft;

/*!
 * \brief The frequency of each data subcarrier, in subcarrier spacings, ascending.
 *
 * They are centred on DC, which is used only when every bin is.
 */
GSFIM_API std::vector<int> subcarrier_frequencies(const link_config& config);

/*!
 * \brief OFDM with a cyclic prefix, on any number of antennas.
 *
 * The transforms are unitary, so white noise has the same power in both domains.
 */
class GSFIM_API ofdm
{
public:
    explicit ofdm(const link_config& config);
    ~ofdm();

    //! Turns whole OFDM symbols of data subcarriers into samples.
    void modulate(const_signal_view subcarriers, signal_view samples);

    //! Turns whole OFDM symbols of samples, each from its prefix on, into subcarriers.
    void demodulate(const_signal_view samples, signal_view subcarriers);

private:
    link_config d_config;
    std::unique_ptr<antenna_fft> d_fft;
};

} // namespace gr::gsfim::core

#endif
