"""CSV: sigrok's, with a row for each sample, or any whose first column is the time."""

import codecs
import os
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from icled_host.capture.samples import (
    BLOCK_BYTES,
    Block,
    Damaged,
    Source,
    changing_rows,
    numbered,
    sample_ns,
)
from icled_host.errors import UsageError

_MOST_TOP_LINES = 10_000
_NUMBERS = re.compile(r'[-+0-9.eE" ]+([,;\t][-+0-9.eE" ]+)*')
_UNITS_NS = {"pico|ps": 1e-3, "nano|ns": 1.0, "micro|[uµ]s": 1e3, "milli|ms": 1e6, "time|sec": 1e9}
_UNKNOWN = "its format is unknown; icled reads sigrok's .sr, VCD and CSV"


class _Table(NamedTuple):
    separator: str
    columns: list[int]  # of the channels
    unit: float | None  # of the first column, if that is the time
    step: float | None


def _top(file: IO[bytes]) -> tuple[str, list[str], str, int]:
    """Returns the comments, titles, separator and number of columns, and stops at the rows."""
    comments: list[str] = []
    titles = ""
    if file.read(3) != codecs.BOM_UTF8:
        file.seek(0)
    for _ in range(_MOST_TOP_LINES):
        start, raw = file.tell(), file.readline(BLOCK_BYTES)
        line = raw.decode(errors="replace").strip()
        if not raw and titles.lower().startswith(("time", "logic")):
            raise UsageError("it is empty but for its header")
        if not raw or "\0" in line:
            break
        if _NUMBERS.fullmatch(line):
            file.seek(start)
            separator = next((mark for mark in ";\t" if mark in line), ",")
            return (
                "\n".join(comments),
                _cells(titles, separator),
                separator,
                line.count(separator) + 1,
            )
        if line.startswith((";", "#", "//", "META")):
            comments.append(line)
        elif line:
            titles = line
    raise UsageError(_UNKNOWN)


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.split(separator)] if line else []


def _numbers(lines: list[bytes], separator: str) -> NDArray[np.float64]:
    text = b"\n".join(lines).decode("latin-1").replace('"', "")
    rows = (text if separator == "," else text.replace(",", ".")).split("\n")
    try:
        return np.loadtxt(rows, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        raise Damaged("a row is cut short, or holds more than numbers") from None


def _telling_rows(data: bytes) -> tuple[list[bytes], NDArray[np.intp]]:
    """Most of sigrok's rows repeat the one before, so those need no parsing."""
    width = data.find(b"\n") + 1
    if width and len(data) % width == 0:
        rows = changing_rows(np.frombuffer(data, np.uint8), width)
        lines = np.frombuffer(data, np.uint8).reshape(-1, width)[rows].tobytes().splitlines()
        if len(lines) == len(rows) and all(map(bytes.strip, lines)):
            return lines, rows
    return _all_rows(data)


def _all_rows(data: bytes) -> tuple[list[bytes], NDArray[np.intp]]:
    lines = [line for line in data.splitlines() if line.strip(b'" \t')]
    return lines, np.arange(len(lines))


def _blocks(file: IO[bytes], table: _Table) -> Iterator[Block]:
    size, done = os.fstat(file.fileno()).st_size, 0
    weights = np.uint64(1) << np.arange(len(table.columns), dtype=np.uint64)
    while data := file.read(BLOCK_BYTES) + file.readline(BLOCK_BYTES):
        lines, rows = _all_rows(data) if table.unit else _telling_rows(data)
        if not lines:
            continue
        cells = _numbers(lines, table.separator)
        if len(cells) != len(rows) or cells.shape[1] <= max(table.columns):
            raise Damaged("a row is cut short")
        levels = cells[:, table.columns]
        if not np.isin(levels, (0, 1)).all():
            raise Damaged("a channel holds more than 0 and 1; export digital channels only")
        if table.unit and not (np.abs(cells[:, 0]) < 1e18 / table.unit).all():
            raise Damaged("a time is out of range")
        times = cells[:, 0] * table.unit if table.unit else (done + rows) * (table.step or 0.0)
        done += int(rows[-1]) + 1
        yield Block(times.astype(float), levels.astype(np.uint64) @ weights, file.tell() / size)


def _time_unit(title: str, step: float | None, comments: str) -> float | None:
    if title == "samples":
        return step
    if not re.match(r"time|(pico|nano|micro|milli)?seconds", title):
        return None
    unit = next(ns for words, ns in _UNITS_NS.items() if re.search(rf"\b({words})", title))
    if step and step >= unit and "libsigrok 0.5" in comments:
        return step / (step // unit)  # it rounds the sample period down to whole units
    return unit


def read(file: IO[bytes]) -> Source:
    comments, titles, separator, width = _top(file)
    rate = re.search(r"samplerate: *(.*)", comments, re.IGNORECASE)
    step = sample_ns(rate[1]) if rate else None
    if titles and len(titles) != width:
        if not step and not titles[0].lower().startswith("time"):
            raise UsageError(_UNKNOWN)
        raise Damaged("its rows do not match its header")
    unit = _time_unit(titles[0].lower(), step, comments) if titles else None
    if not unit and not step:
        raise UsageError("its format is unknown: a CSV needs a time column or sigrok's header")
    columns = list(range(bool(unit), width))
    listed = re.search(r"Channels \(\d+/\d+\): (.*)", comments)
    names = [name.strip() for name in re.split("[,;]", listed[1])] if listed else []
    if len(names) != len(columns):
        names = [titles[at] if titles and titles[at] != "logic" else f"D{at}" for at in columns]
    if "logic" in titles:  # the others are analogue
        names = [name for name, at in zip(names, columns, strict=True) if titles[at] == "logic"]
        columns = [at for at in columns if titles[at] == "logic"]
    return Source(numbered(names), _blocks(file, _Table(separator, columns, unit, step)), step)
