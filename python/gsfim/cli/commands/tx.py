# SPDX-License-Identifier: GPL-3.0-or-later
"""Be the base station: send to the users through a USRP, or into a SigMF recording.

Nothing is transmitted without --freq. With several users, each is served once its
'gsfim rx' reports its channel. Ctrl-C ends the users' streams, and prints the summary.
"""

import argparse
import math

from .. import report
from ..files.output_set import require_distinct
from ..files.sigmf import recording_paths
from ..flowgraphs.radio_station import RadioStation
from ..flowgraphs.stations import RecordedStation, Station
from ..flowgraphs.user_sources import DEFAULT_FRAMES, make_sources
from ..settings import values
from ..settings.scenario_options import argument
from ..settings.radio_options import (add_feedback_arguments, add_radio_arguments, duration,
                                      make_scenario, refuse_radio_options)
from ..settings.stream_timing import add_timing_arguments
from .tx_summary import summarise

OPTION_GROUPS = ("link", "coding", "frames")


def add_sending_arguments(parser: argparse.ArgumentParser, default_frames: str,
                          default_patience: str) -> None:
    parser.add_argument("--input", metavar="FILE", action="append",
                        help="the file to send: one for all users, or one for each; - is standard "
                        "input")
    parser.add_argument("--repeat", action="store_true", help="send the input again and again")
    parser.add_argument("--frames", metavar="N", type=argument(values.positive),
                        help="with no input, send as many random bytes as N uncoded frames hold "
                        f"({default_frames})")
    parser.add_argument("--seed", metavar="N", type=argument(values.from_zero), default=1,
                        help="the seed of the random bytes (1)")
    parser.add_argument("--patience", metavar="SECONDS", type=argument(values.number),
                        help="drop the bytes of a user that is silent this long "
                        f"({default_patience})")
    parser.add_argument("--window", metavar="N", type=argument(values.from_zero),
                        help="raised-cosine windowing between OFDM symbols, in samples, or 0 "
                        "(3/8 of the cyclic prefix on a radio, and 0 in a recording)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(patience=math.inf)
    add_sending_arguments(parser, f"{DEFAULT_FRAMES}, or no end with --repeat or --duration",
                          default_patience="never")
    parser.add_argument("--duration", metavar="SECONDS", type=argument(duration),
                        help="end the streams after this long")
    parser.add_argument("--output", metavar="NAME",
                        help="write a recording, NAME.sigmf-data and NAME.sigmf-meta, in place of "
                        "using a radio")
    radio = add_radio_arguments(parser, default_gain="the lowest")
    add_feedback_arguments(radio)
    add_timing_arguments(radio)


def require_destination(args: argparse.Namespace) -> None:
    if args.output is None and args.freq is None:
        raise ValueError("nothing was transmitted. Give a --freq on which you may transmit, "
                         "or write a recording with --output.")
    if args.output is not None:
        refuse_radio_options(args, "--output")
        if args.repeat and args.duration is None:
            raise ValueError("--repeat would fill the disk. Give a --duration too.")


def run(args: argparse.Namespace) -> report.Report:
    require_destination(args)
    scenario = make_scenario(args)
    users = scenario.config.users
    if users > 1 and (args.output is not None or args.feedback is None):
        raise ValueError(f"{users} users can be kept apart only with their channel reports, "
                         f"and {'--no-feedback' if args.output is None else 'a recording'} has "
                         "no path for those. Give --scenario radio-2tx, or --users 1.")
    sources, readers = make_sources(args, scenario)
    station: Station
    if args.output is None:
        station = RadioStation(args, scenario, sources, has_feedback=bool(args.feedback))
    else:
        require_distinct(recording_paths(args.output), readers)
        station = RecordedStation(args, scenario, sources, window=args.window or 0)
    station.transmit()
    return summarise(scenario, station)
