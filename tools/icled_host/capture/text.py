"""Text as any system saves it, brought to UTF-8 with one kind of line end."""

import codecs
import io
import os
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from icled_host.capture.samples import BLOCK_BYTES, Damaged


class Lines(NamedTuple):
    data: bytes
    number: int  # of the first, counting from 1 as an editor does
    progress: float  # the share of the file that has been read


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if high_bytes.count(0) > len(start) / 3:
            return encoding
    return None


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    encoding = _wide_encoding(file.read(256))
    file.seek(0)
    pieces = iter(lambda: file.read(BLOCK_BYTES), b"")
    if encoding:
        return map(str.encode, codecs.iterdecode(pieces, encoding, "replace"))
    return pieces


def read_lines(file: IO[bytes]) -> Iterator[Lines]:
    """Yields many lines at a time. Only a line too long for that is split, at a space."""
    size, number, rest, after_cr = os.fstat(file.fileno()).st_size, 1, b"", False
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    for index, data in enumerate(_pieces(file)):
        while not index and data.startswith(codecs.BOM_UTF8):
            data = data.removeprefix(codecs.BOM_UTF8)
        data, after_cr = data.removeprefix(b"\n" * after_cr), data.endswith(b"\r")
        if b"\r" in data:
            data = newlines.decode(data.decode("latin-1"), final=True).encode("latin-1")
        data = rest + data
        end = data.rfind(b"\n") + 1 or (len(data) >= BLOCK_BYTES) * (data.rfind(b" ") + 1)
        data, rest = data[:end], data[end:]
        if len(rest) > BLOCK_BYTES:
            raise Damaged(f"line {number} is not text")
        if data:
            yield Lines(data, number, file.tell() / size)
            number += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
    if rest := rest.rstrip(b"\0\x1a"):  # padding, and the end mark of DOS
        yield Lines(rest, number, 1)


def decoded(data: bytes) -> str:
    """Numbers read alike in every code page, so the choice of one only spells names."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
