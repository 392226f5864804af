"""Strip: one chain of LEDs."""

from . import _color, _parts
from ._errors import UnsupportedError, check_choice, check_fraction, check_int
from ._line import Line
from ._pixels import Pixels
from ._runtime import MICROPYTHON, kernels, load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._chain import Probe

_copy = kernels.copy
_UNSHADED = (1, 1, None)  # brightness, gamma and max_milliamps


class Strip(Pixels):
    """LEDs on a pin. docs/api.md describes the arguments."""

    id: int | None = None

    def __init__(
        self,
        pin: object,
        n: int | None = None,
        bpp: int = 3,
        timing: int = 1,
        *,
        part: str = _parts.DEFAULT,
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
    ) -> None:
        found = _parts.find(part)
        check_choice("bpp", bpp, (3,))
        check_choice("timing", timing, (1,))
        if order is None:
            order = found.order if pixel_order is None else _color.from_indexes(pixel_order)
        _color.offsets(order)
        if isinstance(type(self).ORDER, (tuple, list)):  # set on the class, or on a subclass
            _color.refuse_other_places(type(self).ORDER, order)
        if check_choice("depth", depth, (8, 16)) and found.bits != 48:
            raise UnsupportedError("%s has no 16-bit colour" % found.name)
        if n is None:
            _parts.require(found, _parts.FEEDBACK)
        else:
            check_int("the number of LEDs", n, 1, _parts.MAX_LEDS)
        settings = (brightness, gamma, max_milliamps)
        if settings != _UNSHADED:  # checked now, while the pin's old strip is still whole
            load("icled._shading").Shader(settings, found.idle_microamps * (n or 1))
        frame = None
        if found.bits == 48 and (gain_position, gain_pad) == ("after", None):
            frame = load("icled._frame48").Frame48(n)
        elif found.bits == 48:
            frame = load("icled._layouts").OtherFrame48(n, gain_position, gain_pad)
        elif gain_position != "after" or gain_pad or slow:
            raise UnsupportedError("%s has no gain_position, gain_pad or slow" % found.name)
        if auto_write is None:
            # Scripts for Adafruit's neopixel pass a pin object, and count on its default.
            auto_write = not MICROPYTHON and not isinstance(pin, int)

        line = Line(pin, found, sm, sense, direction, slow)
        try:
            chain: Any = found.abilities and line.run(load("icled._chain").open_chain, line, found)
            count = n or line.run(type(chain).probe, chain).count
            Pixels.__init__(self, line, count, order, depth, auto_write)
            frame = frame or load("icled._frame24").Frame24(found, count)
            self._attach(found, frame, chain, settings)
            self._mount([bytearray(self._frame.size), bytearray(self._frame.size)])
            line.on_close = self._release
            line.senders = [self]
        except BaseException:
            line.close()
            raise

    def _attach(self, part: _parts.Part, frame: Any, chain: Any, settings: tuple[Any, ...]) -> None:
        self.wanted = False
        self._part = part
        self._frame = frame
        self._finish: Any = frame.width == 2 and frame.finish
        self._chain = chain
        if chain:
            chain.frame = frame
        self._idle: int = part.idle_microamps * self._count
        self._reshade(*settings)

    def _mount(self, buffers: list[Any]) -> None:
        """Takes two zeroed buffers: one is filled while DMA reads the other."""
        self._levels = [self._frame.lay_out(buffer) for buffer in buffers]
        self._buffers = buffers

    def _release(self) -> None:
        Pixels._release(self)
        self._levels = self._buffers = []

    def _reshade(self, *settings: Any) -> None:
        self._line.check_open()
        self._shader: Any
        if settings == _UNSHADED and self._width == self._frame.width:
            self._shader = None
        else:
            self._shader = load("icled._shading").Shader(settings, self._idle)
        self._settings = settings

    @property
    def brightness(self) -> float:
        return check_fraction("brightness", self._settings[0])

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._reshade(value, *self._settings[1:])
        self._changed()

    @property
    def gamma(self) -> float:
        return float(self._settings[1])

    @gamma.setter
    def gamma(self, value: float) -> None:
        self._reshade(self._settings[0], value, self._settings[2])
        self._changed()

    @property
    def max_milliamps(self) -> Any:
        return self._settings[2]

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        self._reshade(self._settings[0], self._settings[1], value)
        self._changed()

    def _shade(self, levels: Any) -> int:
        """Writes the levels to send, and returns their microamps above idle."""
        self._check()
        shader = self._shader or load("icled._shading").Shader(_UNSHADED, 0)
        return shader.shade(self._frame, levels, self._pixels)

    def estimate_milliamps(self) -> float:
        """Returns what the LEDs would nominally draw after a show() now."""
        self._line.check_open()
        return (self._idle + self._shade(bytearray(len(self._levels[0])))) / 1000

    def show(self) -> None:
        """Starts sending a snapshot of the colours, after any frame before it."""
        self._line.show(self)

    write = show

    def _transmit(self) -> None:
        line = self._line
        if len(self._pixels) != self._size:
            self._check()
        side = 1 - line.port.side
        buffer = self._buffers[side]
        for _ in (0, 1):
            shader = self._shader
            if shader:
                shader.shade(self._frame, self._levels[side], self._pixels, False)
            else:
                _copy(self._levels[side], self._pixels)
            if not self.wanted:  # or else an interrupt may have drawn in mid-snapshot
                break
        if self._finish:
            self._finish(buffer)
        # The body of send(), for the usual case: a call costs a tenth of this method's time.
        if line.asleep or line.listening or not line.start(buffer, side):
            line.send(buffer, side)

    @property
    def busy(self) -> bool:
        return self._line.busy()

    def wait(self) -> None:
        """Returns once the LEDs have latched."""
        self._line.wait()

    def deinit(self) -> None:
        """Lets the last frame finish, then frees the hardware."""
        self._close()

    def _close(self) -> None:
        self._line.close()

    def __enter__(self) -> Strip:
        return self

    def __exit__(self, *_: object) -> None:
        self._close()

    def _using(self, ability: str) -> Any:
        """Returns the chain, if it has this ability."""
        _parts.require(self._part, ability)
        return self._chain

    def _converse(self, ability: str, name: str) -> Any:
        self._line.check_turn()
        chain = self._using(ability)
        return self._line.run(getattr(type(chain), name), chain)

    def set_gain(self, red: int, green: int, blue: int, index: int | None = None) -> None:
        """Sets the current gain codes, 0 to 31, of every LED or of one."""
        self._line.check_turn()
        self._line.run(load("icled._gain").set_gain, self, (red, green, blue), index)

    def set_current(
        self, red: float, green: float, blue: float, index: int | None = None
    ) -> tuple[float, ...]:
        """Sets the gains nearest to these milliamps, and returns the currents they give."""
        self._line.check_turn()
        return self._line.run(load("icled._gain").set_current, self, (red, green, blue), index)

    def configure(
        self,
        *,
        pwm_hz: int | None = None,
        pwm_sync: bool | None = None,
        immediate: bool | None = None,
    ) -> None:
        """Sets PWM options of every LED. An omitted one keeps its value."""
        self._line.check_turn()
        mask, bits = self._using(_parts.SETUP).options(pwm_hz, pwm_sync, immediate)
        self._line.run(type(self)._edit_setup, self, mask, bits, None)

    def _edit_setup(self, mask: Any, bits: Any, index: int | None) -> None:
        self._using(_parts.SETUP).edit(self._count, mask, bits, index)

    def probe(self) -> Probe:
        """Asks the LEDs for their count and current classes. They answer at 5 V."""
        return self._converse(_parts.FEEDBACK, "probe")

    def fixed_id(self) -> int:
        """Returns the LEDs' factory bits, the first LED's on top. They answer at 5 V."""
        return self._converse(_parts.FEEDBACK, "fixed_id")

    def sleep(self, keep: int = 0) -> None:
        """Darkens the LEDs after the first `keep`, and stops their oscillators."""
        self._line.check_turn()
        if self._part.bits == 48:
            self._line.run(Strip._darken, self, check_int("keep", keep, 0, self._count))
            return
        chain = self._using(_parts.SLEEP)
        self._line.run(type(chain).sleep, chain, self._count, keep, self._shade)

    def _darken(self, keep: int) -> None:
        """48-bit LEDs sleep by themselves once they are black."""
        line = self._line
        side = 1 - line.port.side
        levels = self._levels[side]
        self._shade(levels)
        levels[6 * keep :] = bytes(len(levels) - 6 * keep)
        self._finish(self._buffers[side])
        line.send(self._buffers[side], side)
        line.drain()

    def wake(self) -> None:
        """Returns once the LEDs take data again. They stay dark until show()."""
        if self._part.bits == 48:
            self._line.wait()  # any frame wakes them
        else:
            self._converse(_parts.SLEEP, "wake")
