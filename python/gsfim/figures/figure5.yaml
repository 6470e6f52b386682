# Table IV's flops and the measured time, for Nf from 2 to 16 with Naf = 3·Nf/4.
# 'gsfim ber' would measure these curves' error rates instead.
version: 1
title: "Figure 5: complexity in the worst case, and time at 10 dB"
preset: base
snr: 10
curves:
  - {label: "ML", detector: ml}
  - {label: "OB-MMSE", detector: obmmse}
  - {label: "ADMM", detector: admm}
  - {label: "sMMP, L = 1", detector: smmp, children: 1}
  - {label: "sMMP, L = 3", detector: smmp}
  - {label: "sMMP, L = 5", detector: smmp, children: 5}
  - {label: "EP", detector: ep}
