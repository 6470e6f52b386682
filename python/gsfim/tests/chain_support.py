# SPDX-License-Identifier: GPL-3.0-or-later
"""Over-the-air links, of fused blocks or of single ones."""

import contextlib
import os
import tempfile

import numpy as np
from gnuradio import blocks, gr, gsfim
from gnuradio.gsfim.cli.flowgraphs.chains import wire_terminal

from stream_support import wait_for_end
from support import byte_source

STAGES = ["mapper", "rotator", "interleaver", "pilot_inserter"]


@contextlib.contextmanager
def logged(lines):
    """GNU Radio's log goes to the process's own output."""
    with tempfile.TemporaryFile() as file:
        saved = [os.dup(1), os.dup(2)]
        for number in (1, 2):
            os.dup2(file.fileno(), number)
        try:
            yield
        finally:
            for number, copy in zip((1, 2), saved):
                os.dup2(copy, number)
                os.close(copy)
            file.seek(0)
            lines += file.read().decode().splitlines()


class Scale(gr.sync_block):
    """A user's own block. With a `multiple` it holds items back."""

    def __init__(self, width, factor=1, multiple=1, passes_tags=True):
        super().__init__("scale", [(np.complex64, (width,))], [(np.complex64, (width,))])
        self.factor = factor
        self.set_output_multiple(multiple)
        if not passes_tags:
            self.set_tag_propagation_policy(gr.TPP_DONT)

    def work(self, inputs, outputs):
        outputs[0][:] = self.factor * inputs[0]
        return len(outputs[0])


class Station:
    """`stages` are each user's: the names of blocks, or functions that make one."""

    def __init__(self, top, config, frames, sources, stages=STAGES, ports=None, assembles=True):
        self.blocks = [*sources]
        if stages is None:
            self.planner = self.last = gsfim.framer(config, frames)
        else:
            self.planner, self.last = gsfim.scheduler(config, frames), gsfim.ofdm_modulator(config)
            self.precoder = gsfim.precoder(config)
            top.connect(self.precoder, *[gsfim.frame_assembler(config)] * assembles, self.last)
        for user, source in enumerate(sources):
            top.connect(source, (self.planner, user))
            if stages is not None:
                own = [stage() if callable(stage) else getattr(gsfim, stage)(config)
                       for stage in stages]
                self.blocks += own
                top.connect((self.planner, user), *own,
                            (self.precoder, ports[user] if ports else user))


class Link:
    """Sends each user its `data` through the channel model, with feedback."""

    def __init__(self, config, data, detector="ep", frames=None, is_fused=False, snr_db=30,
                 **station):
        self.top = gr.top_block()
        frames = frames or gsfim.frame_settings(max_report_age=1e3)
        encoders = [gsfim.packet_encoder(100) for _ in data]
        for own, encoder in zip(data, encoders):
            self.top.connect(byte_source(own), encoder)
        self.station = Station(self.top, config, frames, encoders,
                               **({"stages": None} if is_fused else station))
        air = gsfim.channel_model(gsfim.simulated_channel(config, "epa", snr_db, cfo_hz=900),
                                  frames)
        self.top.connect(self.station.last, air)
        self.sinks, self.decoders = [blocks.vector_sink_b() for _ in data], []
        for user, sink in enumerate(self.sinks):
            if is_fused:
                reporter = last = gsfim.user_terminal(config, user, detector, byte_output=True)
                self.top.connect((air, user), last)
            else:
                reporter, last = wire_terminal(self.top, config, user, detector, (air, user))
            self.decoders.append(last.decoder() if is_fused else last)
            self.top.connect(last, sink)
            self.top.msg_connect(reporter, "report", self.station.planner, "report")

    def run(self):
        self.top.start()
        wait_for_end(self.top)
        return [bytes(sink.data()) for sink in self.sinks]
