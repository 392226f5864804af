"""Where each LED of a chain stands."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from icled_host.errors import UsageError

_OPTIONS = ("serpentine", "progressive", "columns", "flip_x", "flip_y")
Point = tuple[float, float]


@dataclass(frozen=True)
class Layout:
    """A row that folds, a ring, or a grid with Matrix's options."""

    shape: str = "row"
    width: int = 0
    height: int = 0
    options: frozenset[str] = frozenset()

    @classmethod
    def parse(cls, text: str) -> "Layout":
        shape, *options = re.split(r"\s*[,:]\s*", text.strip().lower().replace("-", "_"))
        if shape in ("row", "ring") and not options:
            return cls(shape)
        size = re.fullmatch(r"([1-9][0-9]{0,3})x([1-9][0-9]{0,3})", shape)
        if not size or not set(options) <= set(_OPTIONS):
            raise UsageError(
                f"--layout takes row, ring, or WIDTHxHEIGHT with any of {', '.join(_OPTIONS)}, "
                f"like 32x8,columns; not {text!r}"
            )
        return cls("grid", int(size[1]), int(size[2]), frozenset(options))

    def points(self, count: int, per_row: int) -> list[Point]:
        """In steps of one LED. LEDs beyond a grid go in rows beneath it."""
        if self.shape == "ring" and count > 1:
            radius = max(1.0, 0.55 / math.sin(math.pi / count))
            angles = [2 * math.pi * index / count for index in range(count)]
            return [(radius * (1 + math.sin(a)), radius * (1 - math.cos(a))) for a in angles]
        in_grid = min(count, self.width * self.height)
        points: list[Point] = [self._in_grid(index) for index in range(in_grid)]
        top, columns = (self.height + 1, self.width) if in_grid else (0, per_row)
        return points + [(i % columns, top + i // columns) for i in range(count - in_grid)]

    def _in_grid(self, index: int) -> Point:
        length = self.height if "columns" in self.options else self.width
        line, along = divmod(index, length)
        if line % 2 and "progressive" not in self.options:
            along = length - 1 - along
        x, y = (line, along) if "columns" in self.options else (along, line)
        return (
            self.width - 1 - x if "flip_x" in self.options else x,
            self.height - 1 - y if "flip_y" in self.options else y,
        )


def layout_of(layouts: Sequence[Layout], number: int) -> Layout:
    """Layouts go to the chains in order, and the last to all the rest."""
    return layouts[min(number, len(layouts) - 1)] if layouts else Layout()
