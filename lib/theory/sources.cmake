# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(theory
    achievable_rates.cc
    codeword_list.cc
    information_meter.cc
    union_bound.cc
)
