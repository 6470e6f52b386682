# SPDX-License-Identifier: GPL-3.0-or-later
"""Recognises a file's format by its first bytes, so that no header is taken for samples."""

import re
from dataclasses import dataclass

from .reader import Reader

HEAD_BYTES = 2056  # HDF5's signature may stand at byte 512, 1024 or 2048
UNPACK = "Unpack it first."
EXPORT = "Save its samples as raw complex floats, with the antennas interleaved."
CONVERT = "Convert it to a RIFF WAV file of PCM or float samples."


@dataclass(frozen=True)
class Container:
    name: str
    signature: bytes  # a pattern that random bytes match less than once in 10^8 times
    advice: str = ""  # for one that is not read


WAV = Container("a WAV file", rb"(RIFF|RF64|BW64)....WAVE")
FILE_META = Container("a GNU Radio metadata file", rb"[\x07\x09]\x07\x02\x00"
                      rb"(\x04(strt|cplx|type|size)|\x05bytes|\x07(rx_rate|rx_time|version))")
TAR = Container("a tar archive", rb".{257}ustar(\x0000|  \x00)")
COLLECTION = Container("a SigMF collection", rb'(\xef\xbb\xbf)?\s*\{\s*"collection"')
CONTAINERS = [
    WAV, FILE_META, TAR, COLLECTION,
    Container("SigMF metadata", rb'(\xef\xbb\xbf)?\s*\{\s*"(global|captures|annotations)"',
              "Name it NAME.sigmf-meta, and its samples NAME.sigmf-data."),
    Container("a NumPy .npy file", rb"\x93NUMPY",
              "Save it as raw samples: numpy.load(FILE).astype('complex64').tofile(NAME), with "
              "the antennas on the last axis."),
    Container("a MATLAB .mat file", rb"MATLAB \d\.\d MAT-file|.{124}(\x00\x01IM|\x01\x00MI)",
              EXPORT),
    # Five 32-bit words: the type, rows, columns, whether it is complex, and the name's length.
    Container("a MATLAB version 4 .mat file",
              rb"[\x00\x0a\x14\x1e\x28\x32]\0\0\0.{8}[\0\x01]\0\0\0[\x02-\x40]\0\0\0[A-Za-z]\w*\0",
              EXPORT),
    Container("an HDF5 file", rb"(.{512}|.{1024}|.{2048})?\x89HDF\r\n\x1a\n", EXPORT),
    Container("a Python pickle", rb"\x80[\x04\x05]\x95.{4}\0{4}|\x80[\x02\x03]cnumpy", EXPORT),
    Container("a LabVIEW TDMS file", rb"TDSm", EXPORT),
    Container("a MIDAS BLUE file", rb"BLUE(EEEI|IEEE)", EXPORT),
    Container("a packet capture", rb"(\xd4\xc3|\x4d\x3c)\xb2\xa1|\xa1\xb2(\xc3\xd4|\x3c\x4d)"
              rb"|\n\r\r\n....(\x4d\x3c\x2b\x1a|\x1a\x2b\x3c\x4d)", EXPORT),
    Container("a zip archive, or NumPy's .npz", rb"PK(\x03\x04|\x05\x06|\x07\x08)", UNPACK),
    Container("a gzip file", rb"\x1f\x8b\x08[\0-\x1f]", UNPACK),
    Container("a bzip2 file", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", UNPACK),
    Container("an xz file", rb"\xfd7zXZ\0", UNPACK),
    Container("a Zstandard file", rb"\x28\xb5\x2f\xfd", UNPACK),
    Container("an LZ4 file", rb"\x04\x22\x4d\x18", UNPACK),
    Container("a 7-Zip archive", rb"7z\xbc\xaf\x27\x1c", UNPACK),
    Container("a RAR archive", rb"Rar!\x1a\x07", UNPACK),
    Container("a big-endian WAV file", rb"RIFX....WAVE", CONVERT),
    Container("a Wave64 file", rb"riff\x2e\x91\xcf\x11", CONVERT),
    Container("a FLAC file", rb"fLaC", CONVERT),
    Container("an Ogg file", rb"OggS\0", CONVERT),
    Container("an AIFF file", rb"FORM....AIF[FC]", CONVERT),
    Container("a Sun audio file", rb"\.snd\0", CONVERT),
    Container("a Core Audio file", rb"caff\0\x01", CONVERT),
    Container("a Git LFS pointer", rb"version https://git-lfs", "Fetch it with 'git lfs pull'."),
    Container("text, such as CSV", rb"(\xef\xbb\xbf)?(?=.{64})(?=.*[\n,])[\t\n\r -~]*\Z", EXPORT),
]


def identify(reader: Reader) -> Container | None:
    """None for what may be raw samples."""
    head = reader.peek(HEAD_BYTES)
    return next((one for one in CONTAINERS if re.match(one.signature, head, re.DOTALL)), None)
