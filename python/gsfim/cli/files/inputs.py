# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens the recordings of 'gsfim rx', each with the reader that its content asks for."""

import os
from collections.abc import Sequence
from functools import partial

from . import containers
from .file_meta import DETACHED, open_file_meta
from .reader import Reader
from .recording import Recording
from .sample_types import Part, part_by_ending
from .sigmf import DATA, META, Metadata, stem_of
from .sigmf_archive import ARCHIVE, COLLECTION, Archive, open_collection
from .wav import open_wav

# What a file with such an ending must be.
PROMISES = {".wav": "a WAV file", ARCHIVE: "a SigMF archive"}


def full_path(path: str) -> str:
    """A SigMF recording goes by either of its names, or by their stem."""
    stem = stem_of(path)
    if path == "-" or (path == stem and os.path.isfile(path)):
        return path
    if os.path.exists(stem + META) or (path != stem and not os.path.exists(path)):
        return stem + META
    return next((path + ending for ending in (COLLECTION, ARCHIVE)
                 if os.path.isfile(path + ending) and not os.path.exists(path)), path)


def open_container(path: str, reader: Reader, found: containers.Container) -> list[Recording]:
    if found.advice:
        raise ValueError(f"{reader.name} is {found.name}, which rx does not read. {found.advice}")
    if found is containers.WAV:
        return [open_wav(reader)]
    if not reader.is_file:
        raise ValueError(f"{reader.name} is {found.name}, which cannot be read from a pipe. Save "
                         "it first.")
    if found is containers.COLLECTION:
        return open_collection(reader, path)
    if found is containers.TAR:
        return Archive(reader).recordings()
    samples = path.removesuffix(DETACHED)
    is_detached = samples != path and os.path.exists(samples)
    return [open_file_meta(reader, Reader(samples) if is_detached else None)]


def recognise(path: str, reader: Reader, part: "Part | None") -> list[Recording]:
    if found := containers.identify(reader):
        return open_container(path, reader, found)
    if path != "-" and reader.is_file and os.path.isfile(path + DETACHED):
        if containers.identify(headers := Reader(path + DETACHED)) is containers.FILE_META:
            return [open_file_meta(headers, reader)]
    if part is None:
        if path.endswith(DATA):
            raise ValueError(f"{path} has no {META} file beside it. Fetch that, or give a "
                             "--format to read it as raw samples.")
        if promise := PROMISES.get(os.path.splitext(path)[1].lower()):
            raise ValueError(f"{path} does not begin as {promise} does. If it holds raw samples, "
                             "give their --format.")
        part = part_by_ending(path)
    return [Recording(reader, 1, part, is_raw=True)]


def require_own_type(recordings: list[Recording], part: "Part | None") -> None:
    if part is not None and not any(one.is_raw or one.part == part for one in recordings):
        raise ValueError(f"--format is for raw samples, and {recordings[0].reader.name} states "
                         "another type of its own. Leave it out.")


def recognise_pipe(path: str, reader: Reader, part: "Part | None") -> Recording:
    recordings = recognise(path, reader, part)
    require_own_type(recordings, part)
    return recordings[0]


def open_input(path: str, part: "Part | None") -> list[Recording]:
    if path.endswith(META):
        return [Metadata(path).recording()]
    reader = Reader(path)
    if path.endswith(COLLECTION):
        return open_collection(reader, path)
    if reader.is_file:
        return recognise(path, reader, part)
    # Its writer may wait for the outputs to open, or for another pipe, so nothing is read yet.
    return [Recording(reader, 1, is_raw=True,
                      recognise=partial(recognise_pipe, path, reader, part))]


def open_inputs(paths: Sequence[str], part: "Part | None" = None) -> list[Recording]:
    """In the order of their antennas. `part` is the type of those that are raw."""
    recordings = [recording for path in paths for recording in open_input(full_path(path), part)]
    require_own_type(recordings, part)
    return recordings
