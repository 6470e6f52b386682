// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_DOPPLER_MODEL_H
#define INCLUDED_GSFIM_FRAMING_DOPPLER_MODEL_H

#include <Eigen/Core>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief How a channel's entries correlate in time, as a Gaussian process of unit power.
 *
 * A share of the power has a flat Doppler spectrum, the rest is static, and each report
 * has white noise of its own. The flat spectrum assumes the least about a band-limited
 * process, and on Jakes fading it predicts within 0.5 dB of a filter for the true
 * spectrum.
 */
class doppler_model
{
public:
    static constexpr int max_reports = 12;
    using matrix = Eigen::
        Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, max_reports, max_reports>;
    using vector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, max_reports, 1>;

    //! What is known of some reports.
    struct evidence {
        std::vector<double> times; //!< in seconds
        matrix gram;               //!< the real parts of their inner products
        double most_noise = 0;     //!< that a report can have, over the channel's power
    };

    //! Moves to the most likely model nearby. With \p looks_afar it first tries Doppler
    //! shifts all over its range.
    void fit(const evidence& known, bool looks_afar);

    //! The Wiener filter from reports at \p times to the channel at \p time.
    struct filter {
        vector weights;
        double error; //!< its mean square
    };
    filter filter_for(const std::vector<double>& times, double time) const;

    double correlation(double seconds) const;
    double noise() const;
    double doppler_hz() const;

    //! How long the channel takes to change by this share of its power; may be infinite.
    double time_to_change(double share) const;

private:
    double moving_share() const;
    matrix covariance(const std::vector<double>& times) const;
    double cost(const evidence& known) const;

    // Steps on logarithmic scales.
    int d_doppler = 0; // 0 is a static channel
    int d_stillness = 0;
    int d_noise = 0;
};

} // namespace gr::gsfim::core

#endif
