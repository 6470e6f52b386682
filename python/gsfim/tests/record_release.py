# SPDX-License-Identifier: GPL-3.0-or-later
"""record_release.py CHECKOUT FOLDER: stores what qa_released holds later versions to.

Start it with the './run python' of CHECKOUT, which is the release. What is stored never changes.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pmt
from gnuradio import gsfim

import interface

TEXT = b"Bits also choose which antennas and subcarriers are active.\n" * 2
SMALL = "--scenario radio-2tx --fft-size 64 --data-subcarriers 48 --prefix-length 8"
SCENARIO = """\
version: 1
preset: wide
nf: 8
naf: 4
order: 16-QAM
power-min: false
antenna-table: [[0], [2], [4], [6]]
detector: ep
channel: eva
snr: 12
"""
STUDIES = {
    "uncoded.csv": "--detector ep,admm --snr 2,4 --errors 50",
    "coded.csv": "--scenario radio-2tx --fec cc --snr 5,6 --errors 5",
    "estimated.csv": "--scenario radio-2tx --fec cc-3/4 --csi estimated --detector ep --snr 8 "
                     "--errors 5",
}


def record(checkout):
    def run(*words):
        return json.loads(subprocess.check_output([checkout / "build/bin/gsfim", *words, "--json"]))

    Path("sent.txt").write_bytes(TEXT)
    run("tx", "--scenario=radio-2tx", "--input=sent.txt", "--output=radio-2tx")
    for code in gsfim.channel_code.names():
        run("tx", *SMALL.split(), "--fec", code, "--input=sent.txt", "--packet-size=50",
            "--output", code.replace("/", "_"))
    run("rx", "--input=none", "--save-channels=channels.npy")

    samples = np.fromfile("radio-2tx.sigmf-data", np.complex64)
    _, messages = interface.receive(gsfim.link_config("radio-2tx"), samples)
    Path("report.pmt").write_bytes(pmt.serialize_str(messages["report"]))

    Path("scenario.yaml").write_text(SCENARIO)
    for name, options in STUDIES.items():
        run("ber", *options.split(), "--output", name)
    for example in ("cpp/send_text.cc", "over_the_air.grc", "send_packets.py", "own_detector.py"):
        shutil.copy(checkout / "examples" / example, ".")

    facts = {"studies": STUDIES, "scenario": run("info", "--scenario=scenario.yaml"),
             **interface.describe(run, checkout / "grc", "radio-2tx.sigmf-data")}
    # A line for each entry.
    sections = [f'"{title}": {{\n' + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}"
                                                for key, value in entries.items()) + "\n}"
                for title, entries in facts.items()]
    Path("interface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


if __name__ == "__main__":
    release = Path(sys.argv[1]).resolve()
    os.makedirs(sys.argv[2])
    os.chdir(sys.argv[2])
    record(release)
