# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of the simulated channel."""

from ... import simulated_channel
from ...channel_files import axes_in
from . import values
from .option_kinds import Option, count

CHANNEL = [
    Option("channel", "profile", str, "NAME",
           ", ".join(simulated_channel.profile_names())
           + ", or a .npy, .npz, .mat or HDF5 file (etu, or rayleigh for a textbook preset)"),
    Option("snr", "snr_db", values.snr_points, "DB",
           "energy sent per user and subcarrier, over N0; ber takes lists and ranges, "
           "such as -4,-2,0:2:10"),
    Option("ebn0", "ebn0_db", values.snr_points, "DB",
           "Eb/N0, in place of --snr: the SNR over a subcarrier's information bits"),
    count("seed", "seed", "of the bits, the fading and the noise (1)"),
    Option("doppler", "doppler_hz", values.number, "HZ",
           "the largest shift (none: frames fade on their own, or with --csi estimated "
           "the fading stands still)"),
    Option("path-loss", "path_loss_db", values.numbers, "DB",
           "this and the next four take one value, or one for each user"),
    Option("delay", "delay", values.numbers, "SAMPLES",
           "it and the next three need --csi estimated"),
    Option("cfo", "cfo_hz", values.numbers, "HZ", "the carrier offset"),
    Option("clock-ppm", "clock_ppm", values.numbers, "X", "the sampling clock's offset"),
    Option("dc-offset", "dc_offset", values.numbers, "X", "as a share of the signal's RMS"),
    Option("delay-spread", "delay_spread_ns", values.number, "NS",
           "the RMS spread that the delays are scaled to (300 for TDL, 100 for few-path)"),
    Option("path-delays", "path_delays_ns", values.numbers, "NS,NS", "a profile of your own"),
    Option("path-powers", "path_powers_db", values.numbers, "DB,DB", "its powers (all equal)"),
    count("paths", "paths", "of few-path (6)"),
    Option("k-factor", "k_factor_db", values.number, "DB", "the Rician factor (no line of sight)"),
    Option("tx-correlation", "tx_correlation", values.number, "X",
           "of neighbouring transmit antennas, from 0 to 1 (0)"),
    Option("rx-correlation", "rx_correlation", values.number, "X", "likewise, at a user (0)"),
    Option("csi-error", "csi_error_db", values.number, "DB",
           "in what the precoder is told, over the channel's power, such as -20 (none)"),
    Option("channel-variable", "channel_variable", str, "NAME",
           "the array to read, in a channel file that holds several"),
    Option("channel-axes", "channel_axes", axes_in, "NAME,NAME",
           "the order of its axes, which may also be user and iq (snapshot,subcarrier,rx,tx)"),
    Option("channel-scaling", "channel_scaling", str, "NAME",
           "what gets unit mean power: the whole file (default), or each snapshot, for a card "
           "whose gain changes with each packet"),
    Option("channel-spacing", "channel_spacing_hz", values.number, "HZ",
           "of the file's subcarriers (none: its band is stretched to the link's)"),
]
