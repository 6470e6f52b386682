# SPDX-License-Identifier: GPL-3.0-or-later
"""Be one user: receive from a USRP, or from a recording.

It ends when the base station ends this user's stream, or at Ctrl-C. A packet arrives
intact, or its bytes are reported as missing and written as zeros.
"""

import argparse

from .. import report
from ..files.output_file import STANDARD_OUTPUT
from ..files.output_set import require_distinct, writing
from ..files.sample_types import USUAL_NAMES, named_part
from ..files.sigmf import recording_paths
from ..flowgraphs.terminals import RadioTerminal, RecordedTerminal, Terminal
from .rx_summary import summarise
from ..settings import values
from ..settings.scenario_options import argument
from ..settings.radio_options import (add_feedback_arguments, add_radio_arguments, duration,
                                      make_scenario, refuse_radio_options)
from ..settings.recorded_link import open_recordings

OPTION_GROUPS = ("link", "detector")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--user", metavar="N", type=argument(values.whole), default=0,
                        help="which user this is, from 0 (0)")
    parser.add_argument("--output", metavar="FILE",
                        help="write the received bytes here; - is standard output")
    parser.add_argument("--input", metavar="FILE", action="append",
                        help="read a recording in place of a radio: SigMF, WAV, a File Meta Sink's "
                        "file or raw samples; give one with all antennas, or one for each; - is "
                        "standard input")
    parser.add_argument("--format", metavar="TYPE", type=argument(named_part),
                        help=f"the type of raw samples: {USUAL_NAMES} (by the file's ending, or "
                        "else cf32)")
    parser.add_argument("--save-channels", metavar="FILE.npy",
                        help="save the first 1000 channel estimates, as a file for --channel")
    parser.add_argument("--duration", metavar="SECONDS", type=argument(duration),
                        help="end after this much signal")
    parser.add_argument("--soft", action=argparse.BooleanOptionalAction,
                        help="decode from log-likelihood ratios, if the detector has them (on)")
    radio = add_radio_arguments(parser, default_gain="the middle of its range")
    add_feedback_arguments(radio)
    radio.add_argument("--record", metavar="NAME",
                       help="also save the samples, as NAME.sigmf-data and NAME.sigmf-meta")


def require_sound_choices(args: argparse.Namespace) -> None:
    if (args.input is None) == (args.freq is None):
        raise ValueError("give either a --freq on which to listen, or a recording as --input.")
    if not 0 <= args.user < 2**31:
        raise ValueError(f"users are counted from 0; got --user {args.user}.")
    if args.output == STANDARD_OUTPUT and args.json:
        raise ValueError("--output - and --json both need standard output. Name a file.")
    if args.input is not None:
        refuse_radio_options(args, "--input")
    elif args.format is not None:
        raise ValueError("--format is the type of the raw samples in an --input. Leave it out.")


def output_paths(args: argparse.Namespace) -> list[str]:
    paths = [path for path in (args.output, args.save_channels) if path is not None]
    return paths if args.record is None else paths + recording_paths(args.record)


def run(args: argparse.Namespace) -> report.Report:
    args.output = STANDARD_OUTPUT if args.output == "-" else args.output
    require_sound_choices(args)
    paths = output_paths(args)
    terminal: Terminal
    if args.input is None:
        require_distinct(paths)
        scenario = make_scenario(args)
        terminal = RadioTerminal(args, scenario)
    else:
        recordings, scenario = open_recordings(args)
        require_distinct(paths, [reader for one in recordings for reader in one.readers])
        terminal = RecordedTerminal(args, scenario, recordings)
    with writing(paths, keeps_drafts=args.input is None) as outputs:
        terminal.receive(outputs)
    return summarise(scenario, terminal)
