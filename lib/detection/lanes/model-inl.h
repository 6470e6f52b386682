// SPDX-License-Identifier: GPL-3.0-or-later

// The model y = H̆s + n in lanes, without the dense H̆.
//
// A unitary Uᴴ turns each subcarrier's Ĥ into W, whose min(Nrx, Ns) rows are orthogonal.
// With ỹ = Uᴴy and B = blkdiag(W)·(A ⊗ I), BBᴴ is diagonal and holds the rows' gains, so
//
//     (H̆ᴴH̆ + ρI)⁻¹(H̆ᴴy + ρp) = p + Bᴴ·diag(1/(gain + ρ))·(ỹ − Bp)
//
// costs two small products per subcarrier, for any ρ.

#if defined(INCLUDED_GSFIM_MODEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_MODEL_INL_H
#undef INCLUDED_GSFIM_MODEL_INL_H
#else
#define INCLUDED_GSFIM_MODEL_INL_H
#endif

#include "detection/lanes/rotation-inl.h"
#include "lanes/products-inl.h"
#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! A non-owning view of what the iterations need of a channel of unit mean power.
struct lane_channel {
    vcomplex* rows; //!< W: `[subcarrier][row][antenna]`
    vreal* gains;   //!< each row's squared length
    vreal* noise_power;
};

class lane_model
{
public:
    explicit lane_model(const link_config& config)
        : d_size(config.subblock_size()),
          d_streams(config.virtual_antennas()),
          d_rank(std::min(config.rx_antennas(), d_streams)),
          d_spread(config),
          d_gather(config),
          d_ones(rows()),
          d_zeros(size_t(d_size) * std::max(config.rx_antennas(), d_streams)),
          d_error(rows()),
          d_correlated(entries()),
          d_rotated(entries())
    {
        std::fill_n(d_ones.data(), rows(), one());
    }

    int rank() const { return d_rank; }                //!< rows of one W
    int rows() const { return d_size * d_rank; }       //!< of B, and entries of ỹ
    int entries() const { return d_size * d_streams; } //!< columns of B

    //! The vectors that a lane_channel takes up.
    size_t channel_fields() const { return size_t(rows()) * (2 * d_streams + 1) + 1; }

    lane_channel channel_at(vreal* fields) const
    {
        return { reinterpret_cast<vcomplex*>(fields + rows() + 1), fields + 1, fields };
    }

    lane_blocks blocks(lane_channel channel) const
    {
        return { channel.rows, d_size, d_rank, d_streams };
    }
    const vreal* no_filter() const { return d_ones.data(); }

    //! Writes 1/(gain + ρ) for each row.
    void design_filter(lane_channel channel, vreal rho, vreal* filter) const
    {
        for (int k = 0; k < rows(); ++k) {
            filter[k] = one() / (channel.gains[k] + rho);
        }
    }

    //! As many as s or y has values.
    const vcomplex* zeros() const { return d_zeros.data(); }

    //! \name Products. Each result is valid until the next product is asked for.
    //! @{
    const vcomplex* spread(const vcomplex* s) { return d_spread(s, d_rotated.data()); }
    const vcomplex* gather(const vcomplex* s) { return d_gather(s, d_rotated.data()); }

    //! ỹ − Bs
    const vcomplex* error(lane_channel channel, const vcomplex* y, const vcomplex* s)
    {
        subtract_blocks(y, blocks(channel), spread(s), d_error.data());
        return d_error.data();
    }


    //! Bᴴ·diag(filter)·e
    const vcomplex*
    correlate(lane_channel channel, const vcomplex* e, const vreal* filter = nullptr)
    {
        correlate_blocks(blocks(channel),
                         filter != nullptr ? filter : no_filter(),
                         e,
                         d_correlated.data());
        return gather(d_correlated.data());
    }
    //! @}

private:
    int d_size;
    int d_streams;
    int d_rank;
    lane_rotation<false> d_spread;
    lane_rotation<true> d_gather;
    lane_array<vreal> d_ones;
    lane_array<vcomplex> d_zeros;
    lane_array<vcomplex> d_error;
    lane_array<vcomplex> d_correlated;
    lane_array<vcomplex> d_rotated;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
