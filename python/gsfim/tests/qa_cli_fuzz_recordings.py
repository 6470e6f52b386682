# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a recording holds, 'gsfim rx' reads it or refuses it in one line."""

import copy
import json
import tarfile

import numpy as np
from gnuradio import gr_unittest, gsfim
from gnuradio.gsfim.cli.files.inputs import open_inputs
from gnuradio.gsfim.cli.files.recording import pieces_of
from hypothesis import given
from hypothesis import strategies as st

from fuzzing import FuzzTest, any_text, edge_numbers, fuzzed, spliced, splices
from recording_support import (chunk, collection, file_meta, sigmf_meta, tar, time_tag, wav,
                               wav_format)
from support import random_bytes, with_zeros

SENT = random_bytes(300)
RX = "rx --input b --output got"
SMALL_LINK = "--scenario radio-2tx --fft-size 128 --data-subcarriers 72 --prefix-length 16"

any_json = st.recursive(st.none() | st.booleans() | edge_numbers | any_text,
                        lambda inner: st.lists(inner, max_size=3)
                        | st.dictionaries(any_text, inner, max_size=2), max_leaves=4)
counts = st.integers(0, 40_000) | st.sampled_from([0, 1, 2**40, 2**63 - 1])
datatypes = st.builds("c{}{}".format, st.sampled_from("f32 f64 i8 i16 i32 u8 u16 u32".split()),
                      st.sampled_from(["", "_le", "_be"]))
captures = st.lists(st.fixed_dictionaries(
    {"core:sample_start": counts},
    optional={"core:header_bytes": counts, "core:global_index": counts}), max_size=4)
tables = st.lists(st.lists(st.integers(-1, 4), max_size=3), max_size=4)

# By its path in the metadata, what a key may well hold.
PLAUSIBLE = {
    ("global",): st.just({"core:datatype": "cf32_le"}),
    ("captures",): captures.map(lambda some: sorted(some, key=lambda one: [*one.values()])),
    ("captures", 0, "core:global_index"): counts,
    ("global", "core:datatype"): datatypes,
    ("global", "core:dataset"): st.sampled_from(["b.sigmf-meta", "got", ".", "..", "x" * 300]),
    ("global", "core:extensions"): st.lists(st.fixed_dictionaries(
        {"name": any_json, "optional": st.booleans()}), max_size=2),
    ("global", "gsfim:side"): st.just("rx"),
    ("global", "gsfim:link"): st.just({"preset": "radio-2tx"}),
    **{("global", key): counts for key in (
        "core:num_channels", "core:offset", "core:sample_rate", "core:trailing_bytes",
        "gsfim:samples", "gsfim:format_version", "gsfim:air_frame_version")},
    **{("global", "gsfim:link", key): tables if key.endswith("table") else edge_numbers
       for key in gsfim.link_config().as_dict()}}
ABSENT = "absent"
edits = st.lists(st.sampled_from(list(PLAUSIBLE)).flatmap(lambda path: st.tuples(
    st.just(path), st.sampled_from([PLAUSIBLE[path]] * 3 + [any_json, st.just(ABSENT)])
    .flatmap(lambda values: values))), min_size=1, max_size=3)

odd_floats = st.floats(width=32).map(lambda value: np.float32(value).tobytes())
bursts = st.builds(lambda piece, times: piece * times, odd_floats | st.binary(max_size=8),
                   st.sampled_from([1, 4, 400, 40_000]))


def edited(document, changes):
    document = copy.deepcopy(document)
    for (*parents, key), value in changes:
        try:
            holder = document
            for parent in parents:
                holder = holder[parent]
            holder[key] = copy.deepcopy(value)
            if value == ABSENT:
                del holder[key]
        except (LookupError, TypeError):
            pass  # an earlier change has removed its place
    return document


