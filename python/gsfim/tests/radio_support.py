# SPDX-License-Identifier: GPL-3.0-or-later
"""Drives the radio of simulated_usrp/ through gr-uhd's stock blocks."""

import json
import math
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest

from background import PATIENCE
from cleanups import temporary_folder
from namespaces import enter_radio_network, require_namespace

RATE, CARRIER = 960e3, 2.4e9
LEAD = 0.4  # a loaded machine may hold up any thread for a while
# With a fixed master clock, all radios on an air keep the same time.
B210 = "profile=b210,master_clock_rate=30.72e6"
X310 = "profile=x310,master_clock_rate=184.32e6"
N310 = "profile=n310,master_clock_rate=122.88e6"
IDEAL = "channel=cables,snr=200"
ROOMY = "num_recv_frames=4096"


def uhd():
    """UHD reads its environment as it is loaded."""
    from gnuradio import uhd
    return uhd


def db(power):
    return 10 * np.log10(power)


def tone(count, hertz=0, amplitude=0.5):
    return amplitude * np.exp(2j * np.pi * hertz / RATE * np.arange(count))


def level_at(samples, hertz):
    """Of a tone, in dBFS."""
    return db(abs(np.mean(samples * tone(len(samples), -hertz, 1)))**2)


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": value,
                             "srcid": pmt.PMT_F})


def time_tag(offset, seconds):
    return tag(offset, "tx_time",
               pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1)))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("it never happened")
        time.sleep(0.01)


def wait_for_warning(words):
    wait_for(lambda: words in Path(os.environ["UHD_LOG_FILE"]).read_text())


class Events(gr.basic_block):
    """A sink's messages also come after the flowgraph has ended, so they stay queued."""

    def __init__(self):
        super().__init__("events", in_sig=None, out_sig=None)
        self.port, self.seen = pmt.intern("events"), []
        self.message_port_register_in(self.port)

    def of_first_channel(self):
        """Each event so far, as its name and the radio's time."""
        while self.nmsgs(self.port):
            event = pmt.cdr(self.delete_head_nowait(self.port))
            code, when, channel = (pmt.dict_ref(event, pmt.intern(key), pmt.PMT_NIL)
                                   for key in ("event_code", "time_spec", "channel"))
            if pmt.to_uint64(channel) == 0:
                self.seen.append((str(pmt.car(code)), sum(pmt.to_python(when))))
        return self.seen


class Bench:
    """Radios on one air. All that they do is timed from one start, a little after run()."""

    def __init__(self, folder):
        self.folder, self.graph = folder, gr.top_block()
        self.radios, self.listeners, self.sinks, self.bursts, self.start = [], [], [], [], 0
        self.sender, self.messages = None, Events()

    def open(self, make, args, channels, gain, name, rate=RATE, lo_offset=0, stream=""):
        address = f"type=gsfim_sim,air={self.folder}/air,record={self.folder}/{name},{args}"
        radio = make(address, uhd().stream_args("fc32", args=stream, channels=range(channels)))
        radio.set_log_level("off")
        radio.set_samp_rate(rate)
        for channel in range(channels):
            radio.set_center_freq(uhd().tune_request(CARRIER, lo_offset), channel)
            radio.set_gain(gain, channel)
        self.radios.append(radio)
        return radio

    def sink(self, args, channels=2, gain=0, name="radio", **more):
        self.sender = self.open(lambda *given: uhd().usrp_sink(*given, ""),
                                args, channels, gain, name, **more)
        return self.sender

    def source(self, args, channels=2, gain=0, name="radio", **more):
        """With the sink's arguments and name, it is the same device."""
        source = self.open(uhd().usrp_source, args, channels, gain, name, **more)
        source.set_recv_timeout(2 * LEAD, True)  # a timeout would rest it for 250 ms
        return source

    def send(self, *bursts):
        """Each is the seconds from the start, or None, and its samples: a row for each
        channel, or one for all."""
        self.bursts = bursts

    def listen(self, source, count):
        """Returns a function that gives the samples after the run."""
        sinks = [blocks.vector_sink_c() for _ in range(source.output_signature().min_streams())]
        for channel, sink in enumerate(sinks):
            self.graph.connect((source, channel), blocks.head(8, count), sink)
        self.listeners.append(source)
        self.sinks = sinks
        return lambda: np.array([sink.data() for sink in sinks])

    def begin(self, piece=8192):
        """The sink sends at most `piece` samples at a time."""
        if self.sender:
            channels = self.sender.input_signature().min_streams()
            rows = np.hstack([np.broadcast_to(samples, (channels, np.shape(samples)[-1]))
                              for _, samples in self.bursts])
            sources = [blocks.vector_source_c(row.tolist()) for row in rows]
            first = rows[0].tolist()
            for channel, source in enumerate(sources):
                self.graph.connect(source, (self.sender, channel))
        self.start = math.ceil(100 * (self.radios[0].get_time_now().get_real_secs() + LEAD)) / 100
        if self.sender:
            sources[0].set_data(first, self.tags())
            self.graph.msg_connect(self.sender, "async_msgs", self.messages, "events")
        for source in self.listeners:
            source.set_start_time(uhd().time_spec(self.start))
        self.graph.start(piece)

    def run(self, **how):
        run_together([self], **how)

    def tags(self):
        tags, offset = [], 0
        for seconds, samples in self.bursts:
            tags.append(tag(offset, "tx_sob", pmt.PMT_T))
            if seconds is not None:
                tags.append(time_tag(offset, self.start + seconds))
            offset += np.shape(samples)[-1]
            tags.append(tag(offset - 1, "tx_eob", pmt.PMT_T))
        return tags

    def events(self, count):
        """The first of them, each with its time in samples from the start."""
        wait_for(lambda: len(self.messages.of_first_channel()) >= count)
        return [(name, round((when - self.start) * RATE))
                for name, when in self.messages.seen[:count]]

    def record(self, name="radio"):
        return json.loads((self.folder / name).read_text())


def run_together(benches, **how):
    for bench in benches:
        bench.begin(**how)
    for bench in benches:
        bench.graph.wait()


class BenchTest(gr_unittest.TestCase):
    def setUp(self):
        require_namespace()

    def bench(self):
        return Bench(temporary_folder(self.addCleanup))


def main():
    """UHD's discovery broadcasts, so the suite runs in a network namespace of its own."""
    enter_radio_network()
    with tempfile.NamedTemporaryFile() as log:
        os.environ.update(UHD_LOG_FILE=log.name, UHD_LOG_FILE_LEVEL="warning",
                          UHD_LOG_CONSOLE_LEVEL="off", UHD_LOG_FASTPATH_DISABLE="1")
        gr_unittest.main()
