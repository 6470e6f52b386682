# SPDX-License-Identifier: GPL-3.0-or-later
"""Send from one USRP to itself through cables, and judge the bench.

Join each transmit port to a receive port through an attenuator of 40 dB. Nothing is
transmitted without --freq, and no gain is ever raised for you: the verdict says what to
change. With --scenario radio-2users, each of two inputs is a user.
"""

import argparse
import os

from .. import report
from ..files.output_set import require_distinct, writing
from ..flowgraphs.loopback import Loopback
from ..flowgraphs.user_sources import make_sources
from ..settings import values
from ..settings.radio_options import add_radio_arguments, duration, make_scenario
from ..settings.scenario_options import argument
from ..settings.stream_timing import add_timing_arguments
from .loopback_summary import summarise
from .tx import add_sending_arguments

OPTION_GROUPS = ("link", "detector", "coding", "frames")
DEFAULT_DURATION = 2
PATIENCE = 0.5  # beyond the lead; a cable that is loose now will not be tightened in time


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(scenario="radio-2tx", feedback=None)
    add_sending_arguments(parser, "no end", f"{PATIENCE} more than the lead")
    parser.add_argument("--duration", metavar="SECONDS", type=argument(duration),
                        help=f"end the streams after this long ({DEFAULT_DURATION}, unless "
                        "--input, --frames or --repeat is given)")
    parser.add_argument("--output-dir", metavar="DIR",
                        help="user u's bytes go to DIR/user<u>.bin, from 0")
    radio = add_radio_arguments(parser, default_gain="for sending; the lowest")
    radio.add_argument("--rx-gain", metavar="DB", type=argument(values.number),
                       help="the gain of every input (the middle of its range)")
    radio.add_argument("--rx-antenna", metavar="NAME", help="every input's port, such as RX2")
    add_timing_arguments(radio)


def run(args: argparse.Namespace) -> report.Report:
    if args.freq is None:
        raise ValueError("nothing was transmitted. Cable the radio to itself through "
                         "attenuators, and give a --freq.")
    if not (args.input or args.frames or args.repeat or args.duration):
        args.duration = DEFAULT_DURATION
    if args.patience is None:
        args.patience = PATIENCE + (args.lead or 0)
    scenario = make_scenario(args)
    sources, readers = make_sources(args, scenario)
    paths = [] if args.output_dir is None else [
        os.path.join(args.output_dir, f"user{user}.bin") for user in range(scenario.config.users)]
    require_distinct(paths, readers)
    loopback = Loopback(args, scenario, sources)
    with writing(paths) as outputs:
        loopback.write_to([outputs[path] for path in paths])
        loopback.transmit()
    return summarise(scenario, loopback)
