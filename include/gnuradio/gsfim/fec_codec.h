// SPDX-License-Identifier: GPL-3.0-or-later
// Both blocks of a pair. Each also has a header of its own name.

#ifndef INCLUDED_GSFIM_FEC_CODEC_H
#define INCLUDED_GSFIM_FEC_CODEC_H

#include <gnuradio/gsfim/fec_decoder.h>
#include <gnuradio/gsfim/fec_encoder.h>

#endif
