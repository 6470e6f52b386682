// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ALGORITHM_H
#define INCLUDED_GSFIM_DETECTION_ALGORITHM_H

#include <gnuradio/gsfim/detector_settings.h>
#include <cstdint>
#include <memory>
#include <optional>

namespace gr::gsfim::core {

//! Limits on values once the channel is scaled to unit mean power. Beyond them single
//! precision would lose the signal or overflow.
constexpr float min_noise_power = 1e-6F;
constexpr float max_noise_power = 1e6F;
constexpr float max_received = 1e6F;

constexpr int64_t max_node_budget = 1'000'000'000'000;

//! The longest subblock for a detector that keeps dense matrices.
constexpr int max_gram_entries = 512;

//! How sure EP is of a subblock.
enum class verdict : uint8_t {
    sure,
    doubtful,
    implausible //!< noise cannot explain its residual
};

//! The same values, with the items of each subblock joined into one.
inline const_signal_view by_subblock(const_signal_view subcarriers, int subblock_size)
{
    return { subcarriers.item(0),
             subcarriers.items() / subblock_size,
             subcarriers.antennas() * subblock_size };
}

//! Where an algorithm writes. Only `bits` is always wanted.
struct detection_output {
    span<uint8_t> bits;
    span<float> llrs;
    span<verdict> verdicts; //!< one per subblock; EP writes those that are not `sure`
};

//! What core::detector needs of an algorithm. Arguments have been checked.
class detection_algorithm
{
public:
    virtual ~detection_algorithm() = default;

    //! Each item of \p channel is a subblock's Nf column-major matrices.
    virtual void set_channel(const_signal_view channel, float noise_power) = 0;

    //! Each item of \p received is a subblock. Item i has channel i modulo their number.
    virtual void detect(const_signal_view received, const detection_output& output) = 0;

    virtual uint64_t budget_hits() const { return 0; }

    //! Runs of this many subblocks affect each other, so threads must not split them.
    virtual size_t granule() const { return 1; }
};

using algorithm_ptr = std::unique_ptr<detection_algorithm>;

//! Settings come from detector_settings::resolved().
using algorithm_maker = algorithm_ptr(const link_config&, const detector_settings&);

algorithm_maker make_admm, make_plain_admm;
algorithm_maker make_obmmse, make_plain_obmmse;
algorithm_maker make_smmp, make_plain_smmp;
algorithm_maker make_ep, make_plain_ep;
algorithm_maker make_ml, make_near_ml;
algorithm_maker make_zf, make_mmse;
algorithm_maker make_custom_detector;

//! The algorithm that the settings name, with their `separate` and `threads`.
algorithm_maker make_algorithm;
algorithm_maker make_separate, make_threaded;

//! Whether it is a sphere search, whose time grows without limit as the SNR falls.
bool searches(const detector_settings& settings);

//! Whether a dense matrix for every subblock of an OFDM symbol is within the limits.
bool has_dense_fit(const link_config& config);

//! The link that the separate receiver sees on one active subcarrier, if it has any bits.
std::optional<link_config> single_subcarrier(const link_config& config);

} // namespace gr::gsfim::core

#endif
