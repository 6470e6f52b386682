# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES admm/admm.cc ep/ep.cc obmmse/obmmse.cc smmp/smmp.cc)
gsfim_core_sources(signal
    detector.cc
    registry.cc
    separate.cc
    smmp/tree.cc
    threaded.cc
)
gsfim_core_sources(eigen
    admm/admm_plain.cc
    ep/ep_plain.cc
    ep/plain_posterior.cc
    ml/ml.cc
    ml/sphere_search.cc
    obmmse/obmmse_plain.cc
    plain_detector.cc
    scaled_channels.cc
    smmp/smmp_plain.cc
)
