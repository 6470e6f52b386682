# SPDX-License-Identifier: GPL-3.0-or-later
"""draw_subblock.py FILE: draws a subblock of `base` before and after the rotation."""

import sys

import numpy as np
from gnuradio import gsfim
from matplotlib.figure import Figure

config = gsfim.link_config("base")
bits = [int(bit) for bit in "01" "0001101" "1000010" "0111100"]
subblock = gsfim.map_bits(config, bits)
stages = {"Mapped: 2 of 5 antennas,\non 3 of 4 subcarriers": subblock,
          "Rotated: each symbol is spread\nover all 4 subcarriers": gsfim.rotate(config, subblock)}

figure = Figure(figsize=(7.5, 3.9), dpi=120, layout="constrained")
for axes, (title, values) in zip(figure.subplots(1, 2), stages.items()):
    axes.imshow(abs(values.T), cmap="Blues", vmin=0, vmax=1.8, aspect="auto")
    for (subcarrier, antenna), value in np.ndenumerate(values):
        text = f"{np.round(value, 1) + 0:.1f}".replace("-", "−") if abs(value) > 1e-6 else "0"
        axes.text(subcarrier, antenna, text, ha="center", va="center", fontsize="small")
    axes.set(xlabel="subcarrier of the subblock", ylabel="virtual antenna",
             xticks=range(config.subblock_size))
    axes.set_title(title, fontsize="medium")
figure.savefig(sys.argv[1])
