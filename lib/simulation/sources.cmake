# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(channel error_rate.cc frame_generator.cc)
