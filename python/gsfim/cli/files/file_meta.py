# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the headers that GNU Radio's File Meta Sink writes.

Each segment has a header: a serialised PMT dictionary of 149 bytes, and then one of the
stream's other tags. It stands before the segment's samples, or with the others in NAME.hdr.
pmt.deserialize_str is not used, since it allocates whatever a damaged length asks for.
"""

import math
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from .reader import Reader
from .recording import Capture, Recording
from .sample_types import Part

DETACHED = ".hdr"
HEADER_BYTES = 149
MAX_SEGMENTS = 100_000
# By gr_file_types: byte, short, int, long, long long, float, double. GNU Radio's own parser
# gives a long four bytes.
PARTS = ("i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8")

# By its key, the PMT type tags and the big-endian layout of each value. A bool is its tag alone.
UINT64, INT32 = (rb"\x0b.{8}", ">xQ"), (rb"\x03.{4}", ">xi")
VALUES = {b"version": INT32, b"size": INT32, b"type": INT32, b"strt": UINT64, b"bytes": UINT64,
          b"cplx": (rb"[\0\x01]", "B"), b"rx_rate": (rb"\x04.{8}", ">xd"),
          b"rx_time": (rb"\x0c\0\0\0\x02\x0b.{8}\x04.{8}", ">6xQxd")}
# The keys come in any order. An entry begins with 9, or with 7 from older releases.
HEADER = re.compile(rb"(?:[\x07\x09]\x07\x02\0(?:%b)){8}\x06" % b"|".join(
    b"%b%b(%b)" % (re.escape(bytes([len(key)])), key, pattern)
    for key, (pattern, _) in VALUES.items()), re.DOTALL)


@dataclass(frozen=True)
class Segment:
    header_bytes: int
    sample_bytes: int  # 0 until the writer has finished the segment
    item: tuple[int, int, bool]  # its size, its gr_file_types, and whether it is complex
    rate: float
    time: tuple[int, float]  # whole seconds, and their fraction


def refuse(reader: Reader, reason: str) -> NoReturn:
    raise ValueError(f"{reader.name}: {reason}")


def segment_at(reader: Reader, offset: int) -> Segment | None:
    match = HEADER.match(reader.peek(HEADER_BYTES, offset))
    if not match or None in match.groups():
        return None
    fields: list[Any] = [struct.unpack(layout, value)
                         for (_, layout), value in zip(VALUES.values(), match.groups())]
    (version,), (size,), (kind,), (start,), (count,), (is_real,), (rate,), time = fields
    if version != 0:
        refuse(reader, f"this GNU Radio metadata has version {version}, and gsfim reads 0.")
    if start < HEADER_BYTES:
        return None
    return Segment(start, count, (size, kind, not is_real), rate, time)


def segments_of(reader: Reader, is_detached: bool) -> Iterator[Segment]:
    """Up to the file's end, a header that is cut off, or a segment that was never finished."""
    offset = 0
    for _ in range(MAX_SEGMENTS):
        if (segment := segment_at(reader, offset)) is None:
            refuse(reader, f"the GNU Radio metadata header at byte {offset:,} is damaged.")
        yield segment
        offset += segment.header_bytes
        if not is_detached:
            is_followed = offset < (reader.size or 0) and HEADER.match(
                reader.peek(HEADER_BYTES, offset))
            if is_followed and segment.sample_bytes:
                refuse(reader, "it holds GNU Radio's detached headers, and no samples. Name it "
                       f"NAME{DETACHED}, beside the samples in NAME.")
            if not (is_followed or segment.sample_bytes):
                return
            offset += segment.sample_bytes
        if offset + HEADER_BYTES > (reader.size or 0):
            return
    refuse(reader, f"a GNU Radio metadata file may have up to {MAX_SEGMENTS:,} segments. Each "
           "stream tag begins one, so record with fewer tags, or a larger segment size.")


def read_item(reader: Reader, segment: Segment) -> tuple[int, Part]:
    """The antennas, and the type of I and Q. The sink's block in Companion calls all integers
    real, so a vector of real values is taken for pairs of I and Q."""
    size, kind, is_complex = segment.item
    if not 0 <= kind < len(PARTS):
        refuse(reader, f"GNU Radio's metadata has no sample type {kind}.")
    part = np.dtype(PARTS[kind])
    channels, rest = divmod(size, 2 * part.itemsize)
    if channels < 1 or rest:
        refuse(reader, f"its items of {size} bytes are {'complex' if is_complex else 'real'} "
               f"{part.name} values that make no pairs of I and Q. Record complex items, or "
               "vectors of I and Q.")
    if not 1 <= segment.rate <= 1e12:
        refuse(reader, f"rx_rate must be a number of hertz; got {segment.rate:g}.")
    return channels, part


def lost_between(earlier: Segment, later: Segment) -> int:
    """A radio tags the first sample after an overflow with its time. Any other tag begins a
    segment that repeats the last time, so only a step forward is a loss."""
    seconds = later.time[0] - earlier.time[0] + (later.time[1] - earlier.time[1])
    lost = seconds * earlier.rate - earlier.sample_bytes // earlier.item[0]
    return round(lost) if math.isfinite(lost) and 0 < lost < 2**40 else 0


def open_file_meta(headers: Reader, samples: Reader | None = None) -> Recording:
    """`samples` is given where the headers are detached."""
    segments = list(segments_of(headers, is_detached=samples is not None))
    first = segments[0]
    channels, part = read_item(headers, first)
    captures: list[Capture] = []
    start = lost = 0
    for earlier, segment in zip([first, *segments], segments):
        if segment.item != first.item or not math.isclose(segment.rate, first.rate):
            refuse(headers, f"the sample rate or the type changes at sample {start:,}. Record "
                   "each part into a file of its own.")
        count, rest = divmod(segment.sample_bytes, first.item[0])
        if rest:
            refuse(headers, f"the segment from sample {start:,} ends within a sample.")
        lost += (gap := lost_between(earlier, segment))
        if gap or not (samples and captures):
            captures.append(Capture(start, 0 if samples else segment.header_bytes,
                                    start + lost if gap else None))
        start += count
    is_finished = samples is None and segments[-1].sample_bytes > 0
    stated = sum(one.header_bytes + one.sample_bytes for one in segments)
    return Recording(samples or headers.part(0, stated if is_finished else None), channels, part,
                     first.rate, captures, promised_samples=start, meta_readers=[headers])
