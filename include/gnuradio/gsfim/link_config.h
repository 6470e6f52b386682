// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_LINK_CONFIG_H
#define INCLUDED_GSFIM_LINK_CONFIG_H

#include <gnuradio/gsfim/core/codebook.h>
#include <gnuradio/gsfim/core/fields.h>
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace gr::gsfim {

class link_config;

/*!
 * \brief A precoder of your own: from a channel H and the noise power N0 to weights F.
 *
 * The link has only the users that are served, and H is shaped as its
 * link_config::channel_shape(), on any number of subcarriers. F must be shaped as its
 * link_config::weights_shape(), on the same subcarriers. It is then scaled by one factor
 * to a mean energy of 1 per column, so that the signal-to-noise ratio (SNR) keeps its
 * meaning. Any thread may call, also several at once. What it throws ends the simulation
 * or the flowgraph.
 */
using custom_precoder = std::function<core::matrix_stack(
    const link_config& link, const core::matrix_stack& channel, float noise_power)>;

//! How a link's precoder differs from the others.
struct precoder_traits {
    //! It trades multi-user interference (leakage) against noise. Only then do its
    //! weights depend on the noise power, and only then is there leakage to count.
    bool leaks = false;
    bool minimises_power = false;  //!< link_parameters::power_min applies to it
    bool has_analog_stage = false; //!< phase shifters, behind fewer RF chains
    bool mixes_antennas = false;   //!< a fixed matrix mixes a user's virtual antennas
};

//! \brief The parameters of a PT-GSFIM link, unchecked. The defaults are the `base`
//! preset.
//!
//! PT-GSFIM is precoding-aided transmitter-side generalized space-frequency index
//! modulation. A user's virtual antennas are its inputs to the precoder. The symbols,
//! such as Nu, are the paper's.
struct GSFIM_API link_parameters {
    GSFIM_FIELD(int, users) = 4;              //!< Nu
    GSFIM_FIELD(int, tx_antennas) = 20;       //!< Ntx, at the base station
    GSFIM_FIELD(int, rx_antennas) = 5;        //!< Nrx, at each user
    GSFIM_FIELD(int, virtual_antennas) = 5;   //!< Ns, per user
    GSFIM_FIELD(int, active_antennas) = 2;    //!< Na of the Ns, on each active subcarrier
    GSFIM_FIELD(int, subblock_size) = 4;      //!< Nf, in subcarriers
    GSFIM_FIELD(int, active_subcarriers) = 3; //!< Naf of the Nf
    //! The constellation size M: 2, 4, 16, 64, 256, or 1 for index bits only.
    GSFIM_FIELD(int, order) = 4;

    GSFIM_FIELD(std::string, rotation) = "crm"; //!< "none", "crm" or "vandermonde"
    //! The angle φ of `crm`, the complex rotation matrix (CRM).
    GSFIM_FIELD(double, angle_deg) = 30;

    //! One of precoder_names(); `bd` is block diagonalization.
    GSFIM_FIELD(std::string, precoder) = "bd";
    //! Power minimisation: send only the part of the signal that users receive.
    GSFIM_FIELD(bool, power_min) = true;
    GSFIM_FIELD(std::string, power_control) = "none"; //!< or "equal-snr"
    //! A linear power weight per user; empty for equal ones.
    GSFIM_FIELD(std::vector<double>, user_powers);
    GSFIM_FIELD(int, rf_chains) = 0;  //!< of `hybrid`; 0 for the fewest possible
    GSFIM_FIELD(int, phase_bits) = 0; //!< of `hybrid`'s phase shifters; 0 for any phase

    GSFIM_FIELD(int, fft_size) = 512; //!< the points of an OFDM symbol
    //! The subcarriers that carry data. They are centred on DC, which stays empty if it
    //! can.
    GSFIM_FIELD(int, data_subcarriers) = 288;
    GSFIM_FIELD(int, prefix_length) = 64;           //!< of the cyclic prefix, in samples
    GSFIM_FIELD(double, subcarrier_spacing) = 15e3; //!< in Hz
    GSFIM_FIELD(int, symbols_per_frame) = 14; //!< OFDM symbols that share one precoder

    //! \name The activation patterns; empty for the lexicographic tables
    //! @{
    GSFIM_FIELD(core::pattern_rows, antenna_table);
    GSFIM_FIELD(core::pattern_rows, subcarrier_table);
    //! @}

    //! Takes the place of #precoder, whose name then becomes `custom`.
    std::shared_ptr<const custom_precoder> custom{};

    //! The built-in precoders.
    static std::vector<std::string> precoder_names();

    //! What preset() takes.
    static std::vector<std::string> preset_names();

    //! The parameters of a named link.
    //! \throws std::invalid_argument for a name that is not in preset_names().
    static link_parameters preset(const std::string& name);

    bool operator==(const link_parameters& other) const;
};

/*!
 * \brief A checked, immutable description of a link, which every block takes.
 *
 * Copies are cheap. The accessors are the fields of link_parameters, and what follows
 * from them.
 */
class GSFIM_API link_config
{
public:
    //! \throws std::invalid_argument with the cause and a remedy in its text.
    explicit link_config(const link_parameters& parameters = {});

    //! What it was made from, with names in their canonical spelling.
    const link_parameters& parameters() const { return *d_parameters; }
    const core::codebook& codebook() const { return *d_codebook; }

    int users() const { return d_parameters->users; }
    int tx_antennas() const { return d_parameters->tx_antennas; }
    int rx_antennas() const { return d_parameters->rx_antennas; }
    int virtual_antennas() const { return d_parameters->virtual_antennas; }
    int active_antennas() const { return d_parameters->active_antennas; }
    int subblock_size() const { return d_parameters->subblock_size; }
    int active_subcarriers() const { return d_parameters->active_subcarriers; }
    int order() const { return d_parameters->order; }
    const std::string& rotation() const { return d_parameters->rotation; }
    double angle_deg() const { return d_parameters->angle_deg; }
    const std::string& precoder() const { return d_parameters->precoder; }
    bool power_min() const { return d_parameters->power_min; }
    const std::string& power_control() const { return d_parameters->power_control; }
    const std::vector<double>& user_powers() const { return d_parameters->user_powers; }
    int phase_bits() const { return d_parameters->phase_bits; }
    int fft_size() const { return d_parameters->fft_size; }
    int data_subcarriers() const { return d_parameters->data_subcarriers; }
    int prefix_length() const { return d_parameters->prefix_length; }
    double subcarrier_spacing() const { return d_parameters->subcarrier_spacing; }
    int symbols_per_frame() const { return d_parameters->symbols_per_frame; }

    //! Whether the rotation mixes a subblock's subcarriers, which takes two or more.
    bool is_rotated() const { return rotation() != "none" && subblock_size() > 1; }

    //! The RF chains in use: rf_chains with its default filled in, or one per antenna
    //! unless the precoder is `hybrid`.
    int transmit_chains() const { return d_precoder.chains; }

    const precoder_traits& traits_of_precoder() const { return d_precoder.traits; }
    //! See precoder_traits::leaks.
    bool precoder_leaks() const { return d_precoder.traits.leaks; }

    //! The mean energy on a user's virtual antennas, per subcarrier: Na·Naf/Nf.
    double stream_energy() const
    {
        return double(d_codebook->active_entries()) / subblock_size();
    }

    /*!
     * \brief The mean energy transmitted per user and data subcarrier, the signal power
     * in the SNR.
     *
     * It is stream_energy(). With uncorrelated antennas and a null space of d ≥ Nrx
     * dimensions, power minimisation lowers that by the factor Nrx/d. The null spaces of
     * `hybrid` are those within its RF chains.
     */
    double transmit_energy() const { return stream_energy() * d_precoder.energy_share; }

    //! \name Sizes and rates, for one user
    //! A symbol is an OFDM symbol. Rates are per second, and bit_rate() is that of the
    //! payload with ideal timing and no code.
    //! @{
    int bits_per_subblock() const { return d_codebook->bits(); }
    double bits_per_subcarrier() const
    {
        return double(bits_per_subblock()) / subblock_size();
    }
    int subblocks_per_symbol() const { return data_subcarriers() / subblock_size(); }
    int bits_per_symbol() const { return subblocks_per_symbol() * bits_per_subblock(); }
    int64_t bits_per_frame() const
    {
        return int64_t{ bits_per_symbol() } * symbols_per_frame();
    }
    int samples_per_symbol() const { return fft_size() + prefix_length(); }
    double sample_rate() const { return fft_size() * subcarrier_spacing(); }
    double bit_rate() const
    {
        return bits_per_symbol() * sample_rate() / samples_per_symbol();
    }
    //! @}

    //! The shape of the channel H, from the transmit antennas to all users' antennas,
    //! user 0 first.
    core::stack_shape channel_shape() const
    {
        return { data_subcarriers(), users() * rx_antennas(), tx_antennas() };
    }
    //! The shape of the precoder F, from all users' virtual antennas to the transmit
    //! antennas.
    core::stack_shape weights_shape() const
    {
        return { data_subcarriers(), tx_antennas(), users() * virtual_antennas() };
    }
    //! The shape of the equivalent channel HF for one user, from its virtual antennas to
    //! its receive antennas.
    core::stack_shape equivalent_channel_shape() const
    {
        return { data_subcarriers(), rx_antennas(), virtual_antennas() };
    }

    //! \throws std::invalid_argument unless \p user is one of this link's.
    void require_user(int user) const;

    bool operator==(const link_config& other) const
    {
        return parameters() == other.parameters();
    }

private:
    struct precoder_fit {
        precoder_traits traits;
        int chains = 0;
        double energy_share = 1;
    };

    //! All that a link asks of its precoder. The precoders' table defines it. It spells
    //! the name canonically, and refuses sizes that the precoder cannot serve.
    static precoder_fit fit_precoder(link_parameters& parameters,
                                     const core::codebook& book);

    std::shared_ptr<const link_parameters> d_parameters;
    std::shared_ptr<const core::codebook> d_codebook;
    precoder_fit d_precoder;
};

} // namespace gr::gsfim

#endif
