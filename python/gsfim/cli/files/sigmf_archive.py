# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads SigMF's collections, and its archives in place: nothing is ever extracted."""

import os
import tarfile
from collections.abc import Callable
from typing import Any, NoReturn

from .reader import Reader
from .recording import Recording
from .sigmf import META, Document, Metadata, stem_of

ARCHIVE, COLLECTION = ".sigmf", ".sigmf-collection"
MAX_STREAMS = 64  # a user's most antennas
MAX_MEMBERS = 10_000
MAX_HEADER_BYTES = 16 << 10  # of one extended header, which tarfile reads whole
MAX_INDEX_BYTES = 16 << 20  # of all headers together


def stream_names(collection: Document) -> list[str]:
    """The specification has each stream as an object, and its schema as [name, hash]."""
    streams = collection.facts.get("core:streams")
    if not isinstance(streams, list) or not 0 < len(streams) <= MAX_STREAMS:
        collection.refuse(f"core:streams must list 1 to {MAX_STREAMS} recordings.")
    names = [one.get("name") if isinstance(one, dict)
             else one[0] if isinstance(one, list) and one else one for one in streams]
    stems = [stem_of(collection.neighbour("each of core:streams", name)) for name in names]
    if len(set(stems)) < len(stems):
        collection.refuse("core:streams lists a recording twice.")
    return stems


def open_streams(reader: Reader, find: Callable[[str], str],
                 open_file: Callable[[str], Reader]) -> list[Recording]:
    """In the collection's order. `find` gives the path of a stream's metadata."""
    names = stream_names(Document(reader, "collection"))
    recordings = [Metadata(find(name), open_file).recording() for name in names]
    recordings[0].meta_readers.append(reader)
    return recordings


def open_collection(reader: Reader, path: str) -> list[Recording]:
    def find(name: str) -> str:
        """An unpacked archive has a folder for each recording."""
        stem = os.path.join(os.path.dirname(path), name)
        inner = os.path.join(stem, name + META)
        return inner if os.path.exists(inner) and not os.path.exists(stem + META) else stem + META

    return open_streams(reader, find, Reader)


class Headers:
    """The archive as a file for tarfile, which may read only as much as headers take."""

    def __init__(self, reader: Reader) -> None:
        self.reader, self.place, self.total = reader, 0, 0

    def read(self, size: int) -> bytes:
        self.total += size
        if not 0 <= size <= MAX_HEADER_BYTES or self.total > MAX_INDEX_BYTES:
            raise ValueError(f"its headers may have up to {MAX_HEADER_BYTES >> 10} KiB each, and "
                             f"{MAX_INDEX_BYTES >> 20} MiB in all")
        is_inside = 0 <= self.place < (self.reader.size or 0)
        data = self.reader.peek(size, self.place) if is_inside else b""
        self.place += len(data)
        return data

    def seek(self, place: int) -> None:
        self.place = place

    def tell(self) -> int:
        return self.place


class Archive:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.members: dict[str, tarfile.TarInfo] = {}
        self.damage = ""
        headers: Any = Headers(reader)
        try:
            for number, member in enumerate(tarfile.TarFile(fileobj=headers)):
                if number == MAX_MEMBERS:
                    raise ValueError(f"it may have up to {MAX_MEMBERS:,} members")
                # macOS adds a file ._NAME with each file's attributes.
                if not os.path.basename(member.name).startswith("._"):
                    self.members[os.path.normpath(member.name)] = member
        except tarfile.TarError:
            # What comes before a cut can still be read.
            self.damage = " It is truncated or damaged."
        except (ValueError, IndexError, OverflowError, RecursionError) as error:
            self.refuse(f"this tar archive cannot be read: {error}.")

    def refuse(self, reason: str) -> NoReturn:
        raise ValueError(f"{self.reader.name}: {reason}{self.damage}") from None

    def open_file(self, path: str) -> Reader:
        path = os.path.normpath(path)
        if (member := self.members.get(path)) is None:
            self.refuse(f"this archive lacks {path!r:.200}.")
        if not member.isreg() or member.issparse() or member.size < 0:
            self.refuse(f"{path!r:.200} is stored as a link or a sparse file, or is no file. "
                        "Unpack the archive with 'tar xf' first.")
        return self.reader.part(member.offset_data, member.size, f"{self.reader.name}:{path}")

    def find(self, name: str) -> str:
        paths = [path for path in self.members if os.path.basename(path) == name + META]
        if len(paths) != 1:
            self.refuse(f"its collection needs one {name + META!r:.200}, and it has {len(paths)}.")
        return paths[0]

    def recordings(self) -> list[Recording]:
        """Those of its collection, or else its only one."""
        collections = [path for path in self.members if path.endswith(COLLECTION)]
        described = [path for path in self.members if path.endswith(META)]
        if len(collections) == 1:
            return open_streams(self.open_file(collections[0]), self.find, self.open_file)
        if not described:
            self.refuse(f"this tar archive holds no SigMF recording: it has no {META} file.")
        if described[1:]:
            self.refuse(f"this archive holds {len(described)} recordings, such as "
                        f"{described[0]!r:.100}, and no single collection that gives their order. "
                        "Unpack it with 'tar xf', and give each antenna's as an --input.")
        return [Metadata(described[0], self.open_file).recording()]
