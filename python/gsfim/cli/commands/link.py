# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file, or random bits, to every user through the simulated downlink.

It runs a flowgraph in the time domain, and counts each user's errors. With --fec or
--csi estimated the bytes travel in packets, and those of a lost one become zeros.
"""

import argparse
import os

from .. import console, report
from ..blocks.chunk_source import ChunkSource, random_chunks, read_chunks
from ..files.output_set import require_distinct, writing
from ..files.reader import Reader
from ..flowgraphs.downlinks import AirDownlink, Downlink, make_downlink
from ..flowgraphs.user_sources import random_size
from ..settings import values
from ..settings.scenario_options import argument
from ..settings.scenario import fields_of
from ..settings.simulation import Simulation

OPTION_GROUPS = ("link", "detector", "channel", "CSI", "coding", "frames")
COLUMNS = ("user", "bits", "bit_errors", "ber", "packets", "lost_packets", "snr_db", "cfo_hz",
           "mbit_per_s")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    positive = argument(values.positive)
    parser.add_argument("--input", metavar="FILE",
                        help="the file that every user is sent; - is standard input")
    parser.add_argument("--output-dir", metavar="DIR",
                        help="user u's bytes go to DIR/user<u>.bin, from 0")
    parser.add_argument("--save-channels", action="store_true",
                        help="save each user's first 1000 channel estimates, in DIR/user<u>.npy")
    parser.add_argument("--frames", metavar="N", type=positive, default=100,
                        help="frames of random bits, when there is no input (100)")
    parser.add_argument("--jobs", metavar="N", type=positive, dest="threads",
                        help="the same as --threads")


def make_sources(args: argparse.Namespace, scenario: Simulation,
                 reader: Reader | None) -> tuple[list[ChunkSource], int | None]:
    """Each user's source, and its size if that is known."""
    users = scenario.config.users
    if reader:
        return [ChunkSource(read_chunks(reader))] * users, reader.size or None
    size = random_size(scenario.config, args.frames)
    return [ChunkSource(random_chunks(scenario.channel.seed, user, size))
            for user in range(users)], size


def user_paths(folder: str | None, downlink: Downlink, ending: str) -> list[str]:
    return [] if folder is None else [os.path.join(folder, f"user{user}{ending}")
                                      for user in downlink.users]


def run(args: argparse.Namespace) -> report.Report:
    scenario = Simulation(fields_of(args), default_snrs=[30])
    scenario.require_one_snr()
    if args.save_channels and not (scenario.is_estimated and args.output_dir is not None):
        raise ValueError("--save-channels needs --csi estimated and --output-dir.")
    reader = None if args.input is None else Reader(args.input)
    sources, size = make_sources(args, scenario, reader)
    downlink = make_downlink(scenario, sources)
    streams = user_paths(args.output_dir, downlink, ".bin")
    channels = user_paths(args.output_dir, downlink, ".npy") if args.save_channels else []
    require_distinct(streams + channels, [reader] if reader else [])
    with writing(streams + channels) as outputs:
        downlink.write_to([outputs[path] for path in streams])
        if isinstance(downlink, AirDownlink):
            downlink.save_channels([outputs[path] for path in channels])
        with console.progress_bar(size, unit="B", unit_scale=True) as bar:
            downlink.run_to_end(lambda: bar.update(downlink.bytes_done() - bar.n))
        return summarise(scenario, downlink)


def summarise(scenario: Simulation, downlink: Downlink) -> report.Report:
    seconds = downlink.seconds
    users = [{"user": user, **counts, "ber": report.ratio(counts["bit_errors"], counts["bits"]),
              "mbit_per_s": counts["bits"] / seconds / 1e6}
             for user, counts in enumerate(downlink.finish())]
    total = sum(user["mbit_per_s"] for user in users)
    on_air = downlink.air_bit_rate() / 1e6
    text = "\n".join([
        f"{scenario.summary()}, SNR {scenario.snrs_db[0]:g} dB", report.user_table(COLUMNS, users),
        *downlink.remarks(),
        f"Simulated in {seconds:.2f} s. On the air a user would get {on_air:.1f} Mbit/s."])
    return report.Report("link", {"users": users, "mbit_per_s": total, "seconds": seconds,
                                  "air_mbit_per_s_per_user": on_air,
                                  "snr_db": scenario.snrs_db[0],
                                  "ebn0_db": scenario.ebn0_db(scenario.snrs_db[0]),
                                  **scenario.as_dict()}, text)
