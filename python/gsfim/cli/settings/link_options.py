# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of the link and of the detector."""

from ... import detector_settings, link_config
from . import values
from .option_kinds import Option, count, penalty, switch

LINK = [
    count("users", "users", "Nu"),
    count("tx", "tx_antennas", "Ntx, the base station's antennas"),
    count("rx", "rx_antennas", "Nrx, each user's antennas"),
    count("ns", "virtual_antennas", "Ns, each user's virtual antennas"),
    count("na", "active_antennas", "Na, how many of those are active"),
    count("nf", "subblock_size", "Nf, the subcarriers of a subblock"),
    count("naf", "active_subcarriers", "Naf, how many of those are active"),
    Option("order", "order", values.order, "M",
           "2, 4, 16, 64 or 256, or 1 for index bits only"),
    Option("rotation", "rotation", str, "NAME", "none, crm (default) or vandermonde"),
    Option("angle", "angle_deg", values.number, "DEG", "the CRM's angle (30)"),
    Option("precoder", "precoder", str, "NAME",
           ", ".join(link_config.precoder_names()) + " (bd)"),
    switch("power-min", "power_min", "send only what users receive (on)"),
    Option("power-control", "power_control", str, "NAME", "none (default) or equal-snr"),
    Option("user-powers", "user_powers", values.numbers, "X,X...",
           "a weight for each user's share of the power, not in dB (equal)"),
    count("rf-chains", "rf_chains", "hybrid's, from Nu * Nrx to Ntx (the fewest)"),
    count("phase-bits", "phase_bits", "of hybrid's phase shifters (0: any phase)"),
    count("fft-size", "fft_size", "(512)"),
    count("data-subcarriers", "data_subcarriers", "a multiple of Nf (288)"),
    count("prefix-length", "prefix_length", "in samples (64)"),
    Option("subcarrier-spacing", "subcarrier_spacing", values.number, "HZ", "(15000)"),
    count("symbols-per-frame", "symbols_per_frame",
          "OFDM symbols that share a channel (14)"),
    Option("antenna-table", "antenna_table", values.pattern_rows, "ROWS",
           "your own patterns, such as '0,1;2,3'"),
    Option("subcarrier-table", "subcarrier_table", values.pattern_rows, "ROWS",
           "likewise"),
]
DETECTOR = [
    Option("detector", "name", str, "NAME",
           ", ".join(detector_settings.names())
           + " (iterative with a code, else near-ml)"),
    count("passes", "passes", "iterative's most, through detector and decoder (12)"),
    switch("separate", "separate", "find the subcarriers first; needs no rotation"),
    count("threads", "threads", "for each demapper (1), or each user's frames (up to 4 cores)"),
    count("iterations", "iterations", "ADMM's Q (30), or EP's most (16)"),
    penalty("rho", "ADMM's penalties (2, or 1 above QPSK)"),
    penalty("rho-x", "the one for the antenna patterns alone"),
    penalty("rho-r", "the one for the subcarrier patterns alone"),
    penalty("rho-z", "the one for the constellation alone"),
    count("starts", "starts", "ADMM's (1, or 5 above QPSK)"),
    switch("warm-start", "warm_start", "ADMM first starts from MMSE (on)"),
    switch("polish", "polish", "ADMM solves on its last support (on)"),
    switch("cardinality", "cardinality", "ADMM projects on the largest entries (off)"),
    Option("threshold", "threshold", values.number, "X",
           "a factor on OB-MMSE's; 0 never stops early (1)"),
    count("children", "children", "sMMP's L (3)"),
    count("node-budget", "node_budget",
          "ml's for a subblock (1e7), or near-ml's for 8 subblocks over a frame (1e6)"),
]
