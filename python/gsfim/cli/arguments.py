# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the command line. Each command is a module with its options and its run()."""

import argparse
import contextlib
import io
import os
import re
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from . import console, spelling
from .commands import bench, ber, info, link, loopback, paper, plot, rx, theory, tx
from .settings import slips
from .settings.scenario_options import OPTIONS, add_options

COMMANDS = {"info": info, "link": link, "ber": ber, "theory": theory, "plot": plot,
            "bench": bench, "paper": paper, "loopback": loopback, "tx": tx, "rx": rx}
MAX_HINTED_WORDS = 8


class Parser(argparse.ArgumentParser):
    """Raises its errors, so that they are reported like all others."""

    commands: dict[str, "Parser"]

    def flags(self) -> list[str]:
        return [flag for action in self._actions for flag in action.option_strings]

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See '{self.prog} --help'.")


def make_parser() -> Parser:
    parser = Parser(prog="gsfim", allow_abbrev=False,
                    description="The PT-GSFIM multi-user MIMO-OFDM downlink.")
    parser.add_argument("--version", action="version", version=f"gsfim {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parser.commands = commands.choices
    for name, module in COMMANDS.items():
        summary = (module.__doc__ or "").splitlines()[0]
        command = commands.add_parser(name, help=summary, description=module.__doc__,
                                      allow_abbrev=False,
                                      usage="%(prog)s [OPTION]...")
        module.add_arguments(command)
        command.add_argument("--json", action="store_true",
                             help="print one JSON document, and nothing else")
        command.add_argument("--simd", metavar="TARGET",
                             default=os.environ.get("GSFIM_SIMD"),
                             help="force a SIMD instruction set, as GSFIM_SIMD does")
        add_options(command, module.OPTION_GROUPS)
        command.set_defaults(run=module.run)
    return parser


def join_negative_values(arguments: Sequence[str]) -> list[str]:
    """argparse would take the '-4,-2' of '--snr -4,-2' for an option."""
    joined: list[str] = []
    for word in arguments:
        follows_option = bool(joined) and re.fullmatch(r"--[\w-]+", joined[-1])
        if follows_option and re.match(r"-(\.?\d|inf)", word):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def require_command(parser: Parser, words: Sequence[str]) -> None:
    if not words or words[0] in (*COMMANDS, *parser.flags()):
        return
    if words[0].startswith("-") and (named := [word for word in words if word in COMMANDS]):
        parser.error(f"the command comes first, as in 'gsfim {named[0]} {words[0][:60]}'")
    close = spelling.nearest(words[0], {name: name for name in (*parser.flags(), *COMMANDS)})
    parser.error(f"there is no command {words[0]!r:.60}. " + f"The nearest is '{close}'. "
                 * bool(close) + f"The commands are {', '.join(COMMANDS)}")


def read_words(words: Sequence[str]) -> argparse.Namespace:
    parser = make_parser()
    require_command(parser, words)
    args, unknown = parser.parse_known_args(words)
    if unknown:
        flags = {name: command.flags() for name, command in parser.commands.items()}
        hints = [spelling.option_hint(word, args.command, flags)
                 for word in unknown[:MAX_HINTED_WORDS] if word.startswith("-")]
        parser.commands[args.command].error(". ".join(
            [f"unrecognized arguments: {' '.join(unknown):.200}", *filter(None, hints)]))
    # A scenario notes its own fields, once files and sweeps have had their say.
    fields = {option.field for option in OPTIONS}
    slips.note_values({name: value for name, value in vars(args).items() if name not in fields})
    return args


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Raises SystemExit once it has shown the help or the version."""
    printed = io.StringIO()  # argparse would not notice a full disk
    try:
        with contextlib.redirect_stdout(printed):
            return read_words(join_negative_values(arguments))
    except SystemExit:
        console.show(printed.getvalue())
        raise
