"""Text as any system saves it, brought to UTF-8 with one kind of line end."""

import codecs
import io
import os
from collections.abc import Iterator
from typing import IO, NamedTuple

import chardet
import numpy as np

from icled_host.capture.samples import BLOCK_BYTES, UNKNOWN, Damaged
from icled_host.errors import UsageError

# A capture has too few letters to tell code pages apart, and its numbers read alike in all of them.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_SAMPLE_BYTES = 200_000
_PADDING = b"\0\x1a"  # the second is the end mark of DOS


class Lines(NamedTuple):
    data: bytes
    number: int  # of the first, counting from 1 as an editor does
    progress: float  # the share of the file that has been read


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    sample = file.read(_SAMPLE_BYTES)
    end = len(sample.rstrip(_PADDING))
    sample = sample[: end + -end % 4]  # whole characters, without padding that would look binary
    encoding = chardet.detect(sample, include_encodings=_ENCODINGS)["encoding"]
    if encoding is None:
        raise UsageError(UNKNOWN)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)
    file.seek(0)
    while data := file.read(BLOCK_BYTES):
        yield decoder.decode(data).lstrip("\ufeff").encode()  # a file saved twice can have two
    yield decoder.decode(b"", final=True).encode()


def read_lines(file: IO[bytes]) -> Iterator[Lines]:
    """Yields many lines at a time. Only a line too long for that is split, at a space."""
    size, number, rest = os.fstat(file.fileno()).st_size, 1, b""
    for piece in _pieces(file):
        data = rest + piece
        end = data.rfind(b"\n") + 1 or (len(data) >= BLOCK_BYTES) * (data.rfind(b" ") + 1)
        data, rest = data[:end], data[end:]
        if len(rest) > BLOCK_BYTES:
            raise Damaged(f"line {number} is not text")
        if data:
            yield Lines(data, number, file.tell() / size)
            number += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
    if rest := rest.rstrip(_PADDING):
        yield Lines(rest, number, 1)
