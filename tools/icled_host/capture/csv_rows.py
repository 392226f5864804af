"""A CSV's rows as numbers. numpy takes the plain ones, and the rest go cell by cell."""

import math
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from icled_host.capture.csv_header import COMMENT_MARKS, TIMESTAMP, cells
from icled_host.capture.samples import Damaged, changing_rows, printable
from icled_host.capture.text import Lines
from icled_host.errors import UsageError

Numbers = NDArray[np.float64]
Indices = NDArray[np.intp]
_LEVELS = {"0": 0.0, "1": 1.0, "x": math.nan, "false": 0.0, "true": 1.0, "low": 0.0, "high": 1.0}


def number(cell: str) -> float | None:
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def level(cell: str) -> float | None:
    """0 or 1, or NaN for the X that Saleae writes where it has no sample."""
    if (known := _LEVELS.get(cell.lower())) is not None:
        return known
    return value if (value := number(cell)) in (0, 1) else None


def no_level(row: int, cell: str) -> Exception:
    found = f"row {row} has '{printable(cell)}' for a level"
    if number(cell) is None:
        return Damaged(f"{found}, which must be 0 or 1")
    return UsageError(
        f"{found}, not 0 or 1. icled cannot read analogue voltages, such as an oscilloscope's; "
        "export digital channels"
    )


@lru_cache(maxsize=4)
def _epoch_seconds(stamp: str) -> int:
    moment = datetime.fromisoformat(stamp)
    return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())


class Rows:
    """Gives each row's time, if there is a column for it, and then its levels."""

    def __init__(self, separator: str, width: int, time: int | None, channels: list[int]) -> None:
        self._separator, self._width, self._time, self._channels = separator, width, time, channels
        self._columns = channels if time is None else [time, *channels]
        self._origin: int | None = None  # a float has too few digits for a date and nanoseconds
        self.cut_row: int | None = None  # which is no fault if it is the last

    def parse(self, block: Lines) -> tuple[Numbers, Indices, Indices]:
        """Returns the rows, their lines in the file, and their places among the block's rows."""
        if not self.cut_row and (plain := self._plain(block.data)):
            return plain[0], block.number + plain[1], plain[1]
        values, numbers = [], []
        for row, line in enumerate(block.data.decode().split("\n"), block.number):
            if found := self._row(row, line):
                values.append(found)
                numbers.append(row)
        table = np.array(values, float).reshape(-1, len(self._columns))
        return table, np.array(numbers, np.intp), np.arange(len(numbers))

    def _plain(self, data: bytes) -> tuple[Numbers, Indices] | None:
        places, width = None, data.find(b"\n") + 1
        if self._time is None and width and len(data) % width == 0:
            # Most of sigrok's rows repeat the one before, so those need no parsing.
            flat = np.frombuffer(data, np.uint8)
            places = changing_rows(flat, width)
            data = flat.reshape(-1, width)[places].tobytes()
        text, separator = data.decode("latin-1").replace('"', ""), self._separator
        text = text if separator == "," else text.replace(",", ".")
        lines = text.replace(separator + "\n", "\n").removesuffix("\n").split("\n")
        if not lines[0].strip():
            return None
        try:
            table = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            return None
        places = np.arange(len(lines)) if places is None else places
        if table.shape != (len(places), self._width) or not np.isfinite(table).all():
            return None
        if not np.isin(table[:, self._channels], (0, 1)).all():
            return None
        return table[:, self._columns], places

    def _row(self, row: int, line: str) -> list[float] | None:
        found = cells(line, self._separator)
        # A spreadsheet's #VALUE! begins as a comment does, but its row has levels.
        if not found or (line.startswith(COMMENT_MARKS) and not {"0", "1"} & set(found[1:])):
            return None
        if self.cut_row:
            raise Damaged(f"a row is cut short, at row {self.cut_row}")
        if len(found) <= max(self._columns):
            self.cut_row = row
            return None
        if len(found) > self._width:
            raise Damaged(
                f"row {row} has {len(found)} cells, not {self._width}; "
                "if its numbers have decimal commas, save it with semicolons"
            )
        values = [] if self._time is None else [self._moment(row, found[self._time])]
        for at in self._channels:
            if (value := level(found[at])) is None:
                raise no_level(row, found[at])
            values.append(value)
        return values

    def _moment(self, row: int, cell: str) -> float:
        if stamp := TIMESTAMP.fullmatch(cell):
            try:
                seconds = _epoch_seconds(stamp[1] + (stamp[3] or ""))
            except (ValueError, OverflowError):
                raise Damaged(f"row {row} has the impossible date {cell}") from None
            picoseconds = seconds * 10**12 + int((stamp[2] or "").ljust(12, "0"))
            if self._origin is None:
                self._origin = picoseconds
            return (picoseconds - self._origin) / 1000
        if self._origin is not None or (value := number(cell)) is None:
            raise Damaged(f"row {row} has '{printable(cell)}' for a time")
        return value
