# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes recordings as other programs do."""

import io
import json
import struct
import tarfile
import uuid

import pmt
from gnuradio import blocks, gr


def chunk(name, data, size=None):
    return name + struct.pack("<I", len(data) if size is None else size) + data + bytes(
        len(data) % 2)


def wav_format(channels, bits, rate, tag=1, is_extensible=False):
    item = channels * bits // 8
    common = struct.pack("<HHIIHH", 0xFFFE if is_extensible else tag, channels, rate,
                         rate * item, item, bits)
    subformat = uuid.UUID(f"{tag:08x}-0000-0010-8000-00aa00389b71").bytes_le
    return common + (struct.pack("<HHI", 22, bits, 0) + subformat) * is_extensible


def wav(data, form, size=None, before=b"", after=b"", is_rf64=False):
    """`size` is what the header says of the samples."""
    size = len(data) if size is None else size
    body = chunk(b"fmt ", form) + before + chunk(b"data", data, 2**32 - 1 if is_rf64 else size)
    if is_rf64:
        sizes = struct.pack("<QQQI", 40 + len(body + after), size, 0, 0)
        return chunk(b"RF64", b"WAVE" + chunk(b"ds64", sizes) + body + after, 2**32 - 1)
    return chunk(b"RIFF", b"WAVE" + body + after)


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": value,
                             "srcid": pmt.PMT_F})


def time_tag(offset, seconds):
    return tag(offset, "rx_time", pmt.make_tuple(pmt.from_uint64(int(seconds)),
                                                 pmt.from_double(seconds % 1)))


def file_meta(path, data, item_bytes=8, kind=blocks.GR_FILE_FLOAT, is_complex=True, rate=1e6,
              segment=100, is_detached=False, tags=()):
    """Through GNU Radio's own sink."""
    sink = blocks.file_meta_sink(item_bytes, str(path), rate, 1, kind, is_complex, segment,
                                 pmt.make_dict(), is_detached)
    graph = gr.top_block()
    graph.connect(blocks.vector_source_b(list(data), False, item_bytes, list(tags)), sink)
    graph.run()
    sink.close()


def sigmf_meta(datatype, **facts):
    return json.dumps({"global": {"core:datatype": datatype, "core:version": "1.2.0",
                                  **{f"core:{key}": value for key, value in facts.items()}},
                       "captures": [], "annotations": []}).encode()


def collection(*names):
    return json.dumps({"collection": {"core:version": "1.2.0", "core:streams": [
        {"name": name, "hash": ""} for name in names]}}).encode()


def tar(members, form=tarfile.PAX_FORMAT):
    """By name, a member's bytes, or the text that a symbolic link points to."""
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w", format=form) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname, content = tarfile.SYMTYPE, content, b""
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()
