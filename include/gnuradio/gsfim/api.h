// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_API_H
#define INCLUDED_GSFIM_API_H

#include <gnuradio/attributes.h>

#ifdef gnuradio_gsfim_EXPORTS
#define GSFIM_API __GR_ATTR_EXPORT
#else
#define GSFIM_API __GR_ATTR_IMPORT
#endif

#endif
