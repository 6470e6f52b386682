# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that the programs for radios share."""

import argparse
import re
from typing import Any

from ... import link_config
from . import values
from .hertz import hertz, is_same_rate, signed_hertz
from .scenario_options import argument
from .scenario import Scenario, fields_of

DEFAULT_FEEDBACK = "tcp://127.0.0.1:28450"
RADIO_ONLY = ("args", "gain", "antenna", "subdev", "clock_source", "time_source", "lead",
              "record", "lo_offset", "bandwidth", "max_lead", "bursts", "untimed", "no_realtime")


def feedback_address(text: str) -> str | None:
    if values.bare(text) in ("none", "off"):
        return None
    if re.fullmatch(r"ipc://.+", text):
        return text
    match = re.fullmatch(r"(?:tcp://)?(?:([\w.*-]*):)?(\d{1,5})", text.strip(), re.ASCII)
    if not match or not 0 < int(match[2]) < 65536:
        raise ValueError(f"expected PORT, HOST:PORT, ipc://PATH or none; got {text!r:.60}")
    host = "127.0.0.1" if match[1] in (None, "", "localhost") else match[1]
    return f"tcp://{host}:{int(match[2])}"


def duration(text: str) -> float:
    if not 0 < values.number(text) < 1e9:
        raise ValueError(f"expected seconds, above 0 and under 1e9; got {text!r:.60}")
    return values.number(text)


def add_radio_arguments(parser: argparse.ArgumentParser, default_gain: str) -> Any:
    """Returns their group."""
    radio = parser.add_argument_group("radio")
    radio.add_argument("--freq", metavar="HZ", type=argument(hertz),
                       help="the carrier frequency, such as 2.4G; without it no radio is opened")
    radio.add_argument("--args", metavar="TEXT",
                       help="UHD's device arguments, such as type=b200 (the first radio found)")
    radio.add_argument("--rate", metavar="HZ", type=argument(hertz),
                       help="the sample rate, which sets the subcarrier spacing (7.68M)")
    radio.add_argument("--gain", metavar="DB", type=argument(values.number),
                       help=f"the gain of every channel ({default_gain})")
    radio.add_argument("--lo-offset", metavar="HZ", type=argument(signed_hertz),
                       help="tune the local oscillator (LO) this far from the carrier, such as "
                       "5M, to move its leakage and the I/Q image out of the band (0)")
    radio.add_argument("--bandwidth", metavar="HZ", type=argument(hertz),
                       help="the analogue filters' bandwidth (on a B200 or B210, the rate plus "
                       "twice the LO offset)")
    radio.add_argument("--antenna", metavar="NAME", help="every channel's port, such as TX/RX")
    radio.add_argument("--subdev", metavar="SPEC",
                       help="each board's subdevice specification, such as 'A:0 B:0'")
    radio.add_argument("--clock-source", metavar="NAME",
                       help="the frequency reference, such as external or gpsdo")
    radio.add_argument("--time-source", metavar="NAME",
                       help="the pulse per second, such as external or gpsdo")
    radio.add_argument("--verbose", action="store_true",
                       help="show all of UHD's log, and not only its warnings")
    return radio


def add_feedback_arguments(radio: Any) -> None:
    radio.add_argument("--feedback", metavar="ADDRESS", type=argument(feedback_address),
                       default=DEFAULT_FEEDBACK,
                       help="where the base station takes CSI reports: PORT, HOST:PORT, "
                       f"ipc://PATH or none ({DEFAULT_FEEDBACK})")
    radio.add_argument("--no-feedback", dest="feedback", action="store_const", const=None,
                       help="the same as --feedback none; for a single user")


def refuse_radio_options(args: argparse.Namespace, in_its_place: str) -> None:
    given = [name for name in RADIO_ONLY if getattr(args, name, None) is not None]
    if args.feedback not in (None, DEFAULT_FEEDBACK):
        given.append("feedback")
    if given:
        raise ValueError(f"--{given[0].replace('_', '-')} is for a radio, and {in_its_place} "
                         "takes the radio's place. Leave one out.")


def make_scenario(args: argparse.Namespace, link: dict[str, Any] | None = None) -> Scenario:
    """`link` has the fields that hold where no option says otherwise."""
    typed = fields_of(args)
    fields = (link or {}) | typed
    if args.rate is not None:
        size = fields.get("fft_size") or link_config(fields.get("preset", "base")).fft_size
        if args.subcarrier_spacing and not is_same_rate(size * args.subcarrier_spacing, args.rate):
            raise ValueError("--rate and --subcarrier-spacing disagree. Give only one.")
        fields["subcarrier_spacing"] = args.rate / size
    return Scenario(fields, default_code="cc", derived=fields.keys() - typed.keys())
