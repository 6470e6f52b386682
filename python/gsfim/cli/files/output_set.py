# SPDX-License-Identifier: GPL-3.0-or-later
"""A command's outputs: checked before the work, and put in place together after it."""

import contextlib
import os
from collections.abc import Iterator, Sequence

from .errors import add_note, opening
from .output_file import Output, is_stream
from .reader import Reader

Outputs = dict[str, Output]  # by path


def require_writable(path: str) -> None:
    """For a file that is written only after the work."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or not os.path.basename(path):
        raise ValueError(f"cannot write '{path}': give a file's name, not a folder's.")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise ValueError(f"cannot write {path}: its folder is missing, or is not yours.")


def require_distinct(paths: Sequence[str], inputs: Sequence[Reader] = ()) -> None:
    files = [path for path in paths if not is_stream(path)]
    for number, path in enumerate(files):
        if os.path.exists(path) and any(os.path.samestat(os.stat(path), reader.facts)
                                        for reader in inputs):
            raise ValueError(f"the output {path} is also the input, and would be overwritten. "
                             "Choose another.")
        if os.path.realpath(path) in [os.path.realpath(one) for one in files[:number]]:
            raise ValueError(f"two outputs name the same file, {path}. Change one.")


def make_folder(folder: str) -> None:
    with opening("write the output"):
        os.makedirs(folder or ".", exist_ok=True)


@contextlib.contextmanager
def writing(paths: Sequence[str], keeps_drafts: bool = False) -> Iterator[Outputs]:
    """Makes their folders too. After a failure the earlier files are as they were.

    `keeps_drafts` is for what cannot be made again. The error then says where they are.
    """
    outputs: Outputs = {}
    with contextlib.ExitStack() as cleaning:
        for path in paths:
            make_folder(os.path.dirname(path))
            with opening("write the output"):
                outputs[path] = Output(path)
            cleaning.callback(outputs[path].discard)
        try:
            yield outputs
            for step in (Output.close, Output.commit):
                for output in outputs.values():
                    step(output)
        except BaseException as error:
            drafts = [output.draft for output in outputs.values() if output.draft]
            if keeps_drafts and any(map(os.path.getsize, drafts)):
                cleaning.pop_all()
                add_note(error, f"What came until then is in {', '.join(drafts)}.")
            raise