class RecordingTest(FuzzTest):
    """Each test starts with a sound recording, `b`."""

    def setUp(self):
        super().setUp()
        self.write("sent", SENT)
        self.read_or_refuse(f"tx {SMALL_LINK} --packet-size 50 --input sent --output b")
        self.data = (self.folder / "b.sigmf-data").read_bytes()
        self.text = (self.folder / "b.sigmf-meta").read_bytes()
        self.meta = json.loads(self.text)

    def edit(self, changes):
        self.write("b.sigmf-meta", json.dumps(edited(self.meta, changes)).encode())

    def assert_no_wrong_byte(self, line):
        """Bytes may be missing, but none may be wrong."""
        self.write("got", b"earlier")
        result = self.try_on(line)
        expected = with_zeros(SENT[:result["size"]], result["missing"]) if result else b"earlier"
        self.assertEqual((self.folder / "got").read_bytes(), expected)
        return result


class qa_fuzzed(RecordingTest):
    def receive(self):
        return self.assert_no_wrong_byte(RX)

    def test_the_recording_is_sound_to_begin_with(self):
        self.assertEqual(self.receive()["bytes"], len(SENT))

    @fuzzed(100)
    @given(edits)
    def test_any_values_in_the_metadata(self, changes):
        self.edit(changes)
        self.receive()

    @fuzzed(30)
    @given(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]), splices())
    def test_any_bytes_in_the_metadata(self, encoding, changes):
        self.write("b.sigmf-meta", spliced(self.text.decode().encode(encoding), changes))
        self.receive()

    @fuzzed(30)
    @given(splices(bursts))
    def test_any_samples_are_read(self, changes):
        self.write("b.sigmf-data", spliced(self.data, changes))
        self.assertIsNotNone(self.receive())

    @fuzzed(30)
    @given(st.lists(st.tuples(st.binary(max_size=5), st.integers(0, 5)), min_size=1, max_size=4),
           st.binary(max_size=5), st.integers(1, 3), st.sampled_from([0, 1000]))
    def test_any_layout_gives_back_its_samples(self, parts, trailer, channels, offset):
        values = np.arange(2 * channels * sum(count for _, count in parts)).astype(">i2")
        listed, data, start = [], b"", 0
        for header, count in parts:
            listed.append({"core:sample_start": offset + start, "core:header_bytes": len(header)})
            data += header + values.reshape(-1, 2 * channels)[start:start + count].tobytes()
            start += count
        self.write("b.sigmf-data", data + trailer)
        self.edit([(("captures",), listed), (("global",), {
            "core:datatype": "ci16_be", "core:num_channels": channels, "core:offset": offset,
            "core:trailing_bytes": len(trailer)})])
        recording, = open_inputs(["b"])
        found = [part for piece in pieces_of(recording) for part in piece.view("f4").flat]
        self.assertEqual(found, list(values / 32768))


# Counts and sizes, as the headers' fields have them.
fields = st.builds(lambda value, size, order: (value % 256 ** size).to_bytes(size, order),
                   st.integers(0, 200) | st.sampled_from([-1, -2, 2**31 - 1, 2**31, 2**63]),
                   st.sampled_from([1, 2, 4, 8]), st.sampled_from(["little", "big"]))


def overwrites(most, pieces=fields | st.binary(max_size=4)):
    return st.lists(st.tuples(st.integers(0, most), pieces), max_size=3)


def overwritten(data, changes, first=0):
    for place, piece in changes:
        data = data[:first + place] + piece + data[first + place + len(piece):]
    return data


