"""Turns a line's pulses into events, by the LED models' own receiver."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from icled_host.capture import events
from icled_host.capture.events import Event, GainLayout, Reading
from icled_host.capture.survey import Survey
from icled_host.capture.widths import ANSWER_WAIT, EARLIEST_LATCH, LONGEST_BIT_HIGH
from icled_host.leds.chains import ID_BIT_WIDTHS, is_sleep_frame
from icled_host.leds.datasheets import FEEDBACK_US, US, find_datasheet
from icled_host.leds.receiver import MARK
from icled_host.leds.signals import COMMAND_MARK, Command, SignalReceiver

_FULLEST_PART = find_datasheet("N0M66S78ICSV")  # it has every signal
_MOST_HELD = 200  # violations of one burst; the rest are only counted


def _nearest(width: float, choices: Iterable[float]) -> float:
    return min(choices, key=lambda choice: abs(math.log(width / choice)))


def _is_of_bit_times(event: Event) -> bool:
    return event.kind == "violation" and event.details["message"].startswith("T")


class _Record:
    """The medium of a recording: it holds one burst's events, and nothing answers on it."""

    answer_delays = (0.0, 0.0)

    def __init__(self, slack: float) -> None:
        self.slack = slack
        self.ties: list[bool] = []
        self.held: list[Event] = []
        self.overflow: dict[str, Event] = {}  # the first beyond those, for each of T0H to T1L

    def report(self, time: float, message: str) -> None:
        full = len(self.held) >= _MOST_HELD and message.startswith("T")
        if full and message[:3] in self.overflow:
            self.overflow[message[:3]].unlisted += 1
            return
        self.held.append(Event(time, "violation", {"message": message}))
        if full:
            self.overflow[message[:3]] = self.held[-1]

    def answer(self, pulses: Iterable[tuple[float, float]], start: float, end: float) -> None:
        """Answers are in the recording already."""

    def expect_release(self, deadline: float) -> None:
        """A recording does not show who drives the line."""


