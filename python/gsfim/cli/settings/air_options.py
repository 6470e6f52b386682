# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of coded and over-the-air links."""

from ... import channel_code
from ...keywords import CSI_NAMES
from . import values
from .option_kinds import Option, count, seconds, switch


def orders(text: str) -> list[int]:
    return [values.order(part) for part in text.split(",")]


def codes(text: str) -> list[str]:
    return [channel_code(part).name for part in text.split(",")]


def csi(text: str) -> str:
    if values.bare(text) not in CSI_NAMES:
        raise ValueError(f"expected ideal or estimated; got {text!r:.60}")
    return CSI_NAMES[values.bare(text)]


KNOWLEDGE = [
    Option("csi", "csi", csi, "NAME",
           "the channel state information: ideal or perfect (default), or estimated, with "
           "synchronisation, pilots and feedback"),
]
CODING = [
    Option("fec", "fec", codes, "NAME",
           "the channel code: " + ", ".join(channel_code.names())
           + ", or cc or ldpc for the rate 1/2; or one for each user"),
    switch("adapt", "adapt",
           "link adaptation: choose each user's constellation and code from its reports (off)"),
    switch("soft", "soft", "decode from log-likelihood ratios, if the detector has them (on)"),
    count("packet-size", "packet_size",
          "a packet's bytes, up to 65536 (500); in ber, a packet is a frame"),
]
SOUNDING_INTERVAL = seconds(
    "sounding-interval", "the least time between channel soundings (0.01, or 0 with --doppler); "
                         "in ber, that of the soundings to predict from (only one)")
PREDICT = switch("predict", "predict",
                 "precode for the channel that the reports predict, not for the last one (on)")
AGEING = [
    seconds("report-age", "the CSI's age, from a sounding to the frame that uses it, with "
                          "--csi estimated (back to back)"),
    SOUNDING_INTERVAL,
    PREDICT,
]
FRAMES = [
    Option("user-orders", "user_orders", orders, "M,M", "a constellation for each user"),
    Option("backoff", "backoff_db", values.number, "DB",
           "how far an antenna's mean power lies under the DAC's full scale (15)"),
    SOUNDING_INTERVAL,
    seconds("max-report-age", "a user whose CSI report is older is not served (0.25)"),
    PREDICT,
]
