"""One power budget for strips on any lines. It has a bus's rule, across pins.

Each strip's Portion says what its LEDs may be drawing. A frame is admitted before it counts as
shown: its strip first claims the load, and then looks at the others again. So a callback that shows
another strip either sees the claim, or is seen.
"""

from micropython import const

from .._colour.shading import UNITY, Budget, dimming, left_for
from .._strip.outlet import PinOutlet
from .portions import BusPortion, PinPortion

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Container, Sequence

    from .._runtime_types import Holder
    from .._strip.outlet import Outlet
    from .._strip.types import Shared
    from .portions import Portion
    from .senders import Together

_ROUNDING = const(4)  # microamps by which a strip's load may be counted too high


class SharedBudget:
    def __init__(self, outlets: Sequence[Outlet]) -> None:
        self.budget = Budget(None, sum([outlet.shader.budget.idle for outlet in outlets]))
        self._everyone: object = None  # the last collection of outlets that had them all
        self.portions: list[Portion] = [
            (PinPortion if isinstance(outlet, PinOutlet) else BusPortion)(self, outlet)
            for outlet in outlets
        ]

    def has_exactly(self, outlets: Sequence[object]) -> bool:
        """A closed strip counts for neither side, so that a budget can always be ended."""
        differing = {portion.outlet for portion in self.portions} ^ set(outlets)
        return all([outlet.pixels.closed for outlet in differing])  # type: ignore[attr-defined]

    def admit(self, outlets: Container[object]) -> None:
        """Plans to dim these outlets' drafts alike, into what the other strips leave."""
        if outlets is self._everyone:  # as in most frames; looking for each outlet is slow
            self._admit_all()
        else:
            self._admit_some(outlets)

    def _admit_some(self, outlets: Container[object]) -> None:
        portions, load, count = self.portions, 0, 0
        for portion in portions:
            if portion.outlet in outlets:
                load, count = load + portion.drafted, count + 1
        if count == len(portions):
            self._everyone = outlets
        left = left_for(self.budget.headroom, portions, outlets)
        while True:
            factor = dimming(load, left)
            for portion in portions:
                if portion.outlet in outlets:
                    portion.plan(factor)
            counted, left = left, left_for(self.budget.headroom, portions, outlets)
            if left is None or (counted is not None and counted <= left):
                return

    def _admit_all(self) -> None:
        budget = None
        while budget is not self.budget:  # a callback may change it
            budget = self.budget
            _plan(self.portions, dimming(_drafted(self.portions), budget.headroom))

    @staticmethod
    def show_alike(senders: Sequence[Outlet | Together], outlets: Sequence[Outlet]) -> bool:
        """Sends a view's strips, those whose load falls first. Returns False if it cannot now.

        It holds all their lines from the first draft on, as Line.run() holds one.
        """
        if not _are_free(outlets):
            return False
        try:
            _write_drafts(senders)
            _admit(outlets)
            _send_falling(senders)
            _send_rest(senders)
        except BaseException:
            _release(senders)
            raise
        return True

    def change(self, max_milliamps: float | None) -> None:
        """Dims the shown frames alike. If that is cut short, the old budget holds."""
        before, portions = self.budget, self.portions
        budget = Budget(max_milliamps, before.idle)
        if budget.headroom is None:
            self.budget = budget  # it ends here, in one step
            for portion in portions:
                portion.leave()
            return
        lit = [portion for portion in portions if not portion.outlet.pixels.closed]
        for portion in lit:
            portion.join()
        left = left_for(budget.headroom, portions, [portion.outlet for portion in lit]) or 0
        load = sum([portion.drawn() for portion in lit])
        factor = UNITY if load <= left else dimming(load, left - _ROUNDING * len(lit))
        try:
            for portion in lit:
                portion.owed = factor
            self.budget = budget
            for portion in lit:
                portion.dim_soon()
        except BaseException:
            self.budget = before
            for portion in lit:
                portion.owed = UNITY
            raise


# A frame's steps are small functions, because MicroPython puts a call with more than 11 words of
# locals and stack on the heap. In a crowded one, ten such calls took 2.8 ms.


