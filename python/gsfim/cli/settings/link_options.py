# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of the link and of the detector."""

from ... import detector_settings, link_config
from . import values
from .option_kinds import Option, count, penalty, switch

LINK = [
    count("users", "users", "Nu, the users that are served at once"),
    count("tx", "tx_antennas", "Ntx, the base station's antennas"),
    count("rx", "rx_antennas", "Nrx, each user's antennas"),
    count("ns", "virtual_antennas", "Ns, each user's virtual antennas: the precoder's inputs"),
    count("na", "active_antennas", "Na, how many of those are active"),
    count("nf", "subblock_size", "Nf, the subcarriers that are mapped and detected together"),
    count("naf", "active_subcarriers", "Naf, how many of those are active"),
    Option("order", "order", values.order, "M",
           "the constellation: 2 (BPSK), 4 (QPSK), 16, 64 or 256 (QAM), or 1 for index bits only"),
    Option("rotation", "rotation", str, "NAME",
           "spreads each symbol over its subblock: none, crm (the complex rotation matrix; "
           "default) or vandermonde"),
    Option("angle", "angle_deg", values.number, "DEG", "the complex rotation matrix's angle (30)"),
    Option("precoder", "precoder", str, "NAME",
           ", ".join(link_config.precoder_names()) + " (bd: block diagonalization)"),
    switch("power-min", "power_min",
           "power minimisation: send only the part of the signal that users receive (on)"),
    Option("power-control", "power_control", str, "NAME",
           "how the users share the power: none (equally; default) or equal-snr"),
    Option("user-powers", "user_powers", values.numbers, "X,X...",
           "a weight for each user's share of the power, not in dB (equal)"),
    count("rf-chains", "rf_chains",
          "the hybrid precoder's RF chains, from Nu * Nrx to Ntx (the fewest)"),
    count("phase-bits", "phase_bits", "the resolution of its phase shifters (0: any phase)"),
    count("fft-size", "fft_size", "the points of the OFDM transform (512)"),
    count("data-subcarriers", "data_subcarriers", "how many carry data: a multiple of Nf (288)"),
    count("prefix-length", "prefix_length", "the cyclic prefix, in samples (64)"),
    Option("subcarrier-spacing", "subcarrier_spacing", values.number, "HZ",
           "times the FFT size, this is the sample rate (15000)"),
    count("symbols-per-frame", "symbols_per_frame",
          "the OFDM symbols that share a precoder and a block of the code (14)"),
    Option("antenna-table", "antenna_table", values.pattern_rows, "ROWS",
           "your own patterns of active antennas, such as '0,1;2,3'"),
    Option("subcarrier-table", "subcarrier_table", values.pattern_rows, "ROWS",
           "your own patterns of active subcarriers"),
]
DETECTOR = [
    Option("detector", "name", str, "NAME",
           ", ".join(detector_settings.names())
           + " (iterative with a code, else near-ml)"),
    count("passes", "passes", "the most turbo iterations of the iterative receiver (12)"),
    switch("separate", "separate",
           "find the active subcarriers by their energy first; needs --rotation none (off)"),
    count("threads", "threads", "threads for each demapper (1), or for each user's frames "
                                "(up to 4 cores)"),
    count("iterations", "iterations", "the iterations of ADMM, the alternating direction method "
          "of multipliers (30), or the most of expectation propagation, ep (16)"),
    penalty("rho", "ADMM's penalty parameters (2, or 1 above QPSK)"),
    penalty("rho-x", "the penalty for the antenna patterns alone"),
    penalty("rho-r", "the penalty for the subcarrier patterns alone"),
    penalty("rho-z", "the penalty for the constellation alone"),
    count("starts", "starts", "ADMM's starting points (1, or 5 above QPSK)"),
    switch("warm-start", "warm_start", "ADMM starts from the MMSE estimate first (on)"),
    switch("polish", "polish", "ADMM ends with least squares on the active entries (on)"),
    switch("cardinality", "cardinality",
           "ADMM projects on the largest entries, and not on the pattern tables (off)"),
    Option("threshold", "threshold", values.number, "X",
           "a factor on the residual at which ordered block MMSE stops; 0 never stops early (1)"),
    count("children", "children",
          "L, the branches of each node in sMMP, multipath matching pursuit with slicing (3)"),
    count("node-budget", "node_budget",
          "the most nodes that the sphere decoder visits: for a subblock in ml (1e7), or for 8 "
          "subblocks through a frame in near-ml (1e6)"),
]
