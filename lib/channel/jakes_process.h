// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_JAKES_PROCESS_H
#define INCLUDED_GSFIM_CHANNEL_JAKES_PROCESS_H

#include <gnuradio/gsfim/core/fading.h>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>

namespace gr::gsfim::core {

/*!
 * \brief Rayleigh fading with the Jakes Doppler spectrum: independent complex Gaussian
 * processes of unit power, whose autocorrelation is the Bessel function J0.
 *
 * Each is a sum of sinusoids with Gaussian weights. Fixed weights would never show the
 * whole distribution, so they cross-fade to new ones every 16 Doppler periods. Any
 * instant can be drawn at any time, from any thread.
 */
class jakes_process
{
public:
    jakes_process(size_t processes, uint64_t seed);

    //! \throws std::invalid_argument if there are too many processes to draw.
    void require_size() const;

    void draw(fading_instant when, span<sample> values) const;

private:
    std::shared_ptr<const matrix_stack> weights(uint64_t draw, uint64_t stretch) const;

    struct cached_weights {
        uint64_t draw;
        uint64_t stretch;
        std::shared_ptr<const matrix_stack> weights;
    };

    int d_processes;
    uint64_t d_seed;
    mutable std::mutex d_mutex;
    mutable std::deque<cached_weights> d_recent;
};

} // namespace gr::gsfim::core

#endif
