"""Turns the recorder's words into edges, and those into a VCD file."""

import io
import struct
from base64 import b64decode
from dataclasses import dataclass, field
from itertools import pairwise

from vcd import VCDWriter

from icled_host.errors import UsageError
from icled_host.record.on_board import WORDS

_LAP = 2 << 32  # cycles, after which the recorder's count repeats


@dataclass
class Channel:
    gpio: int
    stalled: bool = False
    words: list[int] = field(default_factory=list)

    @property
    def full(self) -> bool:
        return len(self.words) >= WORDS

    def edges(self) -> list[tuple[int, bool]]:
        """Returns the level at cycle 0, and then each change. pio/recorder.pio has the formula."""
        found, cycle = [(0, True)], 0
        for before, after in pairwise(self.words):
            was_high = found[-1][1]
            cycle += 2 * ((before - after) % (1 << 32)) + (1 if was_high else 2)
            found.append((cycle, not was_high))
        if len(found) > 1 and found[1][0] == 3:  # it was low at the first poll
            found[:2] = [(0, False)]
        return found if self.words else [(0, False)]


@dataclass
class Recording:
    cycle_hz: float
    seconds: float  # by the board's own clock
    clock_changed: bool
    channels: list[Channel]
    exit_code: str = ""  # what the script gave sys.exit(), unless that means success

    @classmethod
    def parse(cls, report: str, pins: list[int], divider: int) -> "Recording":
        clocks: list[int] = []
        channels: list[Channel] = []
        exit_code = ""
        try:
            for mark, *rest in filter(None, map(str.split, report.splitlines())):
                if mark == "@clock":
                    clocks = [int(number) for number in rest]
                elif mark == "@exit":
                    exit_code = " ".join(rest)
                elif mark == "@pin":
                    channels.append(Channel(pins[len(channels)], rest == ["1"]))
                elif mark == "@words":
                    data = b64decode(rest[0], validate=True)
                    channels[-1].words += [word for (word,) in struct.iter_unpack("<I", data)]
            first_hz, last_hz, milliseconds = clocks
        except (ValueError, IndexError, struct.error):
            raise UsageError("the recording came garbled: stop your script's timers") from None
        return cls(
            first_hz / divider, milliseconds / 1000, first_hz != last_hz, channels, exit_code
        )

    def notes(self) -> list[str]:
        notes = []
        for channel in self.channels:
            edges = channel.edges()
            if channel.full:
                notes.append(
                    f"the recording of GPIO{channel.gpio} was full after {len(edges) - 1} edges, "
                    f"at {edges[-1][0] / self.cycle_hz:.6f} s; use fewer LEDs or frames to see more"
                )
            elif channel.stalled:
                notes.append(
                    f"edges on GPIO{channel.gpio} came faster than they could be stored, so some "
                    "are lost, and later times are early"
                )
        if self.clock_changed:
            notes.append("the script changed the system clock, so times after that are wrong")
        if self.seconds > (lap := _LAP / self.cycle_hz):
            notes.append(f"a pause of over {lap:.0f} s, if there was one, is shorter in the file")
        return notes

    def vcd(self) -> str:
        """A pin's level is unknown once its recording is full, and a comment says when that was."""
        changes: list[tuple[int, int, bool | str]] = []
        text, end = io.StringIO(), 0
        for number, channel in enumerate(self.channels):
            changes += [
                (round(cycle * 1e12 / self.cycle_hz), number, level)
                for cycle, level in channel.edges()
            ]
            last = changes[-1][0]
            if channel.full:
                changes.append((last + 1, number, "x"))
                text.write(
                    f"$comment icled record: GPIO{channel.gpio} was full at {last + 1} $end\n"
                )
            end = max(end, last + 1 if channel.full else max(last, round(self.seconds * 1e12)))
        # In sigrok's words, which `icled decode` reads too.
        count = len(self.channels)
        rate = f"Acquisition with {count}/{count} channels at {self.cycle_hz / 2e6:.6g} MHz"
        with VCDWriter(text, "1 ps", comment=rate, version="icled record") as writer:
            wires = [
                writer.register_var("icled", f"GPIO{c.gpio}", "wire", 1) for c in self.channels
            ]
            for time, number, level in sorted(changes, key=lambda each: each[0]):
                writer.change(wires[number], time, level)
            writer.close(end)
        return text.getvalue()
