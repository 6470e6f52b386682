# SPDX-License-Identifier: GPL-3.0-or-later
"""layers.py FILE...: the folders of lib/ depend on each other one way only.

A public header counts as part of the folder that implements it. Tests may include anything.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A folder may include those in the rows above its own, and none beside or below it.
LAYERS = [
    "lanes",
    "base",
    "mapping threads",
    "config",
    "coding ofdm spreading",
    "channel detection precoding",
    "adaptation csi",
    "framing",
    "reception",
    "simulation",
    "blocks theory",
    "fuzzing",
]
DEPTH = {folder: depth for depth, row in enumerate(LAYERS) for folder in row.split()}

# The public headers that no source is named after. Any other such header is a block's.
OWNERS = {
    "lanes": "api views",
    "config": "fields version",
    "coding": "ldpc packet_counts",
    "channel": "channel_settings",
    "detection": "detector_settings",
    "framing": "framer_counts",
    "theory": "theory",
    "reception": "decoder_settings synchronizer_counts",
}
PUBLIC = Path("include/gnuradio/gsfim")
# One with a remark is there so that programs which include an older header still compile.
INCLUDE = re.compile(r'^#include [<"](.+)[>"]$', re.MULTILINE)


def folder_of(path: Path) -> str:
    if path.parts[0] == "lib":
        return path.parts[1]
    owners = [folder for folder, names in OWNERS.items() if path.stem in names.split()]
    owners += [source.parent.name for source in sorted(Path("lib").glob(f"*/{path.stem}.cc"))]
    is_block = path.parent == PUBLIC and (not owners or "blocks" in owners)
    return "blocks" if is_block else next(owner for owner in owners if owner != "blocks")


def included_by(path: Path) -> Iterator[Path]:
    for name in INCLUDE.findall(path.read_text("utf-8")):
        yield from (found for found in (Path("lib", name), Path("include", name))
                    if found.exists())


def faults(paths: list[Path]) -> Iterator[str]:
    for path in paths:
        if path.parts[0] not in ("lib", "include") or re.search("qa_|testing", str(path)):
            continue
        own = folder_of(path)
        if own not in DEPTH:
            yield f"lib/{own} needs a place in the LAYERS of {__file__}"
            continue
        for header in included_by(path):
            other = folder_of(header)
            if other != own and DEPTH.get(other, len(LAYERS)) >= DEPTH[own]:
                yield f"{path} ({own}) must not include {header} ({other})"


if __name__ == "__main__":
    sys.exit("\n".join(faults([Path(name) for name in sys.argv[1:]])) or 0)
