"""Stored colours: how users give them, and how they are written, read and drawn."""

from micropython import const

from .._loader import MICROPYTHON
from .._protocol.errors import check_choice, check_fraction, check_int, check_turns
from .._protocol.parts import MAX_LEDS, RGBW_HINT

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Iterable, Iterator, Sequence

    from .._runtime_types import (
        Color,
        DrawingKernels,
        PixelKernels,
        Readable,
        Repeated,
        Rgb,
        Writable,
    )

    __all__ = ("drawing",)
    drawing: DrawingKernels
    kernels: PixelKernels

if MICROPYTHON:
    from .._micropython import drawing
    from .._micropython import pixels as kernels
else:
    from .._circuitpython import drawing
    from .._circuitpython import pixels as kernels

store, read, repeat = kernels.store, kernels.read, kernels.repeat
hsv = drawing.hsv

_BATCH = const(320)  # a slice's colours are packed so many at a time, to bound the memory
_TURN = const(6 << 24)  # the kernels' full circle of hues
SLOW_FADE = const(31130 << 9)  # the first factor above 0.95, on a scale where 1 << 24 is 1
_GOLDEN = const(0x9E3769)  # 0.618 of 1 << 24; steps of this size cover that range most evenly
_USE_FILL = const("; for one colour, use fill(color, start=, stop=)")
_SEQUENCES = (tuple, list, bytes, bytearray)
# One string takes a third of a dict's RAM.
_NAMES = const(
    "black=000000 blue=0000ff cyan=00ffff gold=ffb000 green=00ff00 magenta=ff00ff orange=ff6000 "
    "pink=ff4080 purple=8000ff red=ff0000 white=ffffff yellow=ffff00"
)
_NOWHERE = bytearray(6)  # for a colour that is only checked
_CYCLES = (b"\1\2\0", b"\2\0\1")  # these orders undo each other, and any other undoes itself

_int = int  # a global is found faster than a builtin
_latest = 0  # where next_threshold() starts the sequence of a new owner


def offsets_of(order: object) -> bytes:
    """Returns the offsets of red, green and blue on the wire."""
    letters = order.upper() if isinstance(order, str) else ""
    offsets = letters.find("R"), letters.find("G"), letters.find("B")
    if len(letters) != 3 or -1 in offsets:
        hint = RGBW_HINT if isinstance(order, (str, tuple)) and len(order) == 4 else ""
        problem = "order must hold R, G and B once each, like 'GRB', not %r%s"
        raise ValueError(problem % (order, hint))
    return bytes(offsets)


def order_name(offsets: Sequence[int]) -> str:
    return "".join([letter for _, letter in sorted(zip(offsets, "RGB"))])


def check_offsets(ours: bytes, asked: Sequence[int]) -> None:
    """Refuses an ORDER, as MicroPython's neopixel has it, that differs from the strip's."""
    if tuple(asked[:3]) != tuple(ours):
        raise ValueError("a Strip's ORDER is fixed when it opens: pass order=, like order='RGB'")


def check_index(index: object, count: int) -> int:
    """Returns the index of an LED, counted from the start."""
    if not isinstance(index, int):
        raise TypeError("index must be an integer, not %r" % (index,))
    if not -count <= index < count:
        raise IndexError("index must be from %d to %d, not %d" % (-count, count - 1, index))
    return index % count


def check_point(point: tuple[int, int], width: int, height: int) -> int:
    """Returns the index of a point, counted row by row."""
    try:
        x, y = point
        if (x | y) >= 0 and x < width and y < height:
            return y * width + x
    except (TypeError, ValueError):
        raise TypeError("a point is two integers, as in [x, y], not %r" % (point,)) from None
    raise IndexError("(%d, %d) is outside %d x %d" % (x, y, width, height))


def _component(value: object, top: int) -> int:
    if isinstance(value, int) and 0 <= value <= top:  # a float would be allocated
        return value
    if isinstance(value, (int, float)) and -0.5 <= value < top + 0.5:  # False for NaN
        return min(top, int(value + 0.5))
    error = ValueError if isinstance(value, (int, float)) else TypeError
    raise error("a colour component must be a number from 0 to %d, not %r" % (top, value))


