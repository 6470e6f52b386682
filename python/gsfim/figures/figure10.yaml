# Goodput with a code, which the paper does not have. All links have four users with 5 antennas,
# 20 transmit antennas, block diagonalization and the same transmitted energy.
# The part of a label before its comma names the scheme. 'gsfim paper' tries each curve with
# every built-in code, and searches between the lowest and the highest SNR.
version: 1
title: "Figure 10: goodput with the best code, constellation and receiver"
preset: base
fec: ldpc
snr: -6:2:10
node-budget: 1e5  # a tenth of the usual, or failing frames would take up to a second each
sweep:
  channel: [iid, etu]
  order: [2, 4, 16, 64]
curves:
  - {label: "PT-GSFIM, 1 of 5", na: 1}
  - {label: "PT-GSFIM, 2 of 5", na: 2}
  - {label: "PT-GSFIM, 3 of 5", na: 3}
  - {label: "PT-GSFIM, 4 of 5", na: 4}
  - {label: "GSM, 1 of 5", nf: 1, naf: 1, na: 1}
  - {label: "GSM, 2 of 5", nf: 1, naf: 1, na: 2}
  - {label: "GSM, 3 of 5", nf: 1, naf: 1, na: 3}
  - {label: "GSM, 4 of 5", nf: 1, naf: 1, na: 4}
  - {label: "Conventional BD, 2 streams", nf: 1, naf: 1, ns: 2, na: 2}
  - {label: "Conventional BD, 3 streams", nf: 1, naf: 1, ns: 3, na: 3}
  - {label: "Conventional BD, 4 streams", nf: 1, naf: 1, ns: 4, na: 4}
  - {label: "Conventional BD, 5 streams", nf: 1, naf: 1, ns: 5, na: 5}
