# The three detectors: separate, joint, and joint with the CRM.
# The paper gives no parameters for ADMM. It has five starts here; one alone has a floor.
version: 1
title: "Figure 4: detectors and the rotation, in QPSK"
preset: base
snr: 0:2:20
symbols-per-frame: 4
errors: 150
max-bits: 2e7
stop-below: 1e-5
curves:
  - {label: "OB-MMSE, joint with CRM", detector: obmmse}
  - {label: "OB-MMSE, joint", detector: obmmse, rotation: none}
  - {label: "OB-MMSE, separate", detector: obmmse, rotation: none, separate: true}
  - {label: "ADMM, joint with CRM", detector: admm, starts: 5}
  - {label: "ADMM, joint", detector: admm, starts: 5, rotation: none}
  - {label: "ADMM, separate", detector: admm, starts: 5, rotation: none, separate: true}
  - {label: "sMMP L = 3, joint with CRM", detector: smmp}
  - {label: "sMMP L = 3, joint", detector: smmp, rotation: none}
  - {label: "sMMP L = 3, separate", detector: smmp, rotation: none, separate: true}
  - {label: "sMMP L = 1, joint with CRM", detector: smmp, children: 1}
  - {label: "sMMP L = 5, joint with CRM", detector: smmp, children: 5, max-bits: 3e6}
  - {label: "EP, joint with CRM", detector: ep, panel: EP and ML}
  - {label: "EP, joint", detector: ep, rotation: none, panel: EP and ML}
  - {label: "ML, joint with CRM", detector: ml, panel: EP and ML}
  - {label: "ML, joint", detector: ml, rotation: none, panel: EP and ML}
  - {label: "ML, joint with Vandermonde", detector: ml, rotation: vandermonde, panel: EP and ML}
