// SPDX-License-Identifier: GPL-3.0-or-later

// Hybrid analog and digital precoding: phase shifters for the whole band, and block
// diagonalization (`bd`) for the channel as seen through them. The digital stage nulls
// that very channel, so coarse phases cost gain but leak nothing.

#include "lanes/multiply.h"
#include "precoding/analog.h"
#include "precoding/matched_mixing.h"
#include "precoding/method.h"
#include "precoding/power.h"
#include <memory>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! left·right on each subcarrier of \p result. A stack of one matrix serves them all.
void multiply_stacks(const matrix_stack& left,
                     const matrix_stack& right,
                     matrix_stack& result)
{
    for (int k = 0; k < result.subcarriers(); ++k) {
        multiply({ left.matrix(k % left.subcarriers()),
                   left.rows(),
                   left.columns(),
                   left.rows() },
                 { right.matrix(k % right.subcarriers()), size_t(right.rows()) },
                 { result.matrix(k), size_t(left.rows()) },
                 right.columns());
    }
}

class hybrid : public precoder_method
{
public:
    hybrid(const link_config& config, method_ptr digital)
        : d_config(config),
          d_sizes(digital_sizes(config)),
          d_digital(std::move(digital)),
          d_folding(matched_mixing(config.codebook(), d_sizes.streams))
    {
    }

    void design(const matrix_stack& channel, float, precoding& result) override
    {
        const int count = channel.subcarriers();
        analog_stage analog = design_analog_stage(d_config, channel);
        reshape_scratch(d_seen, { count, channel.rows(), d_sizes.tx });
        multiply_stacks(channel, analog.basis, d_seen);
        reshape_scratch(d_within.weights,
                        { count, d_sizes.tx, d_sizes.users * d_sizes.streams });
        d_digital->design(d_seen, 0, d_within);

        const matrix_stack& within = folded(d_within.weights);
        result.digital = matrix_stack(within.shape());
        multiply_stacks(analog.basis, within, result.weights);
        multiply_stacks(analog.to_chains, within, result.digital);
        result.deficient_users = d_within.deficient_users;
        result.analog = std::move(analog.phases);
        scale_powers(gains_to_stated_power(within), result);
    }

private:
    //! Where a null space has fewer than Ns dimensions, the W of `matched` spreads the
    //! virtual antennas over those that it has.
    const matrix_stack& folded(const matrix_stack& weights)
    {
        if (d_folding.rows() == d_folding.columns()) {
            return weights;
        }
        const int tx = d_sizes.tx;
        const int streams = d_folding.columns();
        reshape_scratch(d_folded, { weights.subcarriers(), tx, d_sizes.users * streams });
        for (int k = 0; k < weights.subcarriers(); ++k) {
            for (int user = 0; user < d_sizes.users; ++user) {
                multiply({ weights.matrix(k) + user * d_sizes.streams * tx,
                           tx,
                           d_sizes.streams,
                           tx },
                         { d_folding.matrix(0), size_t(d_sizes.streams) },
                         { &d_folded(k, 0, user * streams), size_t(tx) },
                         streams);
            }
        }
        return d_folded;
    }

    //! What power minimisation saves depends on the analog stage, so the columns are
    //! scaled to send what transmit_energy() states. One that nobody hears stays weak.
    std::vector<double> gains_to_stated_power(const matrix_stack& weights) const
    {
        const double stated =
            weights.subcarriers() * (d_config.power_min() ? d_sizes.heard_share() : 1);
        std::vector<double> gains = column_energies(weights);
        for (double& gain : gains) {
            gain = gain > 1e-6 * stated ? stated / gain : 1;
        }
        return gains;
    }

    link_config d_config;
    precoder_sizes d_sizes;
    method_ptr d_digital;
    matrix_stack d_folding;
    matrix_stack d_seen; // H·Q
    precoding d_within;  // for that channel
    matrix_stack d_folded;
};

} // namespace

method_ptr make_hybrid(const link_config& config, const bd_maker& bd)
{
    return std::make_unique<hybrid>(config, bd());
}

} // namespace gr::gsfim::core
