# More users, with five transmit antennas each and power minimisation.
# The paper gives no parameters for ADMM. It has five starts here; one alone has a floor.
version: 1
title: "Figure 7: the number of users, with Nrx = 4"
preset: base
rx: 4
snr: 0:2:18
symbols-per-frame: 4
errors: 150
max-bits: 2e7
stop-below: 1e-5
curves:
  - {label: "OB-MMSE, 2 users", detector: obmmse, users: 2, tx: 10}
  - {label: "OB-MMSE, 4 users", detector: obmmse, users: 4, tx: 20}
  - {label: "OB-MMSE, 8 users", detector: obmmse, users: 8, tx: 40}
  - {label: "ADMM, 2 users", detector: admm, starts: 5, users: 2, tx: 10}
  - {label: "ADMM, 4 users", detector: admm, starts: 5, users: 4, tx: 20}
  - {label: "ADMM, 8 users", detector: admm, starts: 5, users: 8, tx: 40}
  - {label: "sMMP L = 3, 2 users", detector: smmp, users: 2, tx: 10}
  - {label: "sMMP L = 3, 4 users", detector: smmp, users: 4, tx: 20}
  - {label: "sMMP L = 3, 8 users", detector: smmp, users: 8, tx: 40}
  - {label: "EP, 2 users", detector: ep, users: 2, tx: 10, panel: EP and ML}
  - {label: "EP, 4 users", detector: ep, users: 4, tx: 20, panel: EP and ML}
  - {label: "EP, 8 users", detector: ep, users: 8, tx: 40, panel: EP and ML}
  - {label: "ML, 2 users", detector: ml, users: 2, tx: 10, panel: EP and ML}
  - {label: "ML, 4 users", detector: ml, users: 4, tx: 20, panel: EP and ML}
  - {label: "ML, 8 users", detector: ml, users: 8, tx: 40, panel: EP and ML}
