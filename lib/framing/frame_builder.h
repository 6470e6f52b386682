// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_BUILDER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_BUILDER_H

#include "framing/dac_modulator.h"
#include "framing/frame_composer.h"
#include "framing/frame_encoder.h"
#include "framing/symbol_window.h"
#include "spreading/user_chain.h"
#include <deque>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Runs all of the transmitter's stages on a frame, from bytes to a DAC's samples.
 *
 * They are the frame_encoder, each user's user_chain and pilots, the precoder's weights,
 * the frame_composer, the dac_modulator and the symbol_window. The single blocks run one
 * each.
 */
class frame_builder
{
public:
    frame_builder(const link_config& config, const frame_settings& settings);

    const frame_layout& layout() const { return d_composer.layout(); }

    size_t samples(const frame_plan& plan) const
    {
        return size_t(plan.padding.around(layout().symbols(plan.header))) *
               d_config.samples_per_symbol();
    }
    //! Silence came before the next frame.
    void restart() { d_window.restart(); }

    //! Writes samples() of them. Returns how many real and imaginary parts
    //! were clipped.
    size_t build(const frame_plan& plan, frame_encoder& encoder, signal_view samples);

private:
    //! What each thread needs of its own.
    struct workplace {
        workplace(const link_config& config, float gain)
            : modulator(config, gain),
              symbol(modulator.subcarriers(), config.tx_antennas())
        {
        }

        dac_modulator modulator;
        signal_buffer symbol;
    };

    size_t
    write_frame(const frame_plan& plan, frame_encoder& encoder, signal_view samples);
    void write_streams(const frame_plan& plan, frame_encoder& encoder);
    size_t
    write_broadcast(workplace& own, const frame_header& header, signal_view samples);
    size_t write_precoded(
        workplace& own, const frame_plan& plan, int first, int end, signal_view samples);

    link_config d_config;
    user_chain d_chain;
    std::vector<std::vector<signal_buffer>> d_pilots; // each user's symbols
    frame_composer d_composer;
    std::deque<workplace> d_workplaces;
    symbol_window d_window;
    signal_buffer d_streams;
    signal_buffer d_precoded;
};

} // namespace gr::gsfim::core

#endif
