// SPDX-License-Identifier: GPL-3.0-or-later
// Both blocks of a pair. Each also has a header of its own name.

#ifndef INCLUDED_GSFIM_OFDM_MODEM_H
#define INCLUDED_GSFIM_OFDM_MODEM_H

#include <gnuradio/gsfim/ofdm_demodulator.h>
#include <gnuradio/gsfim/ofdm_modulator.h>

#endif