def _drafted(portions: Sequence[Portion]) -> int:
    load = 0
    for portion in portions:
        load += portion.drafted
    return load


def _plan(portions: Sequence[Portion], factor: int) -> None:
    for portion in portions:
        portion.plan(factor)


def _are_free(outlets: Sequence[Outlet]) -> bool:
    for outlet in outlets:  # noqa: SIM110 - all() would allocate
        if outlet.line.held or outlet.pixels.closed:
            return False
    return True


def _release(senders: Sequence[Outlet | Together]) -> None:
    for sender in senders:
        sender.line.held = False
    for sender in senders:
        sender.line.catch_up()


def _write_drafts(senders: Sequence[Outlet | Together]) -> None:
    for sender in senders:
        line = sender.line
        line.held = True
        if line.in_doubt:
            line.recover()
        line.in_doubt = True
        if sender.portion:
            sender.portion.write_drafts(sender)


def _admit(outlets: Sequence[Outlet]) -> None:
    admitted = None
    for outlet in outlets:
        portion = outlet.portion
        if portion and portion.shared is not admitted:
            admitted = portion.shared
            admitted.admit(outlets)


def _send_falling(senders: Sequence[Outlet | Together]) -> None:
    for sender in senders:
        portion = sender.portion
        if not portion:
            sender.transmit()
        elif portion.rises(sender):
            continue
        else:
            portion.send_drafts(sender)
        sender.line.held = sender.line.in_doubt = False


def _send_rest(senders: Sequence[Outlet | Together]) -> None:
    for sender in senders:
        line = sender.line
        if line.held:
            sender.portion.send_drafts(sender)  # type: ignore[union-attr]
            line.held = line.in_doubt = False
        if line.deferred:
            line.catch_up()


def _budgets_of(outlets: Sequence[Outlet]) -> set[Shared]:
    found = {outlet.portion.shared for outlet in outlets if outlet.portion}
    return {shared for shared in found if shared.budget.headroom is not None}


def max_milliamps(outlets: Sequence[Outlet]) -> float | None:
    for shared in _budgets_of(outlets):
        if shared.has_exactly(outlets):
            return shared.budget.max_milliamps
    return None


def set_max_milliamps(outlets: Sequence[Outlet], value: float | None) -> None:
    for shared in _budgets_of(outlets):
        if not shared.has_exactly(outlets):
            raise ValueError(
                "some of these strips share a budget of %g mA among %d strips: change it, or end "
                "it with None, through a View of exactly those"
                % (shared.budget.max_milliamps or 0, len(shared.portions))
            )
        shared.change(value)
        return
    if value is not None:
        for outlet in outlets:
            outlet.check_open()
            if outlet.broadcasts:
                raise ValueError("a broadcast cannot share a budget: use its Bus's max_milliamps")
        if not outlets:
            raise ValueError("this view has only gaps, so it can have no budget")
        SharedBudget(outlets).change(value)


def estimate_milliamps(outlets: Sequence[Outlet]) -> float:
    loads, drawn, total = {}, {}, 0.0
    for outlet in outlets:
        outlet.pixels.check()
        levels = bytearray(len(outlet.draft()))
        if outlet.broadcasts:
            loads[outlet] = outlet.render(levels)
        else:
            loads[outlet] = outlet.shader.shade(levels, outlet.pixels.data, outlet.frame, True)
        drawn[outlet] = outlet.at_gains(levels, loads[outlet])
    for outlet in outlets:
        limits: list[tuple[int | None, Sequence[Holder]]] = []
        if outlet.portion:
            shared = outlet.portion.shared
            limits.append((shared.budget.headroom, shared.portions))
        if not (isinstance(outlet, PinOutlet) or outlet.broadcasts):
            bus_sender = outlet.bus_sender  # type: ignore[attr-defined]
            limits.append((bus_sender.budget.headroom, bus_sender.members.slots))
        factor = UNITY
        for headroom, holders in limits:
            load = sum([loads.get(holder.outlet, 0) for holder in holders])  # type: ignore[call-overload]
            factor = min(factor, dimming(load, left_for(headroom, holders, outlets)))
        total += outlet.shader.budget.idle + drawn[outlet] * factor / UNITY
    return total / 1000
