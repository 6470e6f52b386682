# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(signal link_config.cc link_parameters.cc)
