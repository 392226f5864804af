"""Strip, which checks its arguments, opens a line, and joins its pixels to that by an outlet."""

from micropython import const

from .._colour.pixels import check_offsets, read, repeat, store
from .._colour.shading import Shader
from .._line.turns import Line, resolve_pins
from .._loader import MICROPYTHON, load_unit
from .._power import budget_of, estimate_milliamps, set_max_milliamps
from .._protocol import parts
from .._protocol.errors import UnsupportedError, check_choice, check_int
from .._protocol.frames import CLEAN_ID, RESET, Frame24, choose_timing, command
from .outlet import Outlet, PinOutlet

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Coroutine, Iterable, Iterator, Sequence
    from typing import Self, overload

    from .._colour.pixels import Pixels
    from .._leds_types import Setting, Value
    from .._line.conversations import Chain, Probe
    from .._protocol.types import Frame, Part, Readable, Writable
    from .._runtime_types import Color, Rgb, Share
    from .controls import Controls

_NAME_THE_PART = const("give the part by name, as in Strip(2, 30, part=%r)")


def greet(line: Line, part: Part) -> None:
    """LEDs outlive a restart of the board, so they may be asleep or hold IDs."""
    line.asleep = parts.SLEEP in part.abilities
    line.prepare()
    if parts.IDS in part.abilities:
        line.send(command(CLEAN_ID) + RESET)


def open_line(
    pin: object,
    part: Part,
    sm: int | None = None,
    sense: object = None,
    direction: object = None,
    slow: bool = False,
) -> Line:
    """The caller greets the LEDs, and closes the line if anything after this fails."""
    pins = resolve_pins(pin, sense, direction)
    # A two-way level shifter needs its direction pin for any 24-bit LEDs.
    steers_48 = direction is not None and part.bits == 48
    if parts.FEEDBACK not in part.abilities and (sense is not None or steers_48):
        raise UnsupportedError("%s has no feedback, so no sense or direction pin" % part.name)
    if sm is not None:
        check_int("sm", sm, 0, 11)
    return Line(pins, choose_timing(part.bits, slow, direction is not None), sm)


def _shading(name: str) -> Setting[Value]:
    """Makes a property of Drawable, for a setting that the strips' shaders hold."""

    # The names are default arguments, which take less RAM than closures.
    def get(leds: Drawable, name: str = name) -> object:
        return getattr(leds._outlet.shader, name)  # noqa: SLF001

    def set(leds: Drawable, value: object, setter: str = "set_" + name) -> None:
        leds._setter(setter)(value)  # noqa: SLF001
        leds._changed()  # noqa: SLF001

    return property(get, set)


class Drawable:
    """What a Strip, a View and a Matrix have in common."""

    _pixels: Pixels
    _outlet: Outlet  # for a View or a Matrix, that of its first strip
    _automatic: bytearray  # one byte for auto_write, so that a Matrix can share it
    _row_count = 1
    _idle_picture: bytearray | None = None

    @property
    def depth(self) -> int:
        """The bits in a colour component: 8, or 16."""
        return self._pixels.depth

    @property
    def auto_write(self) -> bool:
        """Whether every change through this object is shown at once, without a call of show().

        A Matrix has that of the Strip or View beneath it.
        """
        return bool(self._automatic[0])

    @auto_write.setter
    def auto_write(self, value: bool) -> None:
        self._set_auto_write(value)

    brightness: Setting[float] = _shading("brightness")
    """Dims all that is shown, from 0 to 1. The stored colours stay as they are.

    A View or a Matrix sets this on each of its strips, whole, and reads the first strip's. So it
    does with gamma, white and dither.
    """
    gamma: Setting[float] = _shading("gamma")
    """Bends the levels to suit the eye. 1 changes nothing, and 2.2 makes fades look even."""
    white: Setting[Color | None] = _shading("white")
    """The share of each channel in white, up to 255, such as (255, 204, 143)."""
    dither: Setting[bool] = _shading("dither")
    """Whether dim colours are smoothed by blinking quickly. It needs a steady show() loop."""

    @property
    def calibration(self) -> Sequence[Share] | None:
        """For a Strip only: each LED's share of the light, from 0 to 1, or three shares for it."""
        calibration = self._outlet.shader.calibration
        return calibration.items() if calibration else None

    @calibration.setter
    def calibration(self, items: Iterable[Share] | None) -> None:
        shader = self._outlet.shading() if isinstance(self, Strip) else None
        load_unit("calibration").calibrate(shader, items)
        self._changed()

    if TYPE_CHECKING:  # each subclass has its own

        def _set_auto_write(self, value: bool) -> None: ...
        def _changed(self) -> None: ...
        def _setter(self, name: str) -> Callable[[object], None]:
            """Returns a method such as set_gamma. The caller calls it, which takes less stack."""