class Listener(SignalReceiver):
    """Pulses are the LEDs' where the protocol expects an answer, and else the controller's."""

    def __init__(
        self,
        survey: Survey,
        start: float,
        layouts: list[GainLayout],
        part_given: bool,
        emit: Callable[[Event], None],
    ) -> None:
        self._record = _Record(survey.error)
        super().__init__(self._record, survey.sheet.timing, survey.threshold)
        self._survey, self._sheet = survey, survey.sheet
        self._layouts, self._part_given, self._emit = layouts, part_given, emit
        self._start = self._last_fall = start
        self._pulses = 0  # in this burst
        self._first_burst = True
        self._question: Event | None = None  # which the coming pulses may answer
        self._selected: int | None = None
        self._fixed_id_mode: dict[int | None, bool] = {}
        self._expects_setup = self._asleep = False
        self._last_frame = (0, "")  # its length in bits, and its format
        self._last_layout = layouts[0]
        self.heard_whole = False  # a frame that latched, or a whole command

    def pulse(self, rise: float, fall: float) -> None:
        low, self._last_fall = rise - self._last_fall, fall
        if self._question and low <= ANSWER_WAIT and self._is_answer(fall - rise):
            return
        self._question = None
        if low > MARK and self._pulses:
            if rise + self.wire.slack >= self.deadline:
                self._end_burst()
            elif low >= EARLIEST_LATCH and self.bits and not self._colors(self.bits).problem:
                self.rise(rise)  # for its report of the short reset
                self.deadline = rise
                self._end_burst()
        elif rise == self._start and fall - rise >= LONGEST_BIT_HIGH:
            self._start = fall  # the capture began in a signal, or with the line pulled up
            return
        self._pulses += 1
        self.rise(rise)
        self.fall(fall)

    def _is_answer(self, width: float) -> bool:
        assert self._question
        details = self._question.details
        if self._question.kind == "feedback":
            if width >= LONGEST_BIT_HIGH:
                details["widths_us"].append(round(width / US, 1))
            return width >= LONGEST_BIT_HIGH
        if width <= COMMAND_MARK.high:
            return False
        details |= {"answered": True, "answer_us": round(width / US, 1)}
        self._question = None
        return True

    def finish(self, end: float, ends_high: bool) -> None:
        if not self._pulses:
            return
        quiet = 0.0 if ends_high else end - self._last_fall
        if self._question:
            cut = quiet < ANSWER_WAIT * 0.8 and not self._question.details.get("answered")
        elif self.bits and self.state != "command":
            latched = quiet + self.wire.slack >= self.timing.reset
            cut = not latched and not self._seems_whole(quiet, ends_high)
        else:
            cut = self.state in ("th20", "command") and quiet < 2 * MARK
        # Bits that the capture ends in may be listed as a frame, but no LED has shown them yet.
        unlatched = self.state == "data" and quiet + self.wire.slack < EARLIEST_LATCH
        heard = self.heard_whole
        self._end_burst("end" if cut else "")
        if unlatched:
            self.heard_whole = heard

    def _seems_whole(self, quiet: float, ends_high: bool) -> bool:
        """Judges bits whose reset the capture does not hold."""
        if len(self.bits) == 1:
            return quiet > MARK
        if self._colors(self.bits).problem:
            return False
        if self._last_frame[0]:
            return len(self.bits) == self._last_frame[0] or quiet >= EARLIEST_LATCH
        # A list of edges may end with the last one, which says nothing of what followed.
        if quiet == 0 and not ends_high:
            size = self._size_by_likeness(bytes(self.bits))
            return size in (None, 32 if len(self.bits) % 24 else 24)
        return quiet > MARK

    def _size_by_likeness(self, bits: bytes) -> int | None:
        may_differ = self._sheet.bits == 24 and not self._part_given
        return events.bits_by_likeness(bits) if may_differ else None

    def _colors_so_far(self) -> dict[str, Any]:
        """A cut frame has no length to show its format, so an earlier frame or its colours do."""
        if self.state not in ("data", "selected") or self._expects_setup:
            return {}
        bits, sheet = bytes(self.bits), self._sheet
        if self._last_frame[1] == "RGBW" or self._size_by_likeness(bits) == 32:
            sheet = events.as_rgbw(sheet)
        return events.read_beginning(bits, sheet, self._last_layout)

    def _end_burst(self, cut: str = "") -> None:
        count, self._pulses = self._pulses, 0
        lead = self.started - self._start if self._first_burst else math.inf
        state, self._first_burst = self.state, False
        colors = self._colors_so_far() if cut else {}
        self.reset()
        held, self._record.held = self._record.held, []
        self._record.overflow.clear()
        if lead == 0:  # the first pulse may have begun before the capture
            first_ends = self._start + self.timing.long.high + self.wire.slack
            held = [e for e in held if e.kind != "violation" or e.time > first_ends]
        began_here = bool(colors) and lead > MARK  # no pause within a frame is so long
        if lead < ANSWER_WAIT and not began_here and self._began_earlier(lead, count, state, held):
            cut, colors, self._expects_setup, self._asleep = "start", {}, False, False
        if cut:
            # Each pulse's times still count, and so does a command that was whole.
            held = [
                event
                for event in held
                if _is_of_bit_times(event) or (event.kind == "specify" and cut == "end")
            ]
            held.append(Event(self.started, "partial", {"pulses": count, "cut": cut} | colors))
        for event in sorted(held, key=lambda event: event.time):
            if event.kind == "feedback":
                self._read_answers(event)
            self.heard_whole |= event.kind not in ("violation", "partial", "wake")
            self._emit(event)

    def _began_earlier(self, lead: float, count: int, state: str, held: list[Event]) -> bool:
        """Whether the capture's first burst is only the end of something."""
        if count == 1:
            return True
        if lead > MARK and state == "data" and any(event.kind == "frame" for event in held):
            return False
        if any(event.kind == "violation" and not _is_of_bit_times(event) for event in held):
            return True
        lengths = self._survey.frame_lengths
        return state == "data" and lead <= MARK and bool(lengths) and count not in lengths

    def _add(self, event: Event) -> Event:
        if self._selected is not None:
            event.details.setdefault("id", self._selected)
        self._record.held.append(event)
        return event

    def _read_answers(self, event: Event) -> None:
        widths, modes = event.details["widths_us"], self._fixed_id_mode
        event.details["count"] = len(widths)
        if modes.get(event.details.get("id"), modes.get(0)):
            digits = (ID_BIT_WIDTHS.index(_nearest(w * US, ID_BIT_WIDTHS)) for w in widths)
            event.details["fixed_id"] = "".join(map(str, digits))
        else:
            rated = {float(width): milliamps for milliamps, width in FEEDBACK_US.items()}
            event.details["milliamps"] = [rated[_nearest(width, rated)] for width in widths]

    def _colors(self, data: bytes | bytearray) -> Reading:
        time, bits, sheet = self.started, bytes(data), self._sheet
        if sheet.bits == 48:
            return events.read_wide(time, bits, sheet, self._layouts)
        was_rgbw = self._last_frame == (len(bits), "RGBW")
        may_sleep = sheet.sleeps or not self._part_given
        if may_sleep and is_sleep_frame(bits) and not was_rgbw:
            return events.read_sleep(time, bits, _FULLEST_PART)
        if len(bits) % 24 and not len(bits) % 32:
            rgbw = events.read_colors(time, bits, events.as_rgbw(sheet))
            if not (self._part_given and sheet.pwm_hz):  # RGBW strips are sold as WS2812B too
                return rgbw
            return Reading(rgbw.events, events.read_colors(time, bits, sheet).problem)
        return events.read_colors(time, bits, sheet)

    def mark(self, time: float, high: float) -> None:
        if self._sheet.bits == 48:
            self.wire.report(time, f"T1H of {high:.0f} ns is out of range")
            self.state, self._after_bit = "a stray pulse", False
        else:
            super().mark(time, high)

    def wakes_sleepers(self, time: float) -> bool:
        asleep, self._asleep = self._asleep, False
        return asleep

    def feedback_requested(self, time: float) -> None:
        self._question = self._add(Event(self.started, "feedback", {"widths_us": []}))
        self._expects_setup = False

    def commanded(self, time: float, code: int, number: int) -> None:
        self._selected = number if code == Command.SPECIFY else None
        if code in set(Command):
            kind = Command(code).name.lower() + "_id" * (code != Command.SPECIFY)
            event = self._add(Event(self.started, kind, {"id": number}))
            if code in (Command.SET, Command.CHECK):
                event.details["answered"] = False
                self._question = event

    def setup_announced(self) -> None:
        self._expects_setup = True

    def latched(self, time: float, bits: bytes) -> None:
        if self._expects_setup:
            sheet = self._sheet if self._sheet.pwm_hz else _FULLEST_PART
            reading = events.read_setup(self.started, bits, sheet)
        else:
            reading = self._colors(bits)
        self._expects_setup = False
        for event in map(self._add, reading.events):
            if event.kind == "frame":
                self._last_frame = (len(bits), event.details["format"])
            elif event.kind == "gain":
                self._last_layout = (event.details["position"], event.details["pad"])
            elif event.kind == "sleep":
                self._asleep = bool(event.details["asleep"])
            elif event.kind == "setup" and event.details["words"]:
                if self._selected == 0:
                    self._fixed_id_mode.clear()
                self._fixed_id_mode[self._selected] = event.details["words"][0]["fixed_id"]
        if reading.problem:
            self.wire.report(self._fell, reading.problem)

    def lone_pulse(self) -> None:
        self._record.held.append(Event(self.started, "wake"))
