"""What runs beside a script's main code: timers, interrupts and the second core."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any

from icled_host.virtual.chip import Chip

_QUEUE_DEPTH = 8
_SLICE_NS = 200_000  # the second core runs at least this long before the first gets its turn


class TimeUp(SystemExit):
    """Passes through `except Exception`, and through asyncio's tasks."""


class Background:
    def __init__(self, chip: Chip, fail: Callable[[BaseException], None]) -> None:
        self._chip = chip
        self.fail = fail  # takes an exception that no code of the script can catch
        self._pending: deque[tuple[Callable[[Any], object], object]] = deque()
        self._calling = False
        self.sources: set[object] = set()  # timers and pins that may yet call back
        self.core: SecondCore | None = None

    @property
    def alive(self) -> bool:
        return bool(self.sources or self.core)

    def schedule(self, callback: Callable[[Any], object], argument: object) -> bool:
        """One callback never interrupts another. Returns whether the queue had room."""
        if len(self._pending) >= _QUEUE_DEPTH:
            return False
        self._pending.append((callback, argument))
        self._chip.at(self._chip.now, self._call_one)
        self._chip.interrupted()
        return True

    def _call_one(self) -> None:
        if self._calling or not self._pending:
            return
        callback, argument = self._pending.popleft()
        self._calling = True
        try:
            callback(argument)
        except Exception as error:
            self.fail(error)
        finally:
            self._calling = False
        if self._pending:  # the main code gets a step first, as on the board
            self._chip.at(self._chip.now + self._chip.call_ns, self._call_one)

    def stop(self) -> None:
        self.sources.clear()
        self._pending.clear()
        if self.core:
            self.core.stop()


class SecondCore:
    """A thread that runs only while the main one waits for it, so every run is the same."""

    def __init__(self, chip: Chip, background: Background, action: Callable[[], object]) -> None:
        self._chip, self._background = chip, background
        self._its_turn, self._main_turn = threading.Semaphore(0), threading.Semaphore(0)
        self._owed = 0.0
        self._stopping = False
        self._thread = threading.Thread(target=self._run, args=(action,), daemon=True)
        background.core = self
        self._thread.start()
        chip.at(chip.now, self._resume)

    def _run(self, action: Callable[[], object]) -> None:
        self._its_turn.acquire()
        try:
            if not self._stopping:
                action()
        except SystemExit:
            pass
        except BaseException as error:
            self._background.fail(error)
        self._background.core = None
        self._main_turn.release()

    def _resume(self) -> None:
        if self._background.core is self:
            self._chip.diverted = self._spend
            self._its_turn.release()
            self._main_turn.acquire()
            self._chip.diverted = None

    def _spend(self, nanoseconds: float) -> None:
        self._owed += nanoseconds
        if self._owed >= _SLICE_NS and not self._stopping:
            self._chip.at(self._chip.now + self._owed, self._resume)
            self._owed = 0
            self._main_turn.release()
            self._its_turn.acquire()
        if self._stopping:
            raise TimeUp

    def stop(self) -> None:
        self._stopping = True
        self._resume()
