// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_SYMBOL_FILTER_H
#define INCLUDED_GSFIM_CHANNEL_SYMBOL_FILTER_H

#include <gnuradio/gsfim/core/fading.h>
#include <memory>

namespace gr::gsfim::core {

//! Applies the fading of one instant to the samples of OFDM symbols.
class symbol_filter
{
public:
    virtual ~symbol_filter() = default;
    virtual void set_instant(const fading& model, fading_instant when) = 0;

    //! \p is_first drops the convolution's tail from the previous symbols.
    virtual void apply(const_signal_view sent, signal_view received, bool is_first) = 0;
};

//! One that takes up to \p most_symbols at once.
std::unique_ptr<symbol_filter>
make_symbol_filter(const link_config& config, const fading& model, size_t most_symbols);

} // namespace gr::gsfim::core

#endif
