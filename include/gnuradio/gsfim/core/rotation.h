// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_ROTATION_H
#define INCLUDED_GSFIM_CORE_ROTATION_H

#include <gnuradio/gsfim/link_config.h>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The unitary matrix A that spreads a subblock over its subcarriers, for signal
 * space diversity: the paper's eq. (9).
 *
 * - `crm`: the complex rotation matrix (CRM). A2 = [[e^jφ, j·e^-jφ], [j·e^jφ, e^-jφ]]/√2,
 *   A2m = [[Am, Am], [Am, −Am]]/√2.
 * - `vandermonde`: A[r, c] = exp(2πj·c·(r + ¼)/Nf)/√Nf.
 * - `none`, or a subblock of one subcarrier: the identity.
 */
class GSFIM_API rotation
{
public:
    explicit rotation(const link_config& config);

    //! Nf.
    int size() const { return d_size; }
    //! An entry of A.
    sample operator()(int row, int column) const
    {
        return d_matrix[row * d_size + column];
    }

    //! Rotates whole subblocks, each antenna alike. The views must not overlap.
    void apply(const_signal_view in, signal_view out) const;

private:
    int d_size;
    std::vector<sample> d_matrix;
};

} // namespace gr::gsfim::core

#endif
