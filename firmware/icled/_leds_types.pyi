"""All that views, effects, draw and feeds may ask of what they are given. Only mypy reads this.

They call no public method, because a user's subclass may have changed what that means.
"""

from array import array
from collections.abc import Sequence, Sized
from typing import Protocol, TypeVar

from ._colour.pixels import Pixels
from ._protocol.types import Readable, Writable
from ._runtime_types import Color
from ._strip.outlet import Outlet

Value = TypeVar("Value")

class Setting(Protocol[Value]):
    """A property, with the type of its value."""

    def __get__(self, leds: object, kind: type | None = None, /) -> Value: ...
    def __set__(self, leds: object, value: Value, /) -> None: ...

class Leds(Protocol):
    """A Strip, a View or a Matrix. Its picture has R, G, B for each place, row by row."""

    _pixels: Pixels  # gives the picture's count and depth; only a strip's holds its colours
    _row_count: int
    _idle_picture: bytearray | None  # one that may be used from _save_picture() to _store_picture()
    _automatic: bytearray  # one byte, which says whether changes are shown at once

    def _lit_strips(self) -> Sequence[OneStrip]:
        """Returns the strips that have an LED here."""

    def _whereabouts(self) -> str: ...
    def _save_picture(self, buffer: Writable | array[int]) -> None: ...
    def _store_picture(self, buffer: Readable | array[int]) -> None:
        """Takes a picture, and shows nothing."""

    def _set_auto_write(self, value: bool) -> None: ...
    def _changed(self) -> None:
        """Ends a drawing call: shows the LEDs if auto_write is on."""

    def _start_showing(self) -> None:
        """Shows them in the background, whatever their own setting."""

    def _show_if_harmless(self) -> None:
        """The same, unless that would wake LEDs or make them flicker."""

class OneStrip(Leds, Protocol):
    id: int | None
    _outlet: Outlet

    def _refresh_if_harmless(self, done: list[object]) -> None:
        """Refreshes its line, unless that is among those done, or would flicker or wake."""

class Mirroring(Protocol):
    @property
    def mirrors(self) -> Sized:
        """The places that have several LEDs."""

class Screen(Leds, Protocol):
    """A Matrix, for drawing on a few of its places."""

    # Only a Matrix has it. It begins with the number of each place's strip, or 0 for a gap or a
    # mirror; each place's index in its strip; and the strips' pixels, by number.
    _grid: tuple[bytearray, array[int], list[Pixels], bytearray, int, int]

    @property
    def _table(self) -> Mirroring: ...
    def _check(self) -> None:
        """Raises if a strip is closed."""

    def _set(self, place: int, color: Color) -> None: ...

class Canvas(Protocol):
    """A Field, for drawing on."""

    _draft: bytearray  # only a Field has it
    _columns: int
    _rows: int

    def _own(self) -> bytearray:
        """Returns its values."""

    def _level(self, value: float) -> int:
        """Checks a value, and rounds it."""

class ViewClass(Protocol):
    def _of_any_depths(self, leds: Sequence[Leds]) -> Leds:
        """Joins them for loading alone. A strip of depth 8 then takes the high bytes."""
