// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_OFDM_H
#define INCLUDED_GSFIM_CORE_OFDM_H

#include <gnuradio/gsfim/link_config.h>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

class antenna_fft;

/*!
 * \brief The frequency of each data subcarrier, in subcarrier spacings, ascending.
 *
 * They are centred on DC, which is used only when every bin is.
 */
GSFIM_API std::vector<int> subcarrier_frequencies(const link_config& config);

//! The mean power of a sample of the OFDM signal, summed over the transmit antennas.
GSFIM_API double sample_power(const link_config& config);

/*!
 * \brief An orthogonal frequency-division multiplexing (OFDM) modulator and demodulator
 * with a cyclic prefix, on any number of antennas.
 *
 * The transforms are unitary, so white noise has the same power in both domains.
 */
class GSFIM_API ofdm
{
public:
    //! On the link's data subcarriers.
    explicit ofdm(const link_config& config);

    //! On these subcarriers in place of the link's data subcarriers, and with a \p gain.
    ofdm(const link_config& config, const std::vector<int>& frequencies, float gain = 1);
    ~ofdm();

    size_t subcarriers() const { return d_carriers; }

    //! Turns whole OFDM symbols of data subcarriers into samples.
    void modulate(const_signal_view subcarriers, signal_view samples);

    //! Turns whole OFDM symbols of samples, each from its cyclic prefix on, into
    //! subcarriers.
    void demodulate(const_signal_view samples, signal_view subcarriers);

private:
    link_config d_config;
    size_t d_carriers;
    std::unique_ptr<antenna_fft> d_fft;
};

} // namespace gr::gsfim::core

#endif
