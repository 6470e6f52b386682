# Against GSM and conventional BD MU-MIMO. All have eight users with 4 antennas, 64 transmit
# antennas, power minimisation and the same transmitted energy. The baselines carry 4 bits a
# subcarrier, in each way that suits these antennas, and PT-GSFIM 4.19 to 4.25.
version: 1
title: "Figure 9: against GSM and conventional BD MU-MIMO, with ADMM"
preset: wide
users: 8
tx: 64
detector: admm
starts: 5
snr: -8:1.5:10
symbols-per-frame: 4
errors: 150
max-bits: 2e7
stop-below: 1e-5
curves:
  - {label: "BD 2 x QPSK", nf: 1, naf: 1, ns: 2, na: 2}
  - {label: "BD 2 x QPSK, ML", nf: 1, naf: 1, ns: 2, na: 2, detector: ml}
  - {label: "BD 4 x BPSK", nf: 1, naf: 1, ns: 4, na: 4, order: 2}
  - {label: "BD 4 x BPSK, ML", nf: 1, naf: 1, ns: 4, na: 4, order: 2, detector: ml}
  - {label: "GSM 1 of 4 QPSK", nf: 1, naf: 1, ns: 4, na: 1}
  - {label: "GSM 1 of 4 QPSK, ML", nf: 1, naf: 1, ns: 4, na: 1, detector: ml}
  - {label: "GSM 1 of 8 BPSK", nf: 1, naf: 1, ns: 8, na: 1, order: 2}
  - {label: "GSM 1 of 8 BPSK, ML", nf: 1, naf: 1, ns: 8, na: 1, order: 2, detector: ml}
  - {label: "PT-GSFIM Nf = 4", nf: 4, naf: 3}
  - {label: "PT-GSFIM Nf = 4, ML", nf: 4, naf: 3, detector: ml}
  - {label: "PT-GSFIM Nf = 8", nf: 8, naf: 6}
  - {label: "PT-GSFIM Nf = 8, EP", nf: 8, naf: 6, detector: ep}
  - {label: "PT-GSFIM Nf = 16", nf: 16, naf: 11}
  - {label: "PT-GSFIM Nf = 16, EP", nf: 16, naf: 11, detector: ep}
  - {label: "BD 2 x QPSK with CRM", nf: 4, naf: 4, ns: 2, na: 2}
  - {label: "BD 2 x QPSK with CRM, ML", nf: 4, naf: 4, ns: 2, na: 2, detector: ml}
