# SPDX-License-Identifier: GPL-3.0-or-later
"""with_blocks.py PROGRAM ARGS...: runs gnuradio-companion or grcc with this checkout's blocks.

Of two definitions of a block, Companion keeps the one that it reads last. It reads
GRC_BLOCKS_PATH first, so that variable would lose to an installed gr-gsfim.
"""

import runpy
import shutil
import sys
from pathlib import Path

from gnuradio.grc.core.Config import Config

BLOCKS = str(Path(__file__).resolve().parents[1] / "grc")

if __name__ == "__main__":
    usual = Config.block_paths.fget
    Config.block_paths = property(
        lambda config: [path for path in usual(config) if path != BLOCKS] + [BLOCKS])
    del sys.argv[0]
    runpy.run_path(shutil.which(sys.argv[0]) or sys.exit(f"{sys.argv[0]} is not on PATH."),
                   run_name="__main__")
