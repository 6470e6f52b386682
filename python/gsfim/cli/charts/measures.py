# SPDX-License-Identifier: GPL-3.0-or-later
"""What can be plotted, and which measures may share an axis."""

import difflib
from dataclasses import dataclass

from ..settings import values


@dataclass(frozen=True)
class Measure:
    axis: str  # its label; only measures with the same one are drawn together
    name: str  # in a legend
    is_theory: bool = False
    scale: float = 1


BER_AXIS, RATE_AXIS = "bit error rate", "bits a subblock"
# By their columns.
MEASURES = {
    "ber": Measure(BER_AXIS, "detector's bits"),
    "decoded_ber": Measure(BER_AXIS, "after decoding"),
    "index_ber": Measure(BER_AXIS, "index bits"),
    "symbol_ber": Measure(BER_AXIS, "symbol bits"),
    "subblock_error_rate": Measure("subblock error rate", "subblocks"),
    "packet_error_rate": Measure("packet error rate", "packets"),
    "goodput": Measure("goodput (bits a subcarrier)", "goodput"),
    "goodput_bit_rate": Measure("goodput (Mbit/s a user)", "goodput", scale=1e-6),
    "union_bound": Measure(BER_AXIS, "union bound", True),
    "mutual_information": Measure(RATE_AXIS, "mutual information", True),
    "bitwise_mutual_information": Measure(RATE_AXIS, "bit-wise mutual information", True),
    "capacity": Measure(RATE_AXIS, "Gaussian capacity", True),
}
THEORY = [name for name, measure in MEASURES.items() if measure.is_theory]
SPELLINGS = {values.bare(name): name for name in MEASURES} | {
    "per": "packet_error_rate", "mi": "mutual_information"}


def measure_names(text: str) -> list[str]:
    names = []
    for word in map(values.bare, text.split(",")):
        if word not in SPELLINGS:
            nearest = difflib.get_close_matches(word[:60], SPELLINGS, 1, 0)[0]
            raise ValueError(f"there is no measure {word!r:.60}. The nearest is "
                             f"'{SPELLINGS[nearest]}'")
        names.append(SPELLINGS[word])
    return names
