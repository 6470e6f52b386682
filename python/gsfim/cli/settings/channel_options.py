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
    count("seed", "seed", "the seed of the bits, the fading and the noise (1)"),
    Option("doppler", "doppler_hz", values.number, "HZ",
           "the maximum Doppler shift (none: each frame has a new draw of the fading, or with "
           "--csi estimated the channel is static)"),
    Option("path-loss", "path_loss_db", values.numbers, "DB",
           "lowers a user's SNR; this and the next four take one value, or one for each user"),
    Option("delay", "delay", values.numbers, "SAMPLES",
           "a timing offset; this and the next three need --csi estimated"),
    Option("cfo", "cfo_hz", values.numbers, "HZ", "the carrier frequency offset"),
    Option("clock-ppm", "clock_ppm", values.numbers, "X", "the sampling clock offset, in ppm"),
    Option("dc-offset", "dc_offset", values.numbers, "X",
           "the receiver's DC offset, as a fraction of the signal's RMS amplitude"),
    Option("delay-spread", "delay_spread_ns", values.number, "NS",
           "the RMS delay spread that the profile is scaled to (300 for TDL, 100 for few-path)"),
    Option("path-delays", "path_delays_ns", values.numbers, "NS,NS",
           "the delays of a power delay profile of your own"),
    Option("path-powers", "path_powers_db", values.numbers, "DB,DB", "its powers (all equal)"),
    count("paths", "paths", "the number of paths of the few-path channel (6)"),
    Option("k-factor", "k_factor_db", values.number, "DB",
           "the Rician K-factor (no line of sight)"),
    Option("tx-correlation", "tx_correlation", values.number, "X",
           "the correlation of neighbouring transmit antennas, from 0 to 1 (0)"),
    Option("rx-correlation", "rx_correlation", values.number, "X",
           "the correlation of a user's neighbouring antennas (0)"),
    Option("csi-error", "csi_error_db", values.number, "DB",
           "the error in the precoder's channel state information, relative to the channel's "
           "power, such as -20 (none)"),
    Option("channel-variable", "channel_variable", str, "NAME",
           "the array to read, in a channel file that holds several"),
    Option("channel-axes", "channel_axes", axes_in, "NAME,NAME",
           "the order of its axes, which may also be user and iq (snapshot,subcarrier,rx,tx)"),
    Option("channel-scaling", "channel_scaling", str, "NAME",
           "what gets unit mean power: the whole file (default), or each snapshot, for a card "
           "whose gain changes with each packet"),
    Option("channel-spacing", "channel_spacing_hz", values.number, "HZ",
           "the file's subcarrier spacing (none: its band is stretched to the link's)"),
]
