// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_CONSTELLATION_H
#define INCLUDED_GSFIM_CORE_CONSTELLATION_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/views.h>
#include <algorithm>
#include <complex>
#include <vector>

namespace gr::gsfim::core {

//! The equally spaced levels along the real or the imaginary axis.
struct constellation_axis {
    int bits = 0;
    float lowest = 0; //!< level 0
    float step = 1;

    int levels() const { return 1 << bits; }
    float value(int level) const { return lowest + step * float(level); }
    //! A level's Gray code.
    static int label(int level) { return level ^ (level >> 1); }

    //! The nearest level. NaN gives a level too.
    int nearest(float x) const
    {
        if (bits == 1) {
            return x > 0 ? 1 : 0;
        }
        return int(
            std::min(std::max(0.0F, (x - lowest) / step + 0.5F), float(levels() - 1)));
    }
};

/*!
 * \brief Binary phase-shift keying (BPSK) or square, Gray-coded quadrature amplitude
 * modulation (QAM), with unit mean energy.
 *
 * Order 1 is the single point 1, for links that send index bits only.
 *
 * The upper half of a label chooses the real part and the lower half the imaginary part.
 * Each half is the Gray code of a level, and level 0 is the most negative.
 */
class GSFIM_API constellation
{
public:
    //! \throws std::invalid_argument unless \p order is 1, 2, 4, 16, 64 or 256.
    explicit constellation(int order);

    int order() const { return int(d_points.size()); }
    int bits() const { return d_real.bits + d_imag.bits; }
    const constellation_axis& real_axis() const { return d_real; }
    const constellation_axis& imag_axis() const { return d_imag; }

    sample point(int label) const { return d_points[label]; }
    //! The energy of a corner point.
    float peak_energy() const { return std::norm(d_points.front()); }

    //! The label of the point at these levels.
    int label(int real_level, int imag_level) const
    {
        return constellation_axis::label(real_level) << d_imag.bits |
               constellation_axis::label(imag_level);
    }

    //! The label of the nearest point. NaN gives a valid label too.
    int nearest(sample value) const
    {
        return label(d_real.nearest(value.real()), d_imag.nearest(value.imag()));
    }

    //! The hard decision: the nearest point.
    sample slice(sample value) const
    {
        return { d_real.value(d_real.nearest(value.real())),
                 d_imag.value(d_imag.nearest(value.imag())) };
    }

private:
    constellation_axis d_real;
    constellation_axis d_imag;
    std::vector<sample> d_points;
};

} // namespace gr::gsfim::core

#endif
