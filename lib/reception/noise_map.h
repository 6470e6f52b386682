// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_NOISE_MAP_H
#define INCLUDED_GSFIM_RECEPTION_NOISE_MAP_H

#include <gnuradio/gsfim/link_config.h>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The noise power on each antenna and data subcarrier, and the weights that whiten
 * it.
 *
 * Each antenna has a floor, with interference above it where that stands out. Differences
 * that are not statistically significant are ignored, so white noise leaves a signal
 * exactly as it is.
 */
class noise_map
{
public:
    explicit noise_map(const link_config& config);

    /*!
     * \param noise one OFDM symbol of it
     * \param gain its power over that of the noise to be whitened
     * \param signal one received OFDM symbol. The noise is taken to be at least 1e-5
     * (−50 dB) of its weakest antenna's power.
     * \param known empty, or another map's interference()
     */
    void measure(const_signal_view noise,
                 float gain,
                 const_signal_view signal,
                 span<const float> known = {});

    //! The power above the floor, `[subcarrier][antenna]`. Empty if there is none.
    const std::vector<float>& interference() const { return d_interference; }

    //! What whiten() leaves everywhere: the mean of the antennas' floors.
    float power() const { return d_power; }
    bool is_white() const { return d_weights.empty(); }

    //! Takes whole OFDM symbols, or column-major matrices with a row for each antenna.
    void whiten(signal_view values) const { scale(values, false); }
    void restore(signal_view values) const { scale(values, true); }

private:
    float find_floor(int antenna, float least);
    bool find_excess(float floor);
    void find_weights(float least);
    void scale(signal_view values, bool is_inverse) const;

    size_t d_subcarriers;
    int d_antennas;
    std::vector<float> d_powers; // of one antenna
    std::vector<float> d_excess; // of the same
    std::vector<float> d_floors;
    std::vector<float> d_interference;
    std::vector<float> d_weights;
    float d_power = 0;
};

} // namespace gr::gsfim::core

#endif