class Strip(Drawable):
    """LEDs on one pin. Draw on it as on a list of (r, g, b) colours, and then call show().

    pin: a GPIO number, or a pin object.
    n: the number of LEDs. If it is left out they are asked, as by probe().
    part: the kind of LED, such as "WS2812B". By default it is Brightek's N0M66S78ICSV, but a budget
        counts it as a WS2812B until the LEDs have answered.
    order: the order of the colours on the wire, such as "RGB", if it is not the part's own.
    depth: 8, or 16 for components up to 65535.
    brightness, gamma, white, dither, max_milliamps, auto_write, background: as those properties.
    sense, direction: the further pins of a feedback circuit. LEDs answer at 5 V, so on an RP2040
        nothing asks them without one of these. sense may be the data pin, if that is safe.

    docs/api.md describes the rest.
    """

    # No method calls a public one through `self`: a subclass may have changed what it means.
    # _leds_types.pyi describes the private ones that views, effects and feeds use.
    bpp = 3
    """The number of colour components of an LED."""
    id: int | None = None
    """The strip's ID on its Bus, or None if it has a pin to itself."""

    def __init__(
        self,
        pin: object,
        n: int | None = None,
        bpp: int = 3,
        timing: int = 1,
        *,
        part: str | None = None,
        order: str | None = None,
        depth: int = 8,
        brightness: float = 1.0,
        gamma: float = 1.0,
        max_milliamps: float | None = None,
        auto_write: bool | None = None,
        sm: int | None = None,
        sense: object = None,
        direction: object = None,
        gain_position: str = "after",
        gain_pad: str | None = None,
        slow: bool = False,
        pixel_order: str | tuple[int, ...] | None = None,
        white: Color | None = None,
        dither: bool = False,
        background: bool = False,
    ) -> None:
        found = parts.find(parts.DEFAULT if part is None else part)
        if isinstance(n, str) and n[:1].isalpha():
            raise TypeError(_NAME_THE_PART % n)
        if isinstance(bpp, str):
            raise ValueError(_NAME_THE_PART % bpp)
        if bpp != 3 and (bpp, found.bits) != (4, 32):
            hint = parts.RGBW_HINT if bpp == 4 else "; name options, like brightness=0.5"
            raise ValueError("bpp must be 3, not %r%s" % (bpp, hint))
        check_choice("timing", timing, (1,))
        check_choice("background", background, (False, True))
        if order is None:
            order = pixel_order  # type: ignore[assignment]  # the Shader checks it
            # Adafruit's neopixel also takes a tuple, with the component for each place.
            if isinstance(pixel_order, (tuple, list)) and set(pixel_order) <= {0, 1, 2, 3}:
                order = "".join(["RGBW"[index] for index in pixel_order])
        if dither or found.bits == 48:  # the Shader would, but too deep for the second core's stack
            load_unit("48-bit" if found.bits == 48 else "dithering")
        shader_class = load_unit("RGBW").RgbwShader if found.bits == 32 else Shader
        options = (order, depth, brightness, gamma, white, dither)
        shader = shader_class(found, 1 if n is None else n, *options)
        frame: Frame | None = None
        if part is None and n:
            frame, shader.idle = Frame24(parts.PLAIN_MICROAMPS, 3 * n), parts.PLAIN_IDLE * n
        budget_of(max_milliamps, shader.idle)
        offsets: object = type(self).ORDER
        if isinstance(offsets, (tuple, list)):  # set on the class, or on a subclass
            check_offsets(shader.offsets, offsets)
        if n is None:
            load_unit("controls").check_may_count(found, pin, sense, direction)
        if found.bits == 48 and n:
            weave = load_unit("weaving").weave if gain_position in ("before", "each") else None
            frame = load_unit("48-bit").Frame48(n, gain_position, gain_pad, weave)
        elif slow or gain_pad or gain_position != "after":
            raise UnsupportedError("%s has no gain_position, gain_pad or slow" % found.name)
        if auto_write is None:
            # Scripts for Adafruit's neopixel pass a pin object, and count on its default.
            auto_write = not MICROPYTHON and not isinstance(pin, int)

        # Only now is the pin taken, from any strip that had it.
        line = open_line(pin, found, sm, sense, direction, slow)
        try:
            line.set_background(background)
            if found.abilities:
                line.run(greet, line, found)
            if n is None:
                chain = load_unit("controls").counted(line, found)
                shader = Shader(found, chain.count, *options)
            outlet = PinOutlet(line, shader, frame)
            outlet.budget = budget_of(max_milliamps, shader.idle)
            line.senders = [outlet]
            self._bind_outlet(outlet, None, auto_write)
            if n is None:
                self._use_controls(chain).recount()
            if outlet.budget:  # an earlier program may have left the LEDs lit
                outlet.keep_mending()
                line.run(PinOutlet.send_draft, outlet)
        except BaseException:
            line.close()
            raise

    def _bind_outlet(self, outlet: Outlet, controls: Controls | None, auto_write: bool) -> None:
        self._outlet = outlet
        self._line = outlet.line
        self._pixels = outlet.pixels
        self._controls = controls
        self._automatic = bytearray(1)
        self._set_auto_write(auto_write)

    def _set_auto_write(self, value: bool) -> None:
        pixels = self._pixels
        pixels.direct, self._automatic[0] = pixels.target(not value), bool(value)

    @property
    def n(self) -> int:
        """The number of LEDs."""
        return self._pixels.count

    @property
    def byteorder(self) -> str:
        """The order of the colours on the wire, such as "GRB"."""
        return self._outlet.shader.order()

    @property
    def buf(self) -> bytearray:
        """The stored colours in wire order, as MicroPython's neopixel has them."""
        self._outlet.check_open()
        return self._pixels.data

    @buf.setter
    def buf(self, data: Iterable[int]) -> None:
        self._pixels.replace(data)
        self._changed()

    @property
    def ORDER(self) -> tuple[int, ...]:
        """The offsets of red, green, blue and white, as in MicroPython's neopixel."""
        return tuple(self._pixels.offsets) + (3,)

    @ORDER.setter
    def ORDER(self, offsets: Sequence[int]) -> None:
        check_offsets(self._pixels.offsets, offsets)

    def _changed(self) -> None:
        if self._automatic[0]:
            Strip.show(self)

    def __repr__(self) -> str:
        return "<Strip of %d %s>" % (self._pixels.count, self._whereabouts())

    def _whereabouts(self) -> str:
        outlet = self._outlet
        text = "%s on GPIO%d" % (outlet.shader.part.name, self._line.gpio)
        if self.id is not None:
            text += ", ID %d" % self.id if self.id else ", broadcast" if outlet.broadcasts else ""
        return text + (", closed" if self._pixels.closed else "")

    def __len__(self) -> int:
        return self._pixels.count

    def __iter__(self) -> Iterator[Rgb]:
        return self._pixels.each(range(self._pixels.count))

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: int) -> Rgb: ...
        @overload
        def __getitem__(self, index: slice) -> list[Rgb]: ...
        def __getitem__(self, index: int | slice) -> Rgb | list[Rgb]:
            """Returns an LED's colour, or a list of them for a slice."""

        def __setitem__(self, index: int | slice, color: Color | Iterable[Color]) -> None:
            """Sets an LED's colour, or a slice of them from a list."""

    else:  # the kernels themselves, since a method around them would take half as long again
        __getitem__ = read
        __setitem__ = store

    def _read(self, index: int | slice) -> Rgb | list[Rgb]:
        pixels = self._pixels
        return pixels.get_slice(index) if isinstance(index, slice) else pixels.get(index)

    def _assign(self, index: int | slice, color: Color) -> None:
        if isinstance(index, slice):
            self._pixels.set_slice(index, color)  # type: ignore[arg-type]
        else:
            self._pixels.set(index, color)
        self._changed()

    def fill(self, color: Color, *, start: int = 0, stop: int | None = None) -> None:
        """Sets every LED to one colour, or only those that strip[start:stop] would give.

        A colour is (r, g, b), 0xRRGGBB, "#rrggbb", or a name such as "orange".
        """
        pixels = self._pixels
        if not (start or self._automatic[0]) and stop is None:
            store(self, 0, color)
            repeat(pixels.data, 3 * pixels.channel_bytes, 0, pixels.size)
        else:
            pixels.fill(color, start, stop)
            self._changed()

    def load(self, buffer: Readable | array[int]) -> None:
        """Takes R, G, B for each LED: bytes at depth 8, an array('H') at depth 16."""
        self._pixels.load(buffer)
        self._changed()

    def save(self, buffer: Writable | array[int]) -> None:
        """Copies the colours into a buffer, in the form that load() takes."""
        self._pixels.save(buffer)

    _save_picture = save

    def rotate(self, steps: int = 1) -> None:
        """Moves every colour away from the first LED, and around the end."""
        self._pixels.rotate(steps)
        self._changed()

    def fade(self, factor: float) -> None:
        """Multiplies every stored colour by 0 to 1. Repeated fades reach black."""
        self._pixels.fade(factor)
        self._changed()

    def rainbow(self, hue: float = 0.0, turns: float = 1.0) -> None:
        """Spreads turns of the colour wheel along the strip, starting at a hue."""
        self._pixels.rainbow(hue, turns)
        self._changed()

    def gradient(self, colors: Iterable[Color], offset: float = 0.0, wrap: bool = False) -> None:
        """Blends colours along the strip, and moves them by a share of its length, as rotate()."""
        self._pixels.gradient(colors, offset, wrap)
        self._changed()

    def _setter(self, name: str) -> Callable[[object], None]:
        return getattr(self._outlet.shading(), name)

    @property
    def max_milliamps(self) -> float | None:
        """The most that the LEDs may draw, or None. A frame that needs more is dimmed."""
        budget = self._outlet.budget
        return budget.max_milliamps if budget else None

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        set_max_milliamps(self._outlet, value)
        self._changed()

    def estimate_milliamps(self) -> float:
        """Returns what the LEDs would nominally draw after a show() now."""
        return estimate_milliamps(self._outlet.alone)

    @property
    def background(self) -> bool:
        """Whether show() returns while its frame is still going out. A bus's strips share it."""
        return self._line.background

    @background.setter
    def background(self, value: bool) -> None:
        self._outlet.check_open()
        self._line.set_background(value)

    def show(self) -> None:
        """Sends the colours as they are now. It returns once the LEDs have them: see background."""
        line = self._line
        line.show(self._outlet)
        if not line.background:  # settle() knows that, but a call would add a tenth
            line.settle()

    write = show
    """The same as show(), under the name that MicroPython's neopixel has for it."""

    def show_async(self) -> Coroutine[None, None, None]:
        """As show(), to be awaited: other tasks run while the line is busy."""
        return self._outlet.show_async()

    @property
    def busy(self) -> bool:
        """Whether the last frame is still on its way to the LEDs."""
        self._outlet.check_open()
        return self._line.busy()

    def wait(self) -> None:
        """Returns once the LEDs show the last frame that was sent in the background."""
        self._outlet.check_open()
        self._line.wait()

    def deinit(self) -> None:
        """Lets the last frame finish, then frees the hardware, or leaves the bus."""
        self._outlet.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._outlet.close()

    def _own_functions(self) -> Controls:
        """Raises if this call interrupts another."""
        self._outlet.check_open()
        self._line.check_turn()
        return self._controls or self._use_controls(None)

    def _use_controls(self, chain: Chain | None) -> Controls:
        controls: Controls = load_unit("controls").Controls(self._outlet, chain)
        self._controls, self._line.mend = controls, controls.mend
        return controls

    def set_gain(self, red: int, green: int, blue: int, index: int | None = None) -> None:
        """Sets the current gain codes, 0 to 31, of every LED or of one."""
        self._own_functions().set_gain((red, green, blue), index)
        self._gain_changed()

    def set_current(
        self, red: float, green: float, blue: float, index: int | None = None
    ) -> tuple[float, ...]:
        """Sets the gains nearest to these milliamps, and returns the currents they give."""
        currents = self._own_functions().set_current((red, green, blue), index)
        self._gain_changed()
        return currents

    def _gain_changed(self) -> None:
        if self._outlet.frame.channel_bytes == 2:  # the gain goes with a frame
            self._changed()

    def configure(
        self,
        *,
        pwm_hz: int | None = None,
        pwm_sync: bool | None = None,
        immediate: bool | None = None,
    ) -> None:
        """Sets PWM options of every LED. An omitted one keeps its value."""
        self._own_functions().configure(pwm_hz, pwm_sync, immediate)

    def refresh(self) -> None:
        """Sends gains and configuration again, for LEDs that lost power. It asks them nothing."""
        self._outlet.check_open()
        if self._controls:
            self._controls.refresh()

    def _lit_strips(self) -> Sequence[Strip]:
        return (self,)

    def _store_picture(self, buffer: Readable | array[int]) -> None:
        self._pixels.load(buffer)

    def _start_showing(self) -> None:
        self._line.show(self._outlet)

    def _show_if_harmless(self) -> None:
        if self._outlet.is_harmless():
            self._start_showing()

    def _refresh_if_harmless(self, done: list[object]) -> None:
        if self._controls and self._outlet.is_harmless() and self._line not in done:
            done.append(self._line)
            self._controls.refresh_line()

    def probe(self) -> Probe:
        """Asks the LEDs for their count and current classes. See sense and direction."""
        return self._own_functions().probe()

    def fixed_id(self) -> int:
        """Returns the LEDs' factory bits, the first LED's on top. See sense and direction."""
        return self._own_functions().fixed_id()

    def sleep(self, keep: int = 0) -> None:
        """Darkens the LEDs after the first `keep`, and stops their oscillators."""
        self._own_functions().sleep(keep)

    def wake(self) -> None:
        """Returns once the LEDs take data again. They stay dark until show()."""
        self._own_functions().wake()
