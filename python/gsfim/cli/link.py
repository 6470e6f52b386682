# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file, or random bits, to every user through the simulated downlink.

It runs a flowgraph in the time domain, and counts each user's errors.
"""

import argparse
import os
import time
from typing import BinaryIO

from gnuradio import gr

from .. import channel_model, error_counter, receiver, transmitter
from . import report, values
from .byte_streams import ChunkSource, FileSink, file_chunks, random_chunks
from .options import argument
from .scenario import Scenario
from .waiting import interruptible

OPTION_GROUPS = ("link", "detector", "channel")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    positive = argument(values.positive)
    parser.add_argument("--input", metavar="FILE", help="what every user is sent")
    parser.add_argument("--output-dir", metavar="DIR",
                        help="user u's bytes go to DIR/user<u>.bin, from 0")
    parser.add_argument("--frames", metavar="N", type=positive, default=100,
                        help="of random bits, when there is no input (100)")
    parser.add_argument("--jobs", metavar="N", type=positive, dest="threads",
                        help="the same as --threads")


class Downlink(gr.top_block):
    """Each user has a source, which may be the same one, and may have a sink."""

    def __init__(self, scenario: Scenario, sources: list[ChunkSource],
                 sinks: list[FileSink]) -> None:
        super().__init__("gsfim link")
        config, channel = scenario.config, scenario.channel
        base_station = transmitter(config, channel)
        air = channel_model(channel)
        self.connect(base_station, air)
        self.receivers = [receiver(config, scenario.detector, channel, user)
                          for user in range(config.users)]
        self.counters = [error_counter() for _ in sources]
        for user, counter in enumerate(self.counters):
            self.connect(sources[user], (base_station, user))
            self.connect(sources[user], (counter, 0))
            self.connect((air, user), self.receivers[user], (counter, 1))
        for counter, sink in zip(self.counters, sinks):
            self.connect(counter, sink)

    def run_with_progress(self, size: int | None) -> None:
        self.start()
        with report.progress_bar(size, unit="B", unit_scale=True) as bar:
            interruptible(self.wait, meanwhile=lambda: bar.update(
                min(counter.bits() for counter in self.counters) // 8 - bar.n))


def open_input(path: str) -> BinaryIO:
    try:
        return open(path, "rb")
    except OSError as error:
        raise ValueError(f"cannot read the input {report.describe(error)}") from None


def open_outputs(folder: str | None, users: int, source: str | None) -> list[FileSink]:
    if folder is None:
        return []
    paths = [os.path.join(folder, f"user{user}.bin") for user in range(users)]
    for path in paths:
        if source is not None and os.path.exists(path) and os.path.samefile(path, source):
            raise ValueError(f"the output {path} is also the input, and would be "
                             "overwritten. Choose another --output-dir.")
    try:
        os.makedirs(folder, exist_ok=True)
        return [FileSink(path) for path in paths]
    except OSError as error:
        raise ValueError(f"cannot write the output {report.describe(error)}") from None


def make_sources(args: argparse.Namespace,
                 scenario: Scenario) -> tuple[list[ChunkSource], int | None]:
    """Each user's source, and its size if that is known."""
    users = scenario.config.users
    if args.input is not None:
        file = open_input(args.input)
        size = os.fstat(file.fileno()).st_size
        return [ChunkSource(file_chunks(file))] * users, size or None
    size = max(1, args.frames * scenario.config.bits_per_frame // 8)
    return [ChunkSource(random_chunks(scenario.channel.seed, user, size))
            for user in range(users)], size


def run(args: argparse.Namespace) -> report.Report:
    scenario = Scenario(args, default_snrs=[30])
    scenario.require_one_snr()
    sources, size = make_sources(args, scenario)
    sinks = open_outputs(args.output_dir, scenario.config.users, args.input)
    downlink = Downlink(scenario, sources, sinks)

    start = time.perf_counter()
    downlink.run_with_progress(size)
    seconds = time.perf_counter() - start
    for error in [source.error for source in sources] + [sink.error for sink in sinks]:
        if error:
            raise error
    for sink in sinks:
        sink.file.close()
    return summarise(scenario, downlink, seconds)


def summarise(scenario: Scenario, downlink: Downlink, seconds: float) -> report.Report:
    users = [{"user": user, "bits": counter.bits(), "bit_errors": counter.bit_errors(),
              "ber": counter.ber(), "mbit_per_s": counter.bits() / seconds / 1e6,
              "budget_hits": downlink.receivers[user].budget_hits()}
             for user, counter in enumerate(downlink.counters)]
    total = sum(user["mbit_per_s"] for user in users)
    on_air = scenario.config.bit_rate / 1e6
    rows = [(str(user["user"]), f"{user['bits']:,}", f"{user['bit_errors']:,}",
             report.error_rate(user["ber"]), f"{user['mbit_per_s']:.1f}") for user in users]
    text = "\n".join([
        f"{scenario.summary()}, SNR {scenario.snrs_db[0]:g} dB",
        report.table(("user", "bits", "errors", "BER", "Mbit/s"), rows),
        f"Simulated in {seconds:.2f} s. On the air a user would get {on_air:.1f} Mbit/s."])
    return report.Report("link", {"users": users, "mbit_per_s": total, "seconds": seconds,
                                  "air_mbit_per_s_per_user": on_air,
                                  "snr_db": scenario.snrs_db[0], **scenario.as_dict()}, text)
