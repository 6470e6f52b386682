# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the SigMF metadata that describes a recording."""

import json
import os
import re
from collections.abc import Callable
from typing import Any, NoReturn

from ... import air_frame_version, link_config
from .containers import identify
from .reader import Reader
from .recording import Capture, Recording
from .sample_types import Part, sigmf_part
from .text_files import decode

FORMAT_VERSION = 1
DATA, META = ".sigmf-data", ".sigmf-meta"
MAX_META_BYTES = 32 << 20
MAX_BRACKETS = 1_000_000  # an object takes far more memory than its text


def stem_of(path: str) -> str:
    return path[:-len(DATA)] if path.endswith((DATA, META)) else path


def recording_paths(name: str) -> list[str]:
    """Of the samples, and of the metadata."""
    if name == "-" or not os.path.basename(stem_of(name)):
        raise ValueError(f"a recording is two files, so it needs a name; got {name!r:.60}.")
    return [stem_of(name) + DATA, stem_of(name) + META]


class Document:
    """One of SigMF's JSON files. Every refusal names the file and the key."""

    def __init__(self, reader: Reader, section: str) -> None:
        self.reader = reader
        data = reader.peek(MAX_META_BYTES + 1)
        if len(data) > MAX_META_BYTES:
            self.refuse(f"metadata may have up to {MAX_META_BYTES >> 20} MiB.")
        if data.count(b"{") + data.count(b"[") > MAX_BRACKETS:
            self.refuse(f"metadata may have up to {MAX_BRACKETS:,} objects and lists.")
        try:
            self.root = json.loads(decode(data).lstrip("\ufeff"))
        except (ValueError, RecursionError) as error:
            self.refuse(f"this is not JSON, as SigMF metadata must be: {error}.")
        if not isinstance(self.root, dict) or not isinstance(self.root.get(section), dict):
            self.refuse(f"this is not SigMF metadata: it has no '{section}' object.")
        self.facts: dict[str, Any] = self.root[section]

    def refuse(self, reason: str) -> NoReturn:
        raise ValueError(f"{self.reader.name}: {reason}") from None

    def neighbour(self, key: str, name: Any) -> str:
        if not isinstance(name, str) or not re.fullmatch(r"[^/\0\ud800-\udfff]+", name):
            self.refuse(f"{key} must name a file beside this one; got {name!r:.60}.")
        return name


class Metadata(Document):
    """Of one recording. `open_file` opens a path on the disk, or within an archive."""

    def __init__(self, path: str, open_file: Callable[[str], Reader] = Reader) -> None:
        super().__init__(open_file(path), "global")
        self.path, self.open_file = path, open_file

    def whole(self, facts: dict[str, Any], key: str, default: int = 0) -> int:
        value = facts.get(key, default)
        if type(value) not in (int, float) or not 0 <= value < 2**63 or value % 1:
            self.refuse(f"{key} must be a whole number from 0; got {value!r:.60}.")
        return int(value)

    def part(self) -> Part:
        name = self.facts.get("core:datatype")
        if (part := sigmf_part(str(name))) is None:
            self.refuse("core:datatype must name complex samples, such as cf32_le or ci16_le; "
                        f"got {name!r:.60}.")
        return part

    def rate(self) -> float | None:
        rate = self.facts.get("core:sample_rate")
        if rate is not None and (type(rate) not in (int, float) or not 1 <= rate <= 1e12):
            self.refuse(f"core:sample_rate must be a number of hertz; got {rate!r:.60}.")
        return None if rate is None else float(rate)

    def captures(self) -> list[Capture]:
        listed = self.root.get("captures", [])
        if not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
            self.refuse("'captures' must be a list of objects.")
        starts = [self.whole(one, "core:sample_start") for one in listed]
        if starts != sorted(starts):
            self.refuse("the captures must be in the order of their core:sample_start.")
        # Writers differ on whether the starts include the offset.
        offset = self.whole(self.facts, "core:offset")
        offset = offset if starts and starts[0] >= offset else 0
        return [Capture()] + [
            Capture(start - offset, self.whole(one, "core:header_bytes"),
                    self.whole(one, "core:global_index") if "core:global_index" in one else None)
            for start, one in zip(starts, listed)]

    def link(self) -> dict[str, Any] | None:
        for key, known in [("gsfim:format_version", FORMAT_VERSION),
                           ("gsfim:air_frame_version", air_frame_version)]:
            if (version := self.whole(self.facts, key, known)) != known:
                self.refuse(f"{key} is {version}, and this gsfim reads {known}. Use the gsfim "
                            "that wrote it.")
        if "gsfim:link" not in self.facts:
            return None
        try:
            return link_config(**self.facts["gsfim:link"]).as_dict()
        except TypeError:
            self.refuse("gsfim:link must be an object of a link's settings.")
        except ValueError as error:
            self.refuse(f"gsfim:link: {error}")

    def unknown_extensions(self) -> list[str]:
        listed = self.facts.get("core:extensions")
        return [str(one.get("name")) for one in (listed if isinstance(listed, list) else [])
                if isinstance(one, dict) and one.get("optional") is False
                and one.get("name") != "gsfim"]

    def data_path(self) -> str:
        name = self.facts.get("core:dataset")
        if name is None:
            return stem_of(self.path) + DATA
        return os.path.join(os.path.dirname(self.path) or ".", self.neighbour("core:dataset", name))

    def recording(self) -> Recording:
        link = self.link()  # a later version's changes should not hide that it is one
        channels = self.whole(self.facts, "core:num_channels", 1)
        if channels == 0:
            self.refuse("core:num_channels must be 1 or more.")
        recording = Recording(
            channels=channels, part=self.part(), rate=self.rate(), captures=self.captures(),
            trailing_bytes=self.whole(self.facts, "core:trailing_bytes"), link=link,
            is_transmitted=self.facts.get("gsfim:side") == "tx",
            promised_samples=self.whole(self.facts, "gsfim:samples"),
            unknown_extensions=self.unknown_extensions(), meta_readers=[self.reader],
            reader=self.open_file(self.data_path()))
        has_header = any(one.header_bytes for one in recording.captures if one.start == 0)
        if recording.reader.is_file and not has_header and (found := identify(recording.reader)):
            self.refuse(f"it describes bare samples, and {recording.reader.name} is {found.name}. "
                        "Give that file alone, under a name that does not end in .sigmf-data.")
        return recording
