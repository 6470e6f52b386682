# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording's layout, and its samples."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .containers import HEAD_BYTES
from .reader import READ_BYTES, Reader
from .sample_types import FLOAT32, Part, as_floats

Samples = NDArray[np.complex64]  # [instant, channel]


@dataclass
class Capture:
    start: int = 0  # its first sample in the file
    header_bytes: int = 0
    index: int | None = None  # that sample's number at the radio, with the lost ones


@dataclass
class Recording:
    reader: Reader
    channels: int
    part: Part = FLOAT32
    rate: float | None = None
    captures: list[Capture] = field(default_factory=lambda: [Capture()])
    trailing_bytes: int = 0
    link: dict[str, Any] | None = None
    is_transmitted: bool = False  # its channels are a base station's antennas
    promised_samples: int = 0
    unknown_extensions: list[str] = field(default_factory=list)  # that it calls required
    meta_readers: list[Reader] = field(default_factory=list)
    is_raw: bool = False  # nothing says how many channels it has
    # A pipe counts as raw until its first bytes come. Then this says what it really is.
    recognise: Callable[[], "Recording"] | None = None

    @property
    def readers(self) -> list[Reader]:
        return [self.reader, *self.meta_readers]

    @property
    def item_bytes(self) -> int:
        return 2 * self.part.itemsize * self.channels

    @property
    def sample_bytes(self) -> int | None:
        """Unknown for a pipe."""
        other = self.trailing_bytes + sum(capture.header_bytes for capture in self.captures)
        return None if self.reader.size is None else max(0, self.reader.size - other)

    @property
    def is_native(self) -> bool:
        """Whether it is a file of nothing but a flowgraph's items."""
        return (self.part == FLOAT32 and self.reader.is_file
                and self.sample_bytes == self.reader.size)

    def warnings(self) -> list[str]:
        name = self.reader.name
        found = [f"{name} asks for the SigMF extension {extension!r:.60}, which is ignored."
                 for extension in self.unknown_extensions[:3]]
        if self.sample_bytes is not None:
            samples, rest = divmod(self.sample_bytes, self.item_bytes)
            promised = max(self.promised_samples, self.captures[-1].start)
            if samples < promised:
                found.append(f"{name} is truncated: it has {samples:,} samples of {promised:,}.")
            elif rest:
                found.append(f"{name} is truncated: it ends within a sample.")
        return found


def as_samples(data: bytes, recording: Recording) -> Samples:
    return as_floats(data, recording.part).view(np.complex64).reshape(-1, recording.channels)


def next_bytes(reader: Reader, size: int | None) -> Iterator[bytes]:
    """Up to `size` of them, or all. A piece is empty while a pipe has nothing."""
    while size != 0:
        data = reader.read(READ_BYTES if size is None else min(size, READ_BYTES))
        if data == b"":
            return
        size = None if size is None else size - len(data or b"")
        yield data or b""


def pieces_of(recording: Recording) -> Iterator[Samples]:
    """A piece is empty only while a pipe is silent, since the scheduler then waits a while."""
    if recording.recognise:
        while not recording.reader.has_come(HEAD_BYTES):
            yield as_samples(b"", recording)
        recording = recording.recognise()
    captures, item = recording.captures, recording.item_bytes
    for capture, following in zip(captures, [*captures[1:], None]):
        for header in next_bytes(recording.reader, capture.header_bytes):
            if not header:
                yield as_samples(b"", recording)
        end = following.start * item if following else recording.sample_bytes
        rest = b""
        for more in next_bytes(recording.reader,
                               None if end is None else max(0, end - capture.start * item)):
            data = rest + more
            whole = len(data) - len(data) % item
            rest = data[whole:]
            if whole or not more:
                yield as_samples(data[:whole], recording)


def input_warnings(recordings: list[Recording]) -> list[str]:
    found = [warning for recording in recordings for warning in recording.warnings()]
    lengths = {recording.sample_bytes // recording.item_bytes: recording.reader.name
               for recording in recordings if recording.sample_bytes is not None}
    if len(lengths) > 1 and not found:
        found.append(f"{lengths[min(lengths)]} is truncated: it has {min(lengths):,} samples, "
                     f"and {lengths[max(lengths)]} has {max(lengths):,}.")
    return found
