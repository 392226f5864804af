"""CSV: with a row for each sample, or with a column for the time."""

import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO

import numpy as np

from icled_host.capture.csv_header import (
    COUNTS,
    TIMESTAMP,
    Header,
    cells,
    read_header,
    time_column,
    unit_word,
)
from icled_host.capture.csv_rows import Indices, Numbers, Rows, level, no_level, number
from icled_host.capture.samples import UNITS_NS, UNKNOWN, Block, Damaged, Source, choose, printable
from icled_host.capture.text import Lines, read_lines
from icled_host.errors import UsageError

_Opening = dict[int, list[str]]  # the cells of the first rows, by their lines in the file
_OPENING_ROWS = 1000


class _Gaps:
    """Fills each cell of X with the level before it, or at the start with the first level."""

    def __init__(self, count: int) -> None:
        self._last = np.full(count, np.nan)
        self._began = np.zeros(count, np.intp)  # the row where a channel's levels first stopped
        self.inner_row = 0  # of a gap after which the levels went on

    def fill(self, levels: Numbers, rows: Indices) -> None:
        for at, column in enumerate(levels.T):
            known = ~np.isnan(column)
            if self._began[at] or not known.all():
                gaps = ~known & (np.logical_or.accumulate(known) | ~np.isnan(self._last[at]))
                if gaps.any() and not self._began[at]:
                    self._began[at] = rows[gaps][0]
                if self._began[at] and (rows[known] > self._began[at]).any():
                    self.inner_row = self.inner_row or int(self._began[at])
                seen = np.append(self._last[at], column[known])
                if np.isnan(seen[0]) and len(seen) > 1:
                    seen[0] = seen[1]
                column[:] = seen[np.cumsum(known)]
            self._last[at] = column[-1]
        np.nan_to_num(levels, copy=False)


def _blocks(
    blocks: Iterator[Lines], parser: Rows, count: int, scale: float, notes: list[str]
) -> Iterator[Block]:
    """`scale` is the nanoseconds in a unit of the time column, or without one in a row."""
    weights = np.uint64(1) << np.arange(count, dtype=np.uint64)
    done, latest, gaps = 0, -np.inf, _Gaps(count)
    for block in blocks:
        table, rows, places = parser.parse(block)
        if not len(table):
            continue
        times = table[:, 0] if table.shape[1] > count else (done + places).astype(float)
        if (huge := np.abs(times) > 1e18 / scale).any():
            raise Damaged(f"the time in row {rows[huge][0]} is out of range")
        if (backwards := np.diff(times, prepend=latest) < 0).any():
            if b"\n" in block.data:
                raise Damaged(f"its time runs backwards at row {rows[backwards][0]}")
            parser.cut_row = block.number  # the file ends within this row's time
            continue
        done, latest, levels = done + int(places[-1]) + 1, times[-1], table[:, -count:]
        gaps.fill(levels, rows)
        yield Block(times * scale, levels.astype(np.uint64) @ weights, block.progress)
    if gaps.inner_row:
        notes.append(f"that a level holds through cells of X, as in row {gaps.inner_row}")
    if parser.cut_row:
        notes.append(f"that the capture ends before row {parser.cut_row}, which is cut short")


def _column(opening: _Opening, at: int) -> dict[int, str]:
    return {row: found[at] for row, found in opening.items() if at < len(found) and found[at]}


def _digital(opening: _Opening, names: dict[int, str], wanted: str | None) -> dict[int, str]:
    """Leaves out columns of row numbers, notes or voltages. One bad cell is a fault instead."""
    digital, faults = {}, []
    for at, name in names.items():
        column = _column(opening, at)
        bad = [(row, cell) for row, cell in column.items() if level(cell) is None]
        if len(bad) < len(column) / 2:
            digital[at] = name
        elif bad and wanted and wanted.lower() == name.lower():
            raise no_level(*bad[0])
        elif bad:
            faults.append(bad[0])
    if faults and not digital:
        raise no_level(*faults[-1])  # the first such column may be a time without a title
    return digital


