// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <gnuradio/gsfim/core/constellation.h>
#include <cmath>

namespace gr::gsfim::core {


constellation::constellation(int order)
{
    if (order == 1) {
        d_real.lowest = 1;
    } else if (order == 2) {
        d_real = { 1, -1, 2 };
    } else if (order == 4 || order == 16 || order == 64 || order == 256) {
        const double step = std::sqrt(6.0 / (order - 1));
        const double lowest = -step * (std::sqrt(order) - 1) / 2;
        d_real = d_imag = { std::ilogb(order) / 2, float(lowest), float(step) };
    } else {
        refuse("there is no constellation of order {}. Choose 2 (BPSK), 4 (QPSK), 16, 64 "
               "or 256 (QAM), or 1 for index bits only.",
               order);
    }
    d_points.resize(order);
    for (int re = 0; re < d_real.levels(); ++re) {
        for (int im = 0; im < d_imag.levels(); ++im) {
            d_points[label(re, im)] = { d_real.value(re), d_imag.value(im) };
        }
    }
}


} // namespace gr::gsfim::core
