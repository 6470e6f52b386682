# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads text as editors and spreadsheets save it."""

import codecs


def decode(data: bytes) -> str:
    for marks, encoding in [((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
                            ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16")]:
        if data.startswith(marks):
            return data.decode(encoding, errors="replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
