// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_composer.h"
#include "base/signal_math.h"
#include "framing/orthogonal_pilots.h"
#include <algorithm>

namespace gr::gsfim::core {

frame_composer::frame_composer(const link_config& config)
    : d_config(config),
      d_layout(config),
      d_header_coder(d_layout.header_coder()),
      d_beam(broadcast_beam(config)),
      d_tracking(config),
      d_sounding(orthogonal_pilots::for_sounding(config).sent()),
      d_head(size_t(frame_layout::preamble_symbols + d_layout.header_symbols()) *
                 config.data_subcarriers(),
             1),
      d_header_bits(size_t{ 2 } * d_layout.header_symbols() * config.data_subcarriers())
{
    const signal_buffer preamble = preamble_values(config);
    std::copy_n(preamble.view().item(0), preamble.view().items(), d_head.view().item(0));
}

void frame_composer::begin(const frame_header& header)
{
    d_header_coder.encode(pack_header(d_config, header), d_header_bits);
    sample* points = d_head.view().item(size_t{ frame_layout::preamble_symbols } *
                                        d_config.data_subcarriers());
    for (size_t i = 0; i < d_header_bits.size() / 2; ++i) {
        points[i] = float(M_SQRT2) * sample(float(d_header_bits[2 * i]) - 0.5F,
                                            float(d_header_bits[2 * i + 1]) - 0.5F);
    }
}

void frame_composer::write_broadcast(int symbol, signal_view out) const
{
    if (symbol >= d_layout.head_symbols()) {
        write_body(symbol, d_sounding[symbol - d_layout.head_symbols()], out);
        return;
    }
    write_zeros(out);
    if (symbol >= frame_layout::silent_symbols) {
        const size_t carriers = d_config.data_subcarriers();
        d_beam.multiply(d_head.view().slice(
                            (symbol - frame_layout::silent_symbols) * carriers, carriers),
                        out.slice(frame_layout::tracking_per_side, carriers));
    }
}

void frame_composer::write_body(int symbol, const_signal_view data, signal_view out) const
{
    std::copy(data.values().begin(),
              data.values().end(),
              out.item(frame_layout::tracking_per_side));
    d_tracking.write(symbol - d_layout.head_symbols(), out);
}

} // namespace gr::gsfim::core
