# SPDX-License-Identifier: GPL-3.0-or-later
"""The gsfim program."""

import os
import sys
from collections.abc import Sequence

from .. import set_simd_target
from . import console, interrupts
from .arguments import parse
from .files import descriptors
from .files.errors import describe
from .settings import slips


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 for success, 2 for bad options or input, and 1 for any other failure."""
    with interrupts.raising(), console.showing_warnings():
        try:
            descriptors.require_standard_streams()
            with slips.watching():
                args = parse(sys.argv[1:] if arguments is None else arguments)
                if args.simd:
                    set_simd_target(args.simd)
                with descriptors.chatter_to_stderr():
                    result = args.run(args)
            result.show(as_json=args.json)
            return 0
        except (KeyboardInterrupt, interrupts.Stuck) as error:
            # A search or a write to a pipe cannot be stopped, so nothing is waited for.
            console.complain(describe(error))
            os._exit(1)
        except (ValueError, OSError, RuntimeError, MemoryError) as error:
            console.complain(describe(error))
            return 2 if isinstance(error, ValueError) else 1