def _from_text(text: str) -> int:
    name = text.lower()
    if name[:1] == "#" and len(name) == 7 and not name[1:].strip("0123456789abcdef"):
        return int(name[1:], 16)
    entries = _NAMES.split()
    for entry in entries:
        if entry[:-7] == name:
            return int(entry[-6:], 16)
    known = ", ".join([entry[:-7] for entry in entries])
    hint = RGBW_HINT if name[:1] == "#" and len(name) == 9 else ""
    raise ValueError("unknown colour %r; write '#rrggbb', or one of %s%s" % (text, known, hint))


def put(pixels: bytearray, index: int, color: Color, offsets: bytes, channel_bytes: int) -> None:
    """Checks a colour, then writes it in wire order. Allocates only for floats."""
    top = 255 if channel_bytes == 1 else 65535
    if isinstance(color, _SEQUENCES):
        if len(color) != 3:
            hint = RGBW_HINT if len(color) == 4 else ""
            raise ValueError("a colour must have 3 components (r, g, b), not %r%s" % (color, hint))
        red, green, blue = color
        red, green, blue = _component(red, top), _component(green, top), _component(blue, top)
    elif isinstance(color, int):
        if color >> 24:
            hint = "" if color >> 32 else RGBW_HINT
            raise ValueError("a colour must be from 0 to 0xFFFFFF, not %#x%s" % (color, hint))
        unit = top // 255
        red = (color >> 16) * unit
        green = ((color >> 8) & 255) * unit
        blue = (color & 255) * unit
    elif isinstance(color, str):
        put(pixels, index, _from_text(color), offsets, channel_bytes)
        return
    else:
        raise TypeError("a colour must be (r, g, b), 0xRRGGBB or a name, not %r" % (color,))
    at = 3 * index
    if channel_bytes == 1:
        pixels[at + offsets[0]] = red
        pixels[at + offsets[1]] = green
        pixels[at + offsets[2]] = blue
        # A `return` in place of `else`: callbacks run at jumps, and could overwrite this LED before
        # fill() copies it.
        return
    _put16(pixels, at + offsets[0], red)
    _put16(pixels, at + offsets[1], green)
    _put16(pixels, at + offsets[2], blue)


def _put16(pixels: bytearray, channel: int, value: int) -> None:
    pixels[2 * channel] = value >> 8
    pixels[2 * channel + 1] = value & 255


def _around_wheel(position: float, depth: int) -> tuple[int, int]:
    """Returns how far round the wheel it is, and how far a third of the way would be."""
    position = check_turns("position", position) % 256
    if check_choice("depth", depth, (8, 16)):
        return round(min(position, 255) * 771), 65535
    return 3 * min(int(position), 255), 255


def wheel(position: float, *, depth: int = 8) -> tuple[int, int, int]:
    """Returns (r, g, b): red at 0, green at 85, blue at 170, and red again at 255."""
    if position.__class__ is _int and depth == 8:
        rise, top = 3 * (position & 255), 255
    else:
        rise, top = _around_wheel(position, depth)
    _ = (rise,)  # this small allocation lets the heap find room for the colour without a search
    if rise < top:
        return top - rise, rise, 0
    rise -= top
    if rise < top:
        return 0, top - rise, rise
    rise -= top
    return rise, 0, top - rise


def listed(taker: str, given: Iterable[Color], hint: str) -> Sequence[Color]:
    try:
        if not isinstance(given, str):
            return given if isinstance(given, (list, tuple)) else list(given)
    except TypeError:
        pass
    raise TypeError("%s takes a list of colours, not %r%s" % (taker, given, hint))


def next_threshold(owner: Repeated) -> int:
    """Returns a fraction, in 24 bits, to add to a value before it is rounded down.

    It differs in each call, so a step of 0.1 is rounded up in one call of ten, and adds up rightly.
    Each owner has its own sequence. If several took turns at one, none would get an even spread.
    """
    global _latest
    _latest = (_latest + _GOLDEN) & 0xFFFFFF
    threshold = owner._threshold = (getattr(owner, "_threshold", _latest) + _GOLDEN) & 0xFFFFFF  # noqa: SLF001
    return threshold