def _names(header: Header, columns: list[int]) -> dict[int, str]:
    listed = re.search(r"Channels \(\d+/\d+\): (.*)", header.comments)
    names = [name.strip() for name in re.split("[,;]", listed[1].rstrip(";"))] if listed else []
    titles = dict(enumerate(header.names))
    if len(names) != len(columns):
        names = [titles.get(at, "logic") for at in columns]
    return {
        at: f"D{at}" if name in ("logic", "") else name
        for at, name in zip(columns, names, strict=True)
        if "logic" not in header.names or titles.get(at) == "logic"  # the others are analogue
    }


def _gaps(times: list[str]) -> Numbers:
    return np.diff([value for value in map(number, times) if value is not None])


def _time_unit(
    header: Header, title: str, times: list[str], step: float | None, notes: list[str]
) -> float:
    word = unit_word(title)
    if times and TIMESTAMP.fullmatch(times[0]):
        return 1.0
    if word in COUNTS:
        if not step:
            raise UsageError(f"its column '{printable(title)}' counts samples; give --rate")
        return step
    unit = UNITS_NS.get(word)
    if header.step and "libsigrok 0.5" in header.comments:
        # It counts in the largest unit that fits a sample, and rounds the sample down to that.
        unit = unit or max((ns for ns in UNITS_NS.values() if ns <= header.step), default=1.0)
        if header.step >= unit:
            return (step or header.step) / (header.step // unit)
    if unit:
        return unit
    gaps = _gaps(times)
    if not word and len(gaps) and 0 < np.median(gaps) < 5e-6:
        notes.append("that the times are in seconds, since no smaller unit could fit LED data")
        return 1e9
    raise UsageError(
        f"the time unit of its column '{printable(title)}' is unknown; "
        "title it Time [s], Time [ms], Time [us], Time [ns] or Time [ps]"
    )


def _row_spacing(opening: _Opening, time: int, channels: list[int], unit: float) -> float | None:
    """Evenly spaced rows that repeat their levels are samples, and so state the rate."""
    gaps = _gaps(list(_column(opening, time).values())) * unit
    if len(gaps) < 100 or np.ptp(gaps) > 1.01 or gaps.min() <= 0:
        return None
    levels = [[found[at : at + 1] for at in channels] for found in opening.values()]
    if not any(map(list.__eq__, levels, levels[1:])):
        return None
    return 1000 / float(f"{1000 / gaps.mean():.4g}")


def read(file: IO[bytes], wanted: str | None, given_step: float | None) -> Source:
    blocks = read_lines(file)
    first = next(blocks)
    header, top = read_header(first.data), io.BytesIO(first.data)
    start = sum(map(len, islice(top, header.lines)))
    first = Lines(first.data[start:], header.lines + 1, first.progress)
    opening = {
        row: cells(line.decode().rstrip("\n"), header.separator)
        for row, line in enumerate(islice(top, _OPENING_ROWS), first.number)
    }
    time, step = time_column(header.titles), given_step or header.step
    width = len(header.titles) if time is not None else len(opening[first.number])
    names = _names(header, [at for at in range(width) if at != time])
    if time is not None and len(opening[first.number]) > width:
        raise Damaged(
            f"row {first.number} has more cells than its header; "
            "if its numbers have decimal commas, save it with semicolons"
        )
    digital = _digital(opening, names, wanted)
    if time is None and (not step or (len(digital) < len(names) and "logic" not in header.names)):
        raise UsageError(
            f"{UNKNOWN}. The rows from row {first.number} need a column titled like Time [s], "
            "or else only levels and --rate"
        )
    if not digital:
        raise UsageError("it has no digital channel")
    chosen = choose({at: [name] for at, name in digital.items()}, wanted)
    notes: list[str] = []
    scale, stated = step or 1.0, header.step
    if time is not None:
        times = list(_column(opening, time).values())
        scale = _time_unit(header, header.titles[time], times, step, notes)
        stated = stated or _row_spacing(opening, time, list(digital), scale)
    parser = Rows(header.separator, width, time, list(chosen))
    rows = _blocks(chain([first], blocks), parser, len(chosen), scale, notes)
    return Source(dict(enumerate(chosen.values())), rows, stated, notes)
