// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_LINK_CONFIG_H
#define INCLUDED_GSFIM_LINK_CONFIG_H

#include <gnuradio/gsfim/core/codebook.h>
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gsfim {

//! What a user chooses about a link, unchecked. The defaults are the `base` preset.
struct GSFIM_API link_parameters {
    int users = 4;              //!< Nu
    int tx_antennas = 20;       //!< Ntx, at the base station
    int rx_antennas = 5;        //!< Nrx, at each user
    int virtual_antennas = 5;   //!< Ns, per user
    int active_antennas = 2;    //!< Na of the Ns, on each active subcarrier
    int subblock_size = 4;      //!< Nf, in subcarriers
    int active_subcarriers = 3; //!< Naf of the Nf
    int order = 4;              //!< M: 2, 4, 16, 64, 256, or 1 for index bits only

    std::string rotation = "crm"; //!< "none", "crm" or "vandermonde"
    double angle_deg = 30;        //!< the CRM's angle φ

    //! "bd" (block diagonalization), "matched", "regularized" or "hybrid"
    std::string precoder = "bd";
    bool power_min = true; //!< send only the part of the signal that users receive
    std::string power_control = "none"; //!< or "equal-snr"
    std::vector<double> user_powers;    //!< a weight per user; empty for equal ones
    int rf_chains = 0;  //!< of `hybrid`; 0 for the fewest that the link allows
    int phase_bits = 0; //!< of `hybrid`'s phase shifters; 0 for any phase

    int fft_size = 512;               //!< the points of an OFDM symbol
    int data_subcarriers = 288;       //!< centred on DC, which stays empty if it can
    int prefix_length = 64;           //!< in samples
    double subcarrier_spacing = 15e3; //!< in Hz
    int symbols_per_frame = 14;       //!< OFDM symbols that share one precoder

    core::pattern_rows antenna_table;    //!< empty for the lexicographic one
    core::pattern_rows subcarrier_table; //!< empty for the lexicographic one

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
    //! \throws std::invalid_argument with the cause and the way out.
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
    int transmit_chains() const { return d_transmit_chains; }

    //! Whether the precoder trades leakage between users against noise. Only then do its
    //! weights depend on the noise power, and only then is there leakage to count.
    bool precoder_leaks() const { return precoder() == "regularized" && users() > 1; }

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

    //! Of H, from the transmit antennas to all users' antennas, user 0 first.
    core::stack_shape channel_shape() const
    {
        return { data_subcarriers(), users() * rx_antennas(), tx_antennas() };
    }
    //! Of F, from all users' virtual antennas to the transmit antennas.
    core::stack_shape weights_shape() const
    {
        return { data_subcarriers(), tx_antennas(), users() * virtual_antennas() };
    }
    //! Of HF for one user, from its virtual antennas to its receive antennas.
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
    std::shared_ptr<const link_parameters> d_parameters;
    std::shared_ptr<const core::codebook> d_codebook;
    int d_transmit_chains;
};

} // namespace gr::gsfim

#endif
