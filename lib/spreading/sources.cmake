# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(signal interleaving.cc rotation.cc user_chain.cc)
