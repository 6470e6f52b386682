# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws docs/detectors.png: the SNR that each detector needs, against its time.

    ./run python bench/detector_tradeoff.py docs/detectors.png
"""

import json
import subprocess
import sys
from typing import Any

import numpy as np
from gnuradio.gsfim.cli.plots import new_axes

TARGET_BER = 2e-4
LINK = ["--channel", "iid", "--no-power-min"]

# Each label's options, the SNRs on either side of the target, and the label's offset.
DETECTORS = {
    "ep": ("--detector ep", "8.5,9", (7, 4)),
    "near-ml": ("--detector near-ml", "8,8.5", (7, 4)),
    "ml": ("--detector ml", "7.75,8.25", (7, 4)),
    "admm": ("--detector admm", "10,10.5", (7, 4)),
    "admm, 5 starts": ("--detector admm --starts 5", "8.5,9", (7, 4)),
    "obmmse": ("--detector obmmse", "8.25,8.75", (7, 4)),
    "smmp, L = 3": ("--detector smmp", "11,13", (7, 4)),
    "smmp, L = 5": ("--detector smmp --children 5", "8,9", (-40, 8)),
}


def gsfim(command: str, options: str, *more: str) -> Any:
    main = "import sys; from gnuradio.gsfim.cli import main; sys.exit(main())"
    return json.loads(subprocess.check_output(
        [sys.executable, "-c", main, command, "--json", *LINK, *options.split(), *more]))


def needed_snr(options: str, snrs: str) -> float:
    """Interpolates the logarithm of the BER."""
    points = gsfim("ber", options, "--snr", snrs, "--errors", "1000")["points"]
    slope, offset = np.polyfit([point["snr_db"] for point in points],
                               np.log([point["ber"] for point in points]), 1)
    return float((np.log(TARGET_BER) - offset) / slope)


def microseconds(options: str) -> float:
    name = options.split()[1]
    results = gsfim("bench", options, "--snr", "8")["results"]
    return float(next(r["us_per_subblock"] for r in results if r["name"] == name))


def main(path: str) -> None:
    axes = new_axes("The base link on independent Rayleigh subcarriers",
                    "time per subblock at 8 dB, on one core (µs)",
                    f"SNR needed for a BER of {TARGET_BER:g} (dB)")
    axes.set_xscale("log")
    axes.margins(0.1)
    axes.xaxis.set_major_formatter("{x:g}")
    for label, (options, snrs, offset) in DETECTORS.items():
        point = microseconds(options), needed_snr(options, snrs)
        print(f"{label:16} {point[0]:8.2f} µs {point[1]:6.2f} dB", flush=True)
        axes.plot(*point, "ko")
        axes.annotate(label, point, xytext=offset, textcoords="offset points")
    axes.figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1])
