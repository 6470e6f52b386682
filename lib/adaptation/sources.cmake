# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(air link_adapter.cc link_quality.cc)