class Pixels:
    """Keeps colours in wire order, high byte first, so that a plain frame is one copy.

    The kernels store() and read() set and get one LED quickly, and pass anything unusual, such as a
    name or a bad index, to _assign() and _read(). A Strip has those methods too, for auto_write. A
    view gives the kernels a strip's Pixels instead, so that the strip does not show by itself.
    """

    _threshold: int

    def __init__(self, count: int, offsets: bytes, depth: int) -> None:
        self.count = count
        self.offsets = offsets
        self.depth = depth
        self.channel_bytes = depth // 8
        self.size = 3 * self.channel_bytes * count
        self.data = bytearray(self.size)
        self.closed = ""  # once released, the reason
        self.direct = self.target(False)
        self._pixels = self

    def target(self, direct: bool) -> object:
        """Returns the value for `direct`, which is all that store() needs to write a colour.

        If the argument is false, it has an empty buffer. store() then takes its slow path, which
        can show or raise. It is one attribute because each look-up costs a store 3 % of its time.
        """
        data = self.data if direct else b""
        if MICROPYTHON:
            return data
        red, green, blue = self.offsets
        return data, red, green, blue, tuple if data and self.depth == 8 else None

    def release(self, reason: str) -> None:
        self.closed, self.direct, self.data = reason, self.target(False), bytearray()

    def check(self) -> None:
        """Users have `data` as `buf`, so a slice assignment can have changed its length."""
        if self.closed:
            raise ValueError(self.closed)
        found = len(self.data)
        if found != self.size:
            self.data[self.size :] = b""
            self.data.extend(bytes(max(0, self.size - found)))
            raise ValueError(
                "buf was resized from %d bytes to %d; it has its length back" % (self.size, found)
            )

    def replace(self, data: Iterable[int]) -> None:
        if self.closed:
            self.check()
        if isinstance(data, (int, str)):
            raise TypeError("buf takes %d bytes, not %r" % (self.size, data))
        data = bytes(data)
        if len(data) != self.size:
            raise ValueError("buf takes %d bytes, not %d" % (self.size, len(data)))
        self.data[:] = data

    def get(self, index: int) -> Rgb:
        self.check()
        at = 3 * check_index(index, self.count)
        data = self.data
        red, green, blue = self.offsets
        if self.channel_bytes == 1:
            return data[at + red], data[at + green], data[at + blue]
        return tuple([(data[2 * (at + p)] << 8) | data[2 * (at + p) + 1] for p in self.offsets])

    def set(self, index: int, color: Color) -> None:
        self.check()
        put(self.data, check_index(index, self.count), color, self.offsets, self.channel_bytes)

    _read, _assign = get, set

    def bound(self, name: str, index: int | None) -> int:
        """Turns a slice's start or stop, which may be negative or None, into 0 to count."""
        if index is None:
            return 0 if name == "start" else self.count
        if not isinstance(index, int):
            raise TypeError("%s must be an integer, not %r" % (name, index))
        return max(0, index + self.count) if index < 0 else min(index, self.count)

    def fill(self, color: Color, start: int, stop: int | None) -> None:
        self.check()
        start, stop = self.bound("start", start), self.bound("stop", stop)
        size = 3 * self.channel_bytes
        if start < stop:
            put(self.data, start, color, self.offsets, self.channel_bytes)
            repeat(self.data, size, start * size, stop * size)
        else:  # a bad colour is still refused
            put(_NOWHERE, 0, color, self.offsets, self.channel_bytes)

    def each(self, indexes: range) -> Iterator[Rgb]:
        self.check()
        if self.channel_bytes == 1 and indexes.step > 0 and len(indexes):
            return kernels.colors(self.data, self.offsets, indexes)
        return map(self.get, indexes)

    def get_slice(self, key: slice) -> list[Rgb]:
        indexes = range(self.count)[key]
        if indexes.step > 0:
            return list(self.each(indexes))
        colors = list(self.each(indexes[::-1]))
        colors.reverse()
        return colors

    def set_slice(self, key: slice, given: Iterable[Color]) -> None:
        self.check()
        indexes = range(self.count)[key]
        colors, count = listed("a slice", given, _USE_FILL), len(indexes)
        if len(colors) != count:
            hint = _USE_FILL if len(colors) in (1, 3) else ""
            raise ValueError("this slice takes %d colours, not %d%s" % (count, len(colors), hint))
        if indexes.step < 0:
            indexes, colors = indexes[::-1], list(reversed(colors))
        size = 3 * self.channel_bytes
        # A bad colour must change nothing, so all later batches are tried before the first is kept.
        for writing in (False, True):
            for first in range(0 if writing else _BATCH, count, _BATCH):
                batch = colors if count <= _BATCH else colors[first : first + _BATCH]
                staged = bytearray(size * len(batch))
                kernels.pack(staged, batch, self.offsets, self.channel_bytes, put)
                if writing:
                    start = size * indexes[first]
                    kernels.scatter(self.data, staged, start, size * indexes.step, size)

    def check_buffer(self, takes: str, buffer: Readable | array[int]) -> None:
        """`takes` begins the message, as in "load() takes"."""
        narrow = self.channel_bytes == 1
        plain = narrow and (buffer.__class__ is bytearray or buffer.__class__ is bytes)
        if not (plain or drawing.has_items(buffer, self.channel_bytes)):
            raise TypeError("%s %s, not this %s" % (takes, self._form(), type(buffer).__name__))
        if len(buffer) != 3 * self.count:
            raise ValueError("%s %s, not %d" % (takes, self._form(), len(buffer)))

    def _form(self) -> str:
        kind = "bytes" if self.channel_bytes == 1 else "values in an array('H')"
        return "%d %s" % (3 * self.count, kind)

    def load(self, buffer: Readable | array[int]) -> None:
        self.check()
        self.check_buffer("load() takes", buffer)
        source = bytes(buffer) if buffer is self.data else buffer
        drawing.reorder(self.data, source, self.offsets, self.channel_bytes, False)

    def save(self, buffer: Writable | array[int]) -> None:
        self.check()
        self.check_buffer("save() takes", buffer)
        try:
            buffer[0] = buffer[0]  # viper would write even into bytes
        except TypeError:
            raise TypeError("save() takes %s that it can change" % self._form()) from None
        data = bytearray(buffer) if buffer is self.data else self.data
        undo = _CYCLES[self.offsets[0] & 1] if self.offsets in _CYCLES else self.offsets
        drawing.reorder(data, buffer, undo, self.channel_bytes, True)

    def rotate(self, steps: int) -> None:
        self.check()
        check_int("steps", steps, -0x3FFFFFFF, 0x3FFFFFFF)
        drawing.rotate(self.data, steps % self.count, 3 * self.channel_bytes)

    def next_fade(self, factor: float) -> int:
        """Packs a factor for the kernel scale(): 32768ths in the low 16 bits, a threshold above.

        A slow fade needs the threshold, which is added before rounding down. Without it, each call
        would take a whole step from every channel.
        """
        kept = int(check_fraction("factor", factor) * (1 << 24))
        threshold = 0 if kept < SLOW_FADE else next_threshold(self)
        return ((kept + (threshold & 511)) >> 9) | ((threshold >> 10) << 16)

    def fade(self, factor: float) -> None:
        self.check()
        drawing.scale(self.data, self.next_fade(factor), self.channel_bytes)

    def rainbow(self, hue: float, turns: float) -> None:
        self.check()
        start = int(check_turns("hue", hue) % 1 * _TURN) % _TURN
        step = int(check_turns("turns", turns) / self.count * _TURN)
        drawing.rainbow(self.data, start, step % _TURN, self.offsets, self.channel_bytes)

    def gradient(self, given: Iterable[Color], offset: float, wrap: bool) -> None:
        """Draws it shifted by the offset's fraction of an LED, then rotates it by the rest."""
        self.check()
        colors = list(listed("a gradient", given, ""))
        check_int("the number of colours", len(colors), 1, MAX_LEDS)
        count, size = self.count, 3 * self.channel_bytes
        shift = round(check_turns("offset", offset) % 1 * count * 256)  # in 256ths of an LED
        if wrap or len(colors) == 1:
            colors.append(colors[0])
        stops = bytearray(size * len(colors))
        kernels.pack(stops, colors, self.offsets, self.channel_bytes, put)
        steps = count if wrap else max(1, count - 1)
        start = -shift & 255 if count > 1 or wrap else 0
        whole = ((shift + 255) >> 8) % count
        # Both branches end with rotate(), on purpose. A callback can run at the jump after an `if`,
        # and whatever it drew there would be rotated too.
        if start and not wrap:  # the last LED lies between the last colour and the first
            seam = stops[-size:] + stops[:size]
            drawing.gradient(self.data, stops, self.channel_bytes, steps, start)
            drawing.gradient(memoryview(self.data)[-size:], seam, self.channel_bytes, 1, start)
            drawing.rotate(self.data, whole, size)
        else:
            drawing.gradient(self.data, stops, self.channel_bytes, steps, start)
            drawing.rotate(self.data, whole, size)
