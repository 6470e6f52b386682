# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of coded and over-the-air links."""

import re

from .. import channel_code
from . import values
from .options import GROUPS, Option, count, switch


def numbers(text: str) -> list[float]:
    return [values.number(part) for part in re.split(r"[,\s]+", text.strip(", \t\n"))]


def orders(text: str) -> list[int]:
    return [values.order(part) for part in text.split(",")]


def codes(text: str) -> list[str]:
    return [channel_code(part).name for part in text.split(",")]


def csi(text: str) -> str:
    if values.bare(text) not in ("ideal", "estimated"):
        raise ValueError(f"expected ideal or estimated; got {text!r:.60}")
    return values.bare(text)


def seconds(flag: str, help: str) -> Option:
    return Option(flag, flag.replace("-", "_"), values.number, "SECONDS", help)


GROUPS["channel"] += [
    Option("doppler", "doppler_hz", values.number, "HZ",
           "the largest shift (none: frames fade on their own, or with --csi estimated "
           "the fading stands still)"),
    Option("path-loss", "path_loss_db", numbers, "DB",
           "this and the next four take one value, or one for each user"),
    Option("delay", "delay", numbers, "SAMPLES", "it and the next three need --csi estimated"),
    Option("cfo", "cfo_hz", numbers, "HZ", "the carrier offset"),
    Option("clock-ppm", "clock_ppm", numbers, "X", "the sampling clock's offset"),
    Option("dc-offset", "dc_offset", numbers, "X", "as a share of the signal's RMS"),
    Option("delay-spread", "delay_spread_ns", values.number, "NS",
           "the RMS spread that the delays are scaled to (300 for TDL, 100 for few-path)"),
    Option("path-delays", "path_delays_ns", numbers, "NS,NS", "a profile of your own"),
    Option("path-powers", "path_powers_db", numbers, "DB,DB", "its powers (all equal)"),
    count("paths", "paths", "of few-path (6)"),
    Option("k-factor", "k_factor_db", values.number, "DB", "the Rician factor (no line of sight)"),
    Option("tx-correlation", "tx_correlation", values.number, "X",
           "of neighbouring transmit antennas, from 0 to 1 (0)"),
    Option("rx-correlation", "rx_correlation", values.number, "X", "likewise, at a user (0)"),
    Option("csi-error", "csi_error_db", values.number, "DB",
           "in what the precoder is told, over the channel's power, such as -20 (none)"),
]
GROUPS["knowledge"] = [
    Option("csi", "csi", csi, "NAME",
           "ideal (default), or estimated: synchronisation, pilots and feedback"),
]
GROUPS["coding"] = [
    Option("fec", "fec", codes, "NAME",
           ", ".join(channel_code.names()) + ", or cc for cc-1/2; or one for each user"),
    switch("soft", "soft", "decode from LLRs, if the detector has them (on)"),
    count("packet-size", "packet_size", "in bytes, up to 65536 (500); in ber, a frame"),
]
GROUPS["ageing"] = [
    seconds("report-age", "from a sounding to the frame that uses it, with --csi estimated "
                          "(back to back)"),
]
GROUPS["frames"] = [
    Option("user-orders", "user_orders", orders, "M,M", "a constellation for each user"),
    Option("backoff", "backoff_db", values.number, "DB",
           "of an antenna's mean power from full scale (15)"),
    seconds("sounding-interval", "the least time between two soundings (0.01)"),
    seconds("max-report-age", "a user with an older report is not served (0.25)"),
]
