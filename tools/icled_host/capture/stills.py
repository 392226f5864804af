"""Pictures of what a capture's frames would light."""

from collections.abc import Sequence
from pathlib import Path
from typing import IO

from icled_host.capture.events import Event
from icled_host.capture.trace import Trace
from icled_host.errors import UsageError
from icled_host.leds.chains import Leds
from icled_host.render.film import Film
from icled_host.render.layout import Layout
from icled_host.render.pictures import picture

_FPS = 25
_SHORTEST_FILM_NS = 2e9  # a shorter capture is slowed down to this


class Stills:
    """Keeps the last frame for each ID, and with a spool a film of them."""

    def __init__(self, trace: Trace, layouts: Sequence[Layout], spool: IO[bytes] | None) -> None:
        self._trace, self._layouts = trace, layouts
        self._film = Film(spool) if spool else None
        self._chains: dict[int, Leds] = {}
        self._stretch = max(1.0, _SHORTEST_FILM_NS / max(1.0, trace.end - trace.start))
        self._since = self._due = 0.0

    def _shown(self) -> list[tuple[str, Leds]]:
        return [(self._trace.channel, leds) for _, leds in sorted(self._chains.items())]

    def _seconds(self, time: float) -> float:
        return (time - self._trace.start) * self._stretch / 1e9

    def add(self, event: Event) -> None:
        if event.leds is None:
            return
        seconds = self._seconds(event.time)
        if self._film and self._chains and seconds >= self._due:
            self._film.add(self._since, self._shown())
            self._since, self._due = seconds, seconds + 1 / _FPS
        elif not self._chains:
            self._since = seconds
        event.leds.id = event.details.get("id", 0)
        self._chains[event.leds.id] = event.leds

    def save(self, png: Path | None, gif: Path | None) -> None:
        if (png or gif) and not self._chains:
            raise UsageError("it has no whole frame to picture")
        if png:
            picture(self._shown(), self._layouts).save(png, "PNG")
        if gif and self._film:
            self._film.add(self._since, self._shown())
            end = min(max(self._seconds(self._trace.end), self._since + 1 / _FPS), self._since + 2)
            self._film.save(gif, end, self._layouts)
