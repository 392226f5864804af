"""Stand-ins for MicroPython's `machine` and `_thread`."""

from collections.abc import Callable
from typing import Any

from icled_host.virtual.background import Background, SecondCore
from icled_host.virtual.chip import Chip
from icled_host.virtual.clock_and_power import machine_names
from icled_host.virtual.stand_in import StandIn, Unmodelled

_FDEBUG = 0x50200008
_SOFTWARE, _PIO0 = 5, 6  # functions of a pin
_ROOM_TEMPERATURE = 0.706 / 3.3  # what the sensor on ADC channel 4 gives at 27 C


def _pin_class(chip: Chip, background: Background) -> Any:
    pins: dict[int, Any] = {}

    class Pin:
        IN, OUT, OPEN_DRAIN = 0, 1, 2
        PULL_UP, PULL_DOWN = 1, 2
        IRQ_FALLING, IRQ_RISING = 4, 8
        gpio: int
        _level = False
        _mode = IN
        _pull: int | None = None

        def __new__(cls, name: Any, *_: Any, **__: Any) -> Any:
            gpio = name.gpio if isinstance(name, cls) else name
            if chip.board.wifi_state_machine is not None and name in ("WL_GPIO0", "LED"):
                gpio = chip.gpio_count  # on the radio, so no wire can reach it
            elif isinstance(name, str):
                digits = name.removeprefix("GPIO").removeprefix("GP")
                gpio = int(digits) if digits.isdigit() else chip.board.pin_names.get(name, -1)
            if not (isinstance(gpio, int) and 0 <= gpio < chip.gpio_count + isinstance(name, str)):
                raise ValueError("invalid pin")
            if gpio not in pins:
                pins[gpio] = super().__new__(cls)
                pins[gpio].gpio = gpio
            return pins[gpio]

        def __init__(self, _name: int | str, *arguments: Any, **options: Any) -> None:
            if arguments or options:
                self.init(*arguments, **options)

        def init(
            self, mode: int | None = None, pull: int | None = None, *, value: Any = None
        ) -> None:
            mode = self._mode if mode is None else mode
            self._mode, self._pull = mode, pull
            if pull == self.PULL_UP:  # as for a button
                chip.inputs.add(self.gpio)
            self._level = self._level if value is None else bool(value)
            chip.take_pad(self.gpio, self._level if mode == self.OUT else None)

        def value(self, level: Any = None) -> int | None:
            chip.tick()
            if level is None:
                return int(self._read())
            self._level = bool(level)
            if self._mode == self.OUT and not chip.owners.get(self.gpio):
                chip.take_pad(self.gpio, self._level)
            return None

        __call__ = value

        def on(self) -> None:
            self.value(1)

        def off(self) -> None:
            self.value(0)

        high, low = on, off

        def irq(
            self, handler: Any = None, trigger: int = IRQ_FALLING | IRQ_RISING, hard: bool = False
        ) -> None:
            self._handler, self._trigger, self._seen = handler, trigger, self._read()
            (background.sources.add if handler else background.sources.discard)(self)
            if self._changed not in chip.input_watchers:
                chip.input_watchers.append(self._changed)

        def _read(self) -> bool:
            return chip.read_pad(self.gpio, self._pull == self.PULL_UP)

        def _changed(self, _gpio: int) -> None:
            before, self._seen = self._seen, self._read()
            edge = self.IRQ_RISING if self._seen else self.IRQ_FALLING
            if before != self._seen and edge & self._trigger and self in background.sources:
                background.schedule(self._handler, self)

        def toggle(self) -> None:
            self.value(not self._level)

        def __repr__(self) -> str:
            return f"Pin(GPIO{self.gpio})"

    return Pin


