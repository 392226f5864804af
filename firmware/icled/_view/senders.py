"""Sends a view's strips: each pin once, and all pins side by side.

An outlet sends one strip's frames, and a line is the pin that they go out on. Sending is harmless
if it would neither wake sleeping LEDs nor make any flicker.
"""

from micropython import const

from .._power import group_of
from .._strip.tasks import show_async

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Sequence

    from .._bus.outlets import BusOutlet
    from .._strip.outlet import Outlet


class Together:
    """Sends several strips of one bus in one transfer, dimmed alike. It acts as one outlet."""

    wanted = False

    def __init__(self, outlets: Sequence[BusOutlet]) -> None:
        self.line = outlets[0].line
        self.outlets = outlets

    def check_open(self) -> None:
        for outlet in self.outlets:
            outlet.check_open()

    def is_harmless(self) -> bool:
        for outlet in self.outlets:  # noqa: SIM110 - all() would allocate
            if not outlet.is_harmless():
                return False
        return True

    def transmit(self) -> None:
        self.outlets[0].bus_sender.show(self.outlets)

    def release(self) -> None:
        """It has no buffers."""


def _show(sender: Outlet | Together) -> None:
    line = sender.line
    if isinstance(sender, Together):
        sender.check_open()
        if line.held:  # a busy line can put off an outlet's frame, but knows nothing of a Together
            for outlet in sender.outlets:
                line.show(outlet)
            return
    line.show(sender)


def _are_free(outlets: Sequence[Outlet]) -> bool:
    for outlet in outlets:  # noqa: SIM110 - all() would allocate
        if outlet.line.held or outlet.pixels.closed:
            return False
    return True


def _show_if_harmless(sender: Outlet | Together) -> None:
    if sender.is_harmless():
        _show(sender)


def _wait(sender: Outlet | Together) -> None:
    sender.check_open()
    sender.line.wait()


class Senders:
    """Has one sender for each pin: an outlet, or a Together for several strips of a bus."""

    def __init__(self, outlets: list[Outlet]) -> None:
        self.outlets = outlets
        self._senders: list[Outlet | Together] = []
        self._broadcasts = [outlet for outlet in outlets if outlet.broadcasts]
        self._senders += self._broadcasts
        self._batch: list[Outlet] = []  # all but the broadcasts, grouped by line
        for outlet in outlets:
            outlet.prepare_for_groups()
            mates = [each for each in outlets if each.line is outlet.line and not each.broadcasts]
            if mates and mates[0] is outlet:
                self._senders.append(outlet if len(mates) == 1 else Together(mates))  # type: ignore[arg-type]
                self._batch += mates

    def _on_each(self, action: Callable[[Outlet | Together], None]) -> None:
        """Raises the first pin's fault only once the other pins have had their turn."""
        fault = None
        for sender in self._senders:
            try:
                action(sender)
            except Exception as error:
                fault = fault or error
        if fault:
            raise fault

    def show(self, waits: bool = True) -> None:
        """Starts every pin before it waits for any."""
        fault = None
        left: Sequence[Outlet | Together] = self._senders
        group = group_of(self._batch)  # if they share a power budget, that decides how they go out
        try:
            if group and _are_free(self._batch):
                group.send(self._batch, None, True)
                left = self._broadcasts
        except Exception as error:  # the other pins still get their frames, one by one
            fault = error
        # This is _on_each(_show), written out: the second core's stack has no room for those calls.
        for sender in left:
            try:
                if isinstance(sender, Together):
                    _show(sender)
                else:
                    sender.line.show(sender)
            except Exception as error:
                fault = fault or error
        if waits:
            self.settle()
        if fault:
            raise fault

    def settle(self) -> None:
        for sender in self._senders:
            if not sender.line.background:  # settle() checks this too, but a call is slower
                sender.line.settle()

    def show_if_harmless(self) -> None:
        for sender in self._senders:
            if not sender.is_harmless():
                self._on_each(_show_if_harmless)
                return
        self.show(False)

    def wait(self) -> None:
        self._on_each(_wait)

    def busy(self) -> bool:
        busy = False
        for sender in self._senders:
            sender.check_open()
            busy = sender.line.busy() or busy
        return busy

    def show_async(self) -> Coroutine[None, None, None]:
        return show_async([sender.line for sender in self._senders], self.show, False)
