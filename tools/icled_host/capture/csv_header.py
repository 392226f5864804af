"""What a CSV says above its rows: the separator, the columns' titles, the rate and the unit."""

import csv
import io
import re
from itertools import islice
from typing import NamedTuple

from icled_host.capture.samples import UNITS_NS, UNKNOWN, sample_ns
from icled_host.errors import UsageError

COMMENT_MARKS = (";", "#", "//", "META")
TIMESTAMP = re.compile(
    r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d{1,12}))? ?(Z|[-+]\d\d(?::?\d\d)?)?"
)
COUNTS = {"sample", "samples", "tick", "ticks"}  # times in these need the rate
_MOST_TOP_LINES = 10_000
_VALUE = re.compile(rf"[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?|x|true|false|{TIMESTAMP.pattern}", re.I)
_TIME_WORDS = {"time", "timestamp", "stamp", "t", "elapsed"}
_FILLERS = {"in", "relative", "rel", "absolute", "abs", "capture", "of", "x", "axis"}
_LEVEL_WORDS = {"v", "mv", "volt", "volts", "logic", "level", "bit", "bool", "digital"}


class Header(NamedTuple):
    lines: int  # how many are above the first row
    separator: str
    titles: list[str]  # with the units row, if there is one
    names: list[str]  # without it
    comments: str
    step: float | None


def cells(line: str, separator: str) -> list[str]:
    """A row's cells, without the empty ones at its end."""
    if separator == " ":
        line = line.strip()
    try:
        found = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    found = [cell.strip().strip("\"'") for cell in found]
    while found and not found[-1]:
        found.pop()
    return found


def _words(title: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub("(?i)^time(stamp)?", r"\g<0> ", title).lower())


def unit_word(title: str) -> str:
    """What a time column's title has besides the word for time, which should be its unit."""
    words = [word for word in _words(title) if word not in _TIME_WORDS | _FILLERS]
    units = [word for word in words if word in UNITS_NS]
    agreed = len({UNITS_NS[word] for word in units}) == 1  # a units row may repeat the title's
    scaled = any(letter.isdigit() for letter in title)  # as in "Time [10 ns]"
    return units[0] if agreed and not scaled else " ".join(words)


def time_column(titles: list[str]) -> int | None:
    """Prefers a title with a unit of time, since a channel too may be called T or Sample."""
    ranks = []
    for at, title in enumerate(titles):
        words, unit = _words(title), unit_word(title)
        named = bool({"time", "timestamp"} & set(words)) or (words[:1] == ["t"] and not at)
        timed = unit in UNITS_NS and (named or not at or len(words) > 1 or len(unit) > 2)
        if named or timed or unit in COUNTS:
            ranks.append((not (named and timed), not timed, not named, at))
    return min(ranks)[-1] if ranks else None


def _separator(line: str) -> str:
    bare = re.sub(r'"[^"]*"', "_", line).strip(" ")
    if mark := next((mark for mark in ";\t|" if mark in bare), None):
        return mark
    return " " if "," not in bare and " " in bare else ","


def _is_row(line: str, above: list[str]) -> bool:
    separator = _separator(line)
    row = cells(line, separator)
    titles = cells(above[-1], separator) if above else []
    at = time_column(titles)
    if at is not None and at < len(row) > 1:
        if _VALUE.fullmatch(row[at]):
            return True  # other columns may hold notes
        # A first row with a spoilt time must be reported, and not pass for a title.
        levels = set(row[:at] + row[at + 1 :]) <= {"0", "1"} and len(row) == len(titles)
        if levels and unit_word(titles[at]) in UNITS_NS and time_column(row) is None:
            return True
    return bool(row) and all(_VALUE.fullmatch(cell) for cell in row if cell)


def _titles(above: list[str], separator: str) -> tuple[list[str], list[str]]:
    before, last = (cells(line, separator) for line in ["", "", *above][-2:])
    known = UNITS_NS.keys() | _LEVEL_WORDS | COUNTS
    only_units = all(word in known for cell in last for word in _words(cell))
    only_before = time_column(before) is not None and time_column(last) is None
    if sum(map(bool, before)) > 1 and len(before) >= len(last) and (only_units or only_before):
        units = last + [""] * len(before)
        return [f"{a} {b}".strip() for a, b in zip(before, units, strict=False)], before
    return last, last


def read_header(data: bytes) -> Header:
    comments: list[str] = []
    above: list[str] = []
    for count, raw in enumerate(islice(io.BytesIO(data), _MOST_TOP_LINES)):
        line = raw.decode().rstrip("\n")
        if "\0" in line:
            break
        commented = line.lstrip('" ').startswith(COMMENT_MARKS)
        if (above or not commented) and _is_row(line, above):
            separator, top = _separator(line), "\n".join(comments + above)
            if not above and comments:  # numpy and gnuplot put the titles in a comment
                titles = cells(comments[-1].lstrip("#;/ "), separator)
                if time_column(titles) is not None and len(titles) == len(cells(line, separator)):
                    above = [comments[-1].lstrip("#;/ ")]
            rate = re.search(r'(?i)sampl(?:e|ing)[ _]?rate"?[ \t]*[:=,;\t](.*)', top)
            step = sample_ns(rate[1].strip(' \t,;"')) if rate else None
            return Header(count, separator, *_titles(above, separator), top, step)
        if commented:
            comments.append(line.strip('" ,\t'))
        elif line.strip(' \t,;|"'):
            above.append(line)
    if above and above[-1].lower().lstrip('"').startswith(("time", "logic")):
        raise UsageError("it is empty but for its header")
    raise UsageError(UNKNOWN)
