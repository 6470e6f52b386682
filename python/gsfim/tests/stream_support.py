# SPDX-License-Identifier: GPL-3.0-or-later
"""Sources and sinks for streams of any type, which keep a flowgraph's runs apart.

A run begins at each start() and each unlock().
"""

import itertools
import threading
import time
from dataclasses import dataclass, field

import numpy as np
import pmt
from gnuradio import gr

PATIENCE = 60  # seconds, after which a flowgraph is taken to hang


@dataclass
class Stream:
    """Each row of `items` holds an item's bytes. A tag is (offset, key, PMT)."""

    items: np.ndarray
    tags: list = field(default_factory=list)

    @classmethod
    def of(cls, values, tags=()):
        """From bytes, or from an array with a row for each item."""
        if isinstance(values, bytes):
            values = np.frombuffer(values, np.uint8)[:, None]
        return cls(np.ascontiguousarray(values).view(np.uint8), list(tags))

    def __len__(self):
        return len(self.items)

    def __bytes__(self):
        return self.items.tobytes()

    def head(self, count):
        return Stream(self.items[:count], [tag for tag in self.tags if tag[0] < count])

    def offsets(self, key):
        return [offset for offset, own, _ in self.tags if own == key]

    def values(self, key):
        return [pmt.to_python(value) for _, own, value in self.tags if own == key]


def _port(item_size):
    return [(np.uint8, (item_size,))]


class Source(gr.sync_block):
    """Gives one stream in each run, in `pieces` of so many items, and ends after the last. If
    it is `endless`, zeros follow each stream."""

    def __init__(self, *runs, pieces=(1 << 30,), endless=False):
        super().__init__("source", None, _port(runs[0].items.shape[1]))
        self._runs, self._pieces, self._endless = list(runs), itertools.cycle(pieces), endless
        self.has_stopped = False

    def start(self):
        self._stream, self.has_stopped = self._runs.pop(0), False
        self._tags = sorted(self._stream.tags, key=lambda tag: tag[0])[::-1]
        return True

    def stop(self):
        self.has_stopped = True
        return True

    def work(self, inputs, outputs):
        first = self.nitems_written(0)
        piece = self._stream.items[first:first + min(len(outputs[0]), next(self._pieces))]
        outputs[0][:len(piece)] = piece
        while self._tags and self._tags[-1][0] < first + len(piece):
            offset, key, value = self._tags.pop()
            self.add_item_tag(0, offset, pmt.intern(key), value)
        if self._endless and len(piece) == 0:
            outputs[0][:] = 0
            return len(outputs[0])
        return len(piece) or (0 if self._runs else -1)


class Sink(gr.sync_block):
    """Keeps a stream for each run. In its first run it takes only `stall_after` items, so that
    the buffers before it fill up."""

    def __init__(self, item_size, stall_after=None):
        super().__init__("sink", _port(item_size), None)
        self._item_size, self._limit, self._runs = item_size, stall_after, []
        self.count, self.has_stopped = 0, False

    def start(self):
        self._limit = None if self._runs else self._limit
        self._runs.append(([np.empty((0, self._item_size), np.uint8)], []))
        self.count, self.has_stopped = 0, False
        return True

    def stop(self):
        self.has_stopped = True
        return True

    def work(self, inputs, outputs):
        items = inputs[0] if self._limit is None else inputs[0][:self._limit - self.count]
        if len(items) == 0:
            time.sleep(0.002)
        parts, tags = self._runs[-1]
        parts.append(items.copy())
        tags += [(tag.offset, str(tag.key), tag.value)
                 for tag in self.get_tags_in_window(0, 0, len(items))]
        self.count += len(items)
        return len(items)

    def stream(self, run=-1):
        parts, tags = self._runs[run]
        return Stream(np.concatenate(parts), tags)


def output_sizes(block):
    """The item size of each output, optional ones too."""
    ports = block.output_signature()
    return [ports.sizeof_stream_item(port) for port in range(ports.max_streams())]


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.002)


def wait_for_end(top, patience=PATIENCE):
    waiter = threading.Thread(target=gr.top_block_wait_unlocked, args=[top._impl], daemon=True)
    waiter.start()
    waiter.join(patience)
    if waiter.is_alive():
        top.stop()
        waiter.join(PATIENCE)
        raise AssertionError("the flowgraph hangs")


def wire(block, sources, sinks):
    top = gr.top_block()
    for port, source in enumerate(sources):
        top.connect(source, (block, port))
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    return top


def through(block, inputs, outputs=None, **how):
    """Runs a block alone, and returns the streams of its first `outputs` ports, or of all."""
    sources = [Source(stream, **how) for stream in inputs]
    sinks = [Sink(size) for size in output_sizes(block)[:outputs]]
    top = wire(block, sources, sinks)
    top.start()
    wait_for_end(top)
    return [sink.stream() for sink in sinks]