class qa_fuzzed_containers(RecordingTest):
    """Headers are small beside the samples, so the damage is aimed at them."""

    def receive(self, data=None, name="c"):
        if data is not None:
            self.write(name, data)
        return self.assert_no_wrong_byte(f"rx {SMALL_LINK} --input {name} --output got")

    def file_meta(self, is_detached):
        file_meta("m", self.data, item_bytes=16, rate=1_920_000, segment=1000,
                  is_detached=is_detached, tags=[time_tag(0, 5.5)])
        return (self.folder / ("m.hdr" if is_detached else "m")).read_bytes()

    def wav(self, **how):
        return wav(self.data, wav_format(4, 32, 1_920_000, tag=3, is_extensible=True),
                   before=chunk(b"LIST", b"odd"), after=chunk(b"auxi", b"end"), **how)

    def archive(self, form=tarfile.PAX_FORMAT):
        return tar({"all.sigmf-collection": collection("é"), "é/é.sigmf-meta": self.text,
                    "é/é.sigmf-data": self.data}, form)

    def test_each_is_sound_to_begin_with(self):
        for data in (self.wav(), self.wav(is_rf64=True), self.file_meta(False), self.archive()):
            self.assertEqual(self.receive(data)["bytes"], len(SENT))
        self.file_meta(True)
        self.assertEqual(self.receive(name="m")["bytes"], len(SENT))

    @fuzzed(60)
    @given(st.booleans(), overwrites(120), splices())
    def test_any_bytes_in_a_wav_file(self, is_rf64, changes, cuts):
        self.receive(spliced(overwritten(self.wav(is_rf64=is_rf64), changes), cuts[:1]))

    @fuzzed(60)
    @given(st.booleans(), st.integers(0, 2), overwrites(150), splices())
    def test_any_bytes_in_gnu_radio_s_headers(self, is_detached, segment, changes, cuts):
        first = segment * (150 if is_detached else 16_150)
        data = spliced(overwritten(self.file_meta(is_detached), changes, first), cuts[:1])
        self.write("m.hdr" if is_detached else "m", data)
        self.receive(name="m")

    @fuzzed(60)
    @given(st.sampled_from([tarfile.PAX_FORMAT, tarfile.GNU_FORMAT]), st.integers(0, 4),
           st.lists(st.tuples(st.sampled_from([0, 124, 130, 156, 345, 482, 512, 520]),
                              fields | st.sampled_from([b"../", b"/", b"x", b"g", b"L", b"S", b"2",
                                                        b"7777", b"-1", b"\xff" * 12])),
                    max_size=3),
           splices())
    def test_any_bytes_in_an_archive(self, form, block, changes, cuts):
        data = overwritten(self.archive(form), changes, first := 512 * block)
        # With its checksum mended, the damage reaches the fields.
        header = overwritten(data[first:first + 512], [(148, b" " * 8)])
        data = overwritten(data, [(148, b"%06o\0 " % sum(header))], first)
        self.receive(spliced(data, cuts[:1]))
        self.assertEqual({path.name for path in self.folder.iterdir()},
                         {"sent", "got", "c", "b.sigmf-data", "b.sigmf-meta"})

    @fuzzed(40)
    @given(st.lists(any_json | st.sampled_from(["b", "0", "1", "..", "x" * 300]).flatmap(
        lambda name: st.sampled_from([name, [name, ""], {"name": name}])), max_size=3) | any_json)
    def test_any_streams_in_a_collection(self, streams):
        for antenna in (0, 1):
            self.write(f"{antenna}.sigmf-meta", sigmf_meta("cf32_le"))
            self.write(f"{antenna}.sigmf-data",
                       np.frombuffer(self.data, "c8")[antenna::2].tobytes())
        self.receive(json.dumps({"collection": {"core:streams": streams}}).encode())

    @fuzzed(30)
    @given(datatypes | any_text.filter(lambda text: text.split() == [text]), splices(bursts))
    def test_any_raw_type(self, datatype, changes):
        self.write("c", spliced(self.data, changes))
        self.assert_no_wrong_byte(f"rx {SMALL_LINK} --input c --output got --format={datatype}")


class qa_finds(RecordingTest):
    def test_millions_of_captures_would_take_gigabytes(self):
        self.edit([(("captures",), [{}] * 1_000_000)])
        self.assert_refuses(RX, "up to 1,000,000 objects")

    def test_a_dataset_s_name_with_half_a_character(self):
        self.edit([(("global", "core:dataset"), "\ud800")])
        self.assert_refuses(RX, "b.sigmf-meta: core:dataset must name a file")


if __name__ == "__main__":
    gr_unittest.main()
