"""Value change dumps. pyvcd's reader takes a byte at a time, too slow for a million edges."""

import os
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from icled_host.capture.samples import (
    BLOCK_BYTES,
    Block,
    Damaged,
    Source,
    numbered,
    printable,
    sample_ns,
)

_UNITS_NS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
_END_OF_HEADER = re.compile(rb"\$enddefinitions\s+\$end")
_DUMPS = {b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff", b"$end"}


def _word_lists(file: IO[bytes]) -> Iterator[list[bytes]]:
    rest = b""
    while data := file.read(BLOCK_BYTES):
        words = (rest + data).split()
        rest = b"" if data[-1:].isspace() else words.pop()
        if len(rest) > BLOCK_BYTES:
            raise Damaged("its values are not text")
        yield words
    yield rest.split()


def _blocks(file: IO[bytes], masks: dict[bytes, int], unit: float) -> Iterator[Block]:
    size = os.fstat(file.fileno()).st_size
    changes = {
        level.encode() + code: (~mask, mask * (level == "1"))
        for code, mask in masks.items()
        for level in "01xXzZ"
    }
    time: int | None = None
    state, vector, in_comment = 0, b"", False
    for words in _word_lists(file):
        times, states = [], []
        for word in words:
            if in_comment:
                in_comment = word != b"$end"
                continue
            if vector:
                word, vector = vector + word, b""
            if word in changes:
                others, bit = changes[word]
                state = state & others | bit
            elif word[:1] == b"#" and word[1:].isdigit() and len(word) < 21:
                if time is not None:
                    times.append(time)
                    states.append(state)
                time = int(word[1:])
            elif word[:1] in b"bBrR":
                vector = b"1" if word[-1:] == b"1" else b"0"
            elif word == b"$comment":
                in_comment = True
            elif word not in _DUMPS:
                raise Damaged(f"'{printable(word.decode('latin-1'))}' is no time or value")
        yield Block(np.array(times, float) * unit, np.array(states, np.uint64), file.tell() / size)
    if time is not None:
        yield Block(np.array([time * unit]), np.array([state], np.uint64), 1)


def read(file: IO[bytes]) -> Source:
    start = file.read(BLOCK_BYTES)
    end = _END_OF_HEADER.search(start)
    if not end:
        raise Damaged("its header has no end")
    file.seek(end.end())
    names: list[str] = []
    masks: dict[bytes, int] = {}
    unit, step = None, None
    for section in start[: end.start()].split(b"$end"):
        words = section[max(0, section.find(b"$")) :].split()
        text = b" ".join(words).decode(errors="replace")
        if scale := re.fullmatch(r"\$timescale ([1-9][0-9]{0,5}) ?([munpf]?s)", text):
            unit = int(scale[1]) * _UNITS_NS[scale[2]]
        elif rate := re.match(r"\$comment Acquisition with \S+ channels at (.*)", text):
            step = sample_ns(rate[1])
        elif text == "$comment emulated by icled":
            step = 1.0
        elif len(words) > 4 and words[0] == b"$var":
            masks.setdefault(words[3], 0)
            if words[2] == b"1":
                masks[words[3]] |= 1 << len(names)
                names.append(b" ".join(words[4:]).decode(errors="replace"))
    if unit is None:
        raise Damaged("it has no timescale")
    return Source(numbered(names), _blocks(file, masks, unit), step, unit)
