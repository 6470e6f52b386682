# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a WAV file's header. Each pair of its channels is one antenna's I and Q.

The wave module reads neither floats nor RF64, and SciPy loads 24-bit samples and pipes whole.
"""

import re
import struct
from typing import NoReturn

import numpy as np

from .reader import Reader
from .recording import Recording
from .sample_types import INT24, Part

MAX_HEADER_BYTES = 16 << 20
MAX_CHUNKS = 1000
PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
GUID_TAIL = bytes.fromhex("000000001000800000aa00389b71")  # after a subformat's two bytes
# By the format's tag, and the bytes of a value. Fewer valid bits stand at the top of those.
PARTS: dict[tuple[int, int], Part] = {
    (PCM, 1): np.dtype("u1"), (PCM, 2): np.dtype("<i2"), (PCM, 3): INT24,
    (PCM, 4): np.dtype("<i4"), (FLOAT, 4): np.dtype("<f4"), (FLOAT, 8): np.dtype("<f8")}


def refuse(reader: Reader, reason: str) -> NoReturn:
    raise ValueError(f"{reader.name}: {reason}")


def find_data(reader: Reader) -> tuple[dict[bytes, bytes], int, int]:
    """The start of each chunk before the samples, and the samples' offset and stated size."""
    chunks: dict[bytes, bytes] = {}
    offset = 12
    for _ in range(MAX_CHUNKS):
        if offset > MAX_HEADER_BYTES:
            break
        if len(head := reader.peek(8, offset)) < 8:
            refuse(reader, "this WAV file ends before its samples begin.")
        name, size = struct.unpack("<4sI", head)
        if name == b"data":
            return chunks, offset + 8, size
        chunks[name] = reader.peek(min(size, 40), offset + 8)
        offset += 8 + size + size % 2
    refuse(reader, f"a WAV file may have up to {MAX_CHUNKS} chunks and {MAX_HEADER_BYTES >> 20} "
           "MiB before its samples.")


def read_format(reader: Reader, chunk: bytes) -> tuple[int, Part, int]:
    """The antennas, the type of I and Q, and the sample rate."""
    if len(chunk) < 16:
        refuse(reader, "this WAV file has no whole 'fmt' chunk before its samples.")
    tag, channels, rate, _, item_bytes, bits = struct.unpack_from("<HHIIHH", chunk)
    if tag == EXTENSIBLE and chunk[26:] == GUID_TAIL:
        tag, = struct.unpack_from("<H", chunk, 24)
    if channels == 0 or channels % 2:
        refuse(reader, "a WAV file needs two channels for each antenna, I and then Q; this one "
               f"has {channels}.")
    width, rest = divmod(item_bytes, channels)
    if rest or bits > 8 * width or (tag, width) not in PARTS:
        refuse(reader, "a WAV file must hold PCM of 8, 16, 24 or 32 bits, or floats of 32 or 64; "
               f"this one has the format {tag:#x}, with {bits} bits a value and {item_bytes} "
               f"bytes for {channels} channels.")
    if rate == 0:
        refuse(reader, "this WAV file's sample rate is 0.")
    return channels // 2, PARTS[tag, width], rate


def is_placeholder(size: int) -> bool:
    """A writer that cannot seek leaves 0, or about the most that the field holds."""
    return size == 0 or any(0 <= most - size <= 1 << 16 for most in (2**31, 2**32, 2**63, 2**64))


def has_chunk_at(reader: Reader, offset: int) -> bool:
    head = reader.peek(8, offset)
    return bool(re.fullmatch(rb"\w[\w ]{3}....", head, re.DOTALL)) and (
        offset + 8 + int.from_bytes(head[4:], "little") <= (reader.size or 0))


def open_wav(reader: Reader) -> Recording:
    chunks, offset, size = find_data(reader)
    channels, part, rate = read_format(reader, chunks.get(b"fmt ", b""))
    if size == 2**32 - 1 and len(chunks.get(b"ds64", b"")) >= 16:  # RF64's 64-bit sizes
        size, = struct.unpack_from("<Q", chunks[b"ds64"], 8)
    promised = 0 if is_placeholder(size) else size
    # Where no chunk follows, the samples run to the file's end. A writer that was stopped leaves
    # too small a size, and so does one that goes past 4 GiB.
    is_bounded = (offset + size < reader.size and has_chunk_at(reader, offset + size)
                  if reader.size is not None else promised > 0)
    return Recording(reader.part(offset, size if is_bounded else None), channels, part,
                     float(rate), promised_samples=promised // (2 * channels * part.itemsize))
