# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a USRP with gr-uhd's stock blocks, and checks that it took each setting."""

import argparse
import math
import time

from ...radio_clock import RadioClock
from ..settings import device_arguments
from ..settings.hertz import is_same_rate, show_hertz
from .uhd_calls import UnfitRadio, choice, load_uhd, locks, radio_errors

MAX_TUNING_ERROR_HZ = 100
STALL_SECONDS = 5
# gr-uhd's own timeout is as long as its delay before the start. GNU Radio then rests the source
# for 250 ms, in which the radio overflows.
RECEIVE_TIMEOUT = 0.5


class Usrp:
    """`block` has a port for each channel, and all of them share one clock.

    It is a sink if it has a kind of `stream`, and otherwise a source. A source `beside` a sink
    is on the same device, whose references and time it leaves alone.
    """

    clock: RadioClock
    address: str
    product: str

    def __init__(self, args: argparse.Namespace, channels: int, rate: float,
                 stream: str | None = None, beside: "Usrp | None" = None) -> None:
        self.args, self.rate = args, rate
        self.channels = range(channels)
        self.transmits = stream is not None
        self.gain_flag, self.antenna_flag = (("--rx-gain", "--rx-antenna") if beside
                                             else ("--gain", "--antenna"))
        self.progress = (-1, 0.0)  # a count of samples, and since when it has stood
        self.uhd = load_uhd(args.verbose)
        with radio_errors("the radio could not be opened"):
            self.address, self.product = ((beside.address, beside.product) if beside
                                          else self.find(is_timed=stream != "untimed"))
            self.open(stream)
        with radio_errors("the radio refused a setting"):
            self.boards = range(self.block.get_num_mboards())
            self.choose_channels()
            if not beside:
                self.choose_references()
            self.set_rate(rate)
            for channel in self.channels:
                self.set_bandwidth(channel)
                self.tune(channel)
                self.set_antenna(channel, args.rx_antenna if beside else args.antenna)
                self.set_gain(channel, args.rx_gain if beside else args.gain)
            if not beside:
                self.align_boards()
            self.clock = beside.clock if beside else RadioClock(self.block)
            gains = self.block.get_gain_range(0)
            self.settings = {"args": args.args or "", "all_args": self.address,
                             "channels": channels, "boards": len(self.boards),
                             "rate": self.block.get_samp_rate(),
                             "freq": self.block.get_center_freq(0),
                             "lo_offset": args.lo_offset or 0,
                             "bandwidth": self.block.get_bandwidth(0),
                             "gain": self.block.get_gain(0),
                             "gain_range": [gains.start(), gains.stop()],
                             "antenna": self.block.get_antenna(0)}

    @property
    def is_b200_series(self) -> bool:
        return self.product in device_arguments.B200_SERIES

    def find(self, is_timed: bool) -> tuple[str, str]:
        """The arguments with which to open it, and its product's name."""
        given = self.args.args or ""
        found = self.uhd.find(self.uhd.device_addr(given))
        if not found:
            raise UnfitRadio("no USRP was found" + f" for '{given}'" * bool(given)
                             + ". Check its power, its cable and --args; --verbose shows all of "
                             "UHD's log.")
        product = device_arguments.parse(found[0].to_string()).get("product", "").lower()
        return device_arguments.with_defaults(given, product, self.rate, len(self.channels),
                                              is_timed), product

    def open(self, stream: str | None) -> None:
        address = self.uhd.device_addr(self.address)
        samples = self.uhd.stream_args(cpu_format="fc32", channels=list(self.channels))
        if self.transmits:
            self.block = self.uhd.usrp_sink(address, samples,
                                            "packet_len" if stream == "bursts" else "")
        else:
            self.block = self.uhd.usrp_source(address, samples)
            self.block.set_recv_timeout(RECEIVE_TIMEOUT, True)
        if not self.args.verbose:
            self.block.set_log_level("off")  # what it would log is counted

    def choose_channels(self) -> None:
        if self.args.subdev is not None:
            for board in self.boards:
                self.block.set_subdev_spec(self.args.subdev, board)
        count = sum(len(self.block.get_subdev_spec(board).split()) for board in self.boards)
        if count < len(self.channels):
            way, option = ("transmit", "--tx") if self.transmits else ("receive", "--rx")
            raise UnfitRadio(f"the radio has {count} {way} channel{'s' * (count != 1)}, and this "
                             f"link needs {len(self.channels)}. Choose another --scenario or "
                             f"{option}, or name more channels in --args or --subdev.")

    def choose_references(self) -> None:
        block, args = self.block, self.args
        for board in self.boards:
            if args.clock_source is not None:
                block.set_clock_source(choice("--clock-source", args.clock_source,
                                              block.get_clock_sources(board)), board)
            if args.time_source is not None:
                block.set_time_source(choice("--time-source", args.time_source,
                                             block.get_time_sources(board)), board)
        for board in self.boards:
            source = block.get_clock_source(board)
            # The first board may be the others' reference.
            if board > 0 and "internal" in (source, block.get_time_source(board)):
                raise ValueError("several boards must share a reference and a PPS. Connect "
                                 "both, and give --clock-source external --time-source external.")
            if (source != "internal" and "ref_locked" in block.get_mboard_sensor_names(board)
                    and not locks(lambda: block.get_mboard_sensor("ref_locked", board))):
                raise UnfitRadio(f"board {board} does not lock to its {source} reference. Check "
                                 "that signal, or leave out --clock-source.")

    def set_rate(self, rate: float) -> None:
        nearest = rate
        if self.product in device_arguments.MASTER_CLOCKS:  # which spares UHD's own warnings
            clock = self.block.get_clock_rate(0)
            nearest = clock / max(1, round(clock / rate))
        if is_same_rate(nearest, rate):
            self.block.set_samp_rate(rate)
            nearest = self.block.get_samp_rate()
        if not is_same_rate(nearest, rate):
            raise ValueError(f"this radio cannot sample at {show_hertz(rate)}Hz. Give both ends "
                             f"--rate {show_hertz(nearest)}, or put a master_clock_rate that is "
                             "a multiple of the rate in --args.")
        # UHD would refuse this only as the stream starts, where no error can be caught.
        most = device_arguments.B200_CLOCK / len(self.channels)
        if self.is_b200_series and self.block.get_clock_rate(0) >= most + 1:
            raise ValueError(f"with {len(self.channels)} channels, this radio's --rate and its "
                             f"master_clock_rate are at most {show_hertz(most)}.")

    def set_bandwidth(self, channel: int) -> None:
        """The analogue filters lie around the LO. Only the B200 series' are set unasked."""
        offered, bandwidth = self.block.get_bandwidth_range(channel), self.args.bandwidth
        least, most = offered.start(), offered.stop()
        offset = abs(self.args.lo_offset or 0)
        if bandwidth is not None and not least <= bandwidth <= most:
            raise ValueError(f"this radio's --bandwidth is from {show_hertz(least)} to "
                             f"{show_hertz(most)}Hz; got {show_hertz(bandwidth)}.")
        reach = (min(bandwidth or most, self.block.get_clock_rate(0)) - self.rate) / 2
        if offset > max(reach, 0):
            raise ValueError(f"with this radio's bandwidth and master clock, --lo-offset is at "
                             f"most {show_hertz(max(reach, 0))}Hz either way.")
        if bandwidth is None and self.is_b200_series:
            bandwidth = min(max(self.rate + 2 * offset, least), most)
        if bandwidth is not None:
            self.block.set_bandwidth(bandwidth, channel)

    def tune(self, channel: int) -> None:
        block, freq = self.block, self.args.freq
        request = (freq, self.args.lo_offset) if self.args.lo_offset else (freq,)
        block.set_center_freq(self.uhd.tune_request(*request), channel)
        nearest = block.get_center_freq(channel)
        if abs(nearest - freq) > MAX_TUNING_ERROR_HZ:
            raise ValueError(f"this radio cannot tune to {show_hertz(freq)}Hz. The nearest is "
                             f"--freq {show_hertz(nearest)}.")
        if ("lo_locked" in block.get_sensor_names(channel)
                and not locks(lambda: block.get_sensor("lo_locked", channel))):
            raise UnfitRadio(f"channel {channel} does not lock at {show_hertz(freq)}Hz. Check "
                             "the reference, or try another --freq.")

    def set_antenna(self, channel: int, name: str | None) -> None:
        if name is not None:
            self.block.set_antenna(choice(self.antenna_flag, name,
                                          self.block.get_antennas(channel)), channel)

    def set_gain(self, channel: int, gain: float | None) -> None:
        gains = self.block.get_gain_range(channel)
        least, most, step = gains.start(), gains.stop(), gains.step()
        if gain is None:
            gain = least if self.transmits else (least + most) / 2
        if not least <= gain <= most:
            raise ValueError(f"this radio's {self.gain_flag} is from {least:g} to {most:g} dB; "
                             f"got {gain:g}.")
        if self.transmits and step > 0:  # UHD would take the nearest step, also a higher one
            gain = least + step * math.floor((gain - least) / step + 1e-9)
        self.block.set_gain(gain, channel)

    def align_boards(self) -> None:
        if len(self.boards) > 1 or self.args.time_source not in (None, "internal"):
            self.block.set_time_unknown_pps(self.uhd.time_spec(0.0))
        else:
            self.block.set_time_now(self.uhd.time_spec(0.0), 0)

    def require_progress(self, is_due: bool = True) -> None:
        """Raises an error if samples have been due for seconds, and none has passed."""
        count = self.block.nitems_read(0) if self.transmits else self.block.nitems_written(0)
        if count != self.progress[0] or not is_due:
            self.progress = (count, time.monotonic())
        elif (time.monotonic() - self.progress[1]) * self.clock.speed > STALL_SECONDS:
            raise RuntimeError(f"the radio has {'taken' if self.transmits else 'given'} no "
                               f"samples for {STALL_SECONDS} s. Check its cable and its power.")

    def describe(self) -> str:
        return (f"{len(self.channels)} channel{'s' * (len(self.channels) > 1)} at "
                f"{show_hertz(self.settings['freq'])}Hz, gain {self.settings['gain']:g} dB")
