"""Events as text, with runs of like frames summarised."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import groupby

from icled_host.capture.events import Event

_MOST_LISTED = 6  # of one run's unlike frames, and of one frame's unlike colours


def _runs(words: Iterable[str], most: int = _MOST_LISTED) -> str:
    runs = [(word, len(list(run))) for word, run in groupby(words)]
    shown = [word if count == 1 else f"{word}*{count}" for word, count in runs[:most]]
    return " ".join(shown + ["..."] * (len(runs) > most))


def _colors(event: Event) -> str:
    colors = event.details.get("colors16") or event.details["colors"]
    if white := event.details.get("white"):
        colors = [f"{color}{level:02x}" for color, level in zip(colors, white, strict=True)]
    return _runs(colors)


def _setup_word(word: dict[str, object]) -> str:
    fields = (f"{name} {str(value).lower()}" for name, value in word.items() if name != "word")
    return f"({word['word']}: {', '.join(fields)})"


def _describe(event: Event) -> str:
    details = event.details
    to = f", ID {details['id']}" if "id" in details else ""
    match event.kind:
        case "frame":
            return f"frame of {details['count']} {details['format']} LEDs{to}"
        case "gain":
            layout = f"position {details['position']}, pad {details['pad'] or 'none'}"
            return f"gain {details['gain']}, {details['milliamps']} mA ({layout})"
        case "setup":
            words = _runs(map(_setup_word, details["words"]), 32)
            return f"setup of {details['count']} LEDs{to}: {words}"
        case "sleep":
            return f"sleep of {details['asleep']} of {details['count']} LEDs{to}"
        case "feedback" if not details["count"]:
            return f"feedback{to}: no answer"
        case "feedback" if "fixed_id" in details:
            return f"feedback{to}: {details['count']} LEDs, fixed ID 0b{details['fixed_id']}"
        case "feedback":
            currents = _runs((f"{milliamps}mA" for milliamps in details["milliamps"]), 32)
            return f"feedback{to}: {details['count']} LEDs, {currents}"
        case "set_id" | "check_id":
            answer = f"answered, {details['answer_us']} us" if details["answered"] else "no answer"
            return f"{event.kind[:-3]} ID {details['id']}: {answer}"
        case "clean_id" | "specify":
            return f"{event.kind.removesuffix('_id')} ID {details['id']}"
        case "partial":
            text = f"{details['pulses']} pulses, cut short by the capture's {details['cut']}"
            if "colors" in details:
                text += f", after {details['count']} {details['format']} LEDs: {_colors(event)}"
            return text
    return event.kind


def timed(time: float, text: str) -> str:
    return f"{time / 1e9:11.6f} s  {text}"


@dataclass
class _Run:
    start: float
    count: int = 0
    last: tuple[float, str] = (0.0, "")
    changes: list[tuple[float, str]] = field(default_factory=list)


class Listing:
    """A run lasts while only frames, their gain words and their specify commands come."""

    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write
        self._runs: dict[str, _Run] = {}

    def add(self, event: Event) -> None:
        text = _describe(event)
        if event.kind not in ("frame", "gain", "specify"):
            self.flush()
            self._write(timed(event.time, text))
            return
        if text not in self._runs and len(self._runs) >= 64:
            self.flush()
        run = self._runs.setdefault(text, _Run(event.time))
        colors = _colors(event) if event.kind == "frame" else ""
        if colors != run.last[1] and len(run.changes) <= _MOST_LISTED:
            run.changes.append((event.time, colors))
        run.count, run.last = run.count + 1, (event.time, colors)

    def flush(self) -> None:
        for text, run in self._runs.items():
            if run.count > 1:
                frames = f"{run.count} frames{text.removeprefix('frame')}"
                many = frames if run.changes else f"{text}, {run.count} times"
                text = f"{many}, until {run.last[0] / 1e9:.6f} s"
            if len(run.changes) == 1:
                self._write(timed(run.start, f"{text}: {run.last[1]}"))
                continue
            self._write(timed(run.start, text))
            for time, colors in run.changes[:_MOST_LISTED]:
                self._write(timed(time, f"  {colors}"))
            if len(run.changes) > _MOST_LISTED:
                self._write(timed(run.last[0], f"  and last {run.last[1]}"))
        self._runs.clear()