class _Registers:
    """mem32, for the two registers that the driver reads."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip

    def _block(self, address: int) -> int:
        block, rest = divmod(address - _FDEBUG, 1 << 20)
        if rest or not 0 <= block < len(self._chip.blocks):
            raise Unmodelled(f"register at {address:#x}")
        return block

    def __setitem__(self, address: int, _value: int) -> None:
        self._block(address)

    def __getitem__(self, address: int) -> int:
        first_pin = 0x40014004 if self._chip.board.chip == "RP2040" else 0x40028004
        gpio, rest = divmod(address - first_pin, 8)
        if not rest and 0 <= gpio < self._chip.gpio_count:
            owner = self._chip.owners.get(gpio)
            return _PIO0 + (self._chip.machines.index(owner) >> 2) if owner else _SOFTWARE
        self._chip.tick()
        machines = self._chip.machines[4 * self._block(address) :][:4]
        return sum((m.enabled and m.starved and not m.tx) << 24 + i for i, m in enumerate(machines))


def _timer_class(chip: Chip, background: Background) -> Any:
    class Timer:
        ONE_SHOT, PERIODIC = 0, 1

        def __init__(self, _id: int = -1, **options: Any) -> None:
            self._run = object()
            if options:
                self.init(**options)

        def init(
            self,
            *,
            mode: int = PERIODIC,
            callback: Any = None,
            period: float = 0xFFFFFFFF,
            tick_hz: int = 1000,
            freq: float | None = None,
            hard: bool = False,
        ) -> None:
            self.deinit()
            run = self._run = object()
            interval = max(1e3, 1e9 / freq if freq else period * 1e9 / tick_hz)
            due = chip.now + interval

            def ring() -> None:
                nonlocal due
                if run not in background.sources:
                    return
                due += interval
                if mode == self.PERIODIC:
                    chip.at(due, ring)
                else:
                    self.deinit()
                background.schedule(callback, self)

            if callback:
                background.sources.add(run)
                chip.at(due, ring)

        def deinit(self) -> None:
            background.sources.discard(self._run)

    return Timer


def _adc_class(chip: Chip) -> Any:
    class ADC:
        CORE_TEMP = 4

        def __init__(self, source: Any) -> None:
            number = getattr(source, "gpio", source)
            self._gpio = number + 26 if source in range(5) else number
            if self._gpio not in range(26, 31 if source == 4 else 30):
                raise ValueError("Pin doesn't have ADC capabilities")

        def read_u16(self) -> int:
            chip.tick()
            share = _ROOM_TEMPERATURE if self._gpio == 30 else chip.analog.get(self._gpio, 0)
            return round(65535 * share)

    return ADC


def machine_module(chip: Chip, background: Background) -> StandIn:
    def freq(hz: int | None = None) -> int | None:
        if hz is None:
            return chip.hz
        chip.set_hz(hz)
        return None

    return StandIn(
        "machine",
        Pin=_pin_class(chip, background),
        Timer=_timer_class(chip, background),
        ADC=_adc_class(chip),
        freq=freq,
        mem32=_Registers(chip),
        idle=lambda: chip.pass_time(1e6),
        unique_id=lambda: b"virtual!",
        **machine_names(chip),
    )


def thread_module(chip: Chip, background: Background) -> StandIn:
    class Lock:
        _held = False

        def acquire(self, waitflag: int = 1, timeout: float = -1) -> bool:
            while self._held:
                if not waitflag:
                    return False
                chip.tick()
            self._held = True
            return True

        def release(self) -> None:
            if not self._held:
                raise RuntimeError("release unlocked lock")
            self._held = False

        def locked(self) -> bool:
            return self._held

        __enter__ = acquire

        def __exit__(self, *_: object) -> None:
            self.release()

    def start(function: Callable[..., object], arguments: Any, options: Any = None) -> int:
        if background.core:
            raise OSError("core1 in use")
        SecondCore(chip, background, lambda: function(*arguments, **(options or {})))
        return 2

    def leave() -> None:
        raise SystemExit

    sizes = [0]

    def stack_size(size: int = 0) -> int:
        sizes.append(size)
        return sizes.pop(0)

    return StandIn(
        "_thread",
        start_new_thread=start,
        allocate_lock=Lock,
        LockType=Lock,
        get_ident=lambda: 2 if chip.diverted else 1,
        exit=leave,
        stack_size=stack_size,
    )
