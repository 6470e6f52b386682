# The BER against the CRM's angle. The paper's caption has Naf = 3 of Nf = 4, so three
# quarters of the subcarriers are active where Nf allows. ADMM has one start.
version: 1
title: "Figure 3: the rotation angle, with ADMM at 0 dB"
preset: wide
detector: admm
snr: 0
symbols-per-frame: 4
errors: 1000
max-bits: 2e7
sweep:
  angle: 0:10:90
curves:
  - {label: "Nf = 2", nf: 2, naf: 1}
  - {label: "Nf = 4", nf: 4, naf: 3}
  - {label: "Nf = 8", nf: 8, naf: 6}
  - {label: "Nf = 16", nf: 16, naf: 12}
