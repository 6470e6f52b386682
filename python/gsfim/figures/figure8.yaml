# The size of the subblock, at 3 to 3.3 bits a subcarrier.
# The paper gives no parameters for ADMM. It has five starts here; one alone has a floor.
version: 1
title: "Figure 8: the subblock size, with ADMM"
preset: wide
detector: admm
starts: 5
snr: -6:1.5:12
symbols-per-frame: 4
errors: 150
max-bits: 2e7
stop-below: 1e-5
curves:
  - {label: "Nf = 2, CRM", nf: 2, naf: 1}
  - {label: "Nf = 2, no rotation", nf: 2, naf: 1, rotation: none}
  - {label: "Nf = 4, CRM", nf: 4, naf: 2}
  - {label: "Nf = 4, no rotation", nf: 4, naf: 2, rotation: none}
  - {label: "Nf = 8, CRM", nf: 8, naf: 4}
  - {label: "Nf = 8, no rotation", nf: 8, naf: 4, rotation: none}
  - {label: "Nf = 16, CRM", nf: 16, naf: 8}
  - {label: "Nf = 16, no rotation", nf: 16, naf: 8, rotation: none}
  - {label: "Nf = 2, Vandermonde", nf: 2, naf: 1, rotation: vandermonde, panel: Beyond the paper}
  - {label: "Nf = 2, CRM and EP", nf: 2, naf: 1, detector: ep, panel: Beyond the paper}
  - {label: "Nf = 2, CRM and ML", nf: 2, naf: 1, detector: ml, panel: Beyond the paper}
  - {label: "Nf = 2, no rotation and ML", nf: 2, naf: 1, detector: ml, rotation: none, panel: Beyond the paper}
  - {label: "Nf = 4, Vandermonde", nf: 4, naf: 2, rotation: vandermonde, panel: Beyond the paper}
  - {label: "Nf = 4, CRM and EP", nf: 4, naf: 2, detector: ep, panel: Beyond the paper}
  - {label: "Nf = 4, CRM and ML", nf: 4, naf: 2, detector: ml, panel: Beyond the paper}
  - {label: "Nf = 4, no rotation and ML", nf: 4, naf: 2, detector: ml, rotation: none, panel: Beyond the paper}
  - {label: "Nf = 8, Vandermonde", nf: 8, naf: 4, rotation: vandermonde, panel: Beyond the paper}
  - {label: "Nf = 8, CRM and EP", nf: 8, naf: 4, detector: ep, panel: Beyond the paper}
  - {label: "Nf = 16, Vandermonde", nf: 16, naf: 8, rotation: vandermonde, panel: Beyond the paper}
  - {label: "Nf = 16, CRM and EP", nf: 16, naf: 8, detector: ep, panel: Beyond the paper}
