// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_DOPPLER_CLOCK_H
#define INCLUDED_GSFIM_CHANNEL_DOPPLER_CLOCK_H

#include <cstdint>
#include <mutex>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Converts an OFDM symbol's number to time in Doppler periods, for a Doppler shift
 * that may change.
 *
 * A change never alters an answer that was given, so a precoder that works ahead and a
 * demapper that lags behind see the same fading. Any thread may call.
 */
class doppler_clock
{
public:
    explicit doppler_clock(double cycles_per_symbol);

    double cycles_at(uint64_t symbol);

    //! Holds after the latest symbol that has been asked for.
    void set_rate(double cycles_per_symbol);

    //! Makes the latest rate hold from symbol 0.
    void rewind();

private:
    struct stretch {
        uint64_t first_symbol;
        double first_cycles;
        double cycles_per_symbol;

        double cycles_at(uint64_t symbol) const
        {
            return first_cycles + cycles_per_symbol * double(symbol - first_symbol);
        }
    };

    std::mutex d_mutex;
    std::vector<stretch> d_stretches;
    uint64_t d_latest_symbol = 0;
};

} // namespace gr::gsfim::core

#endif
