"""The power budget for a group of strips: those of a bus, or those of a view on any lines.

Strips that are shown together are a batch. It is dimmed alike, into what the group's other strips
leave. Where light moves from strip to strip, those that darken are sent ahead.

A frame's steps are small functions, because MicroPython puts a call with more than 11 words of
locals and stack on the heap. In a crowded one, ten such calls took 2.8 ms. send() calls the steps
one after the other, since the second core's stack has no room to nest them.
"""

from micropython import const

from .._colour.shading import UNITY
from .._line.turns import runtime, since_ms
from . import budget_of, dim, dimming, idle_of, redraft

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    from .._protocol.types import Writable
    from . import Budget
    from .types import Budgeted, Drafting, Planned

    Batch = Sequence[Budgeted]  # the strips of a line are next to each other
    Strips = TypeVar("Strips", Batch, Sequence[Planned])

_SLACK_US = const(400)  # by which a frame may outlast another; its line can take as long to start
_NEVER = const(1 << 29)

_planning: object = None  # the last batch that has counted on the currents of other strips


class Group:
    """Its strips are in the order in which each line sends them."""

    def __init__(self, outlets: Batch, other_idle: int = 0) -> None:
        self.outlets = outlets
        self.other_idle = other_idle  # of LEDs that are on the supply, but in no open strip
        self.budget: Budget | None = None
        self._alone = (self,)  # strips that have the very same tuple are quicker to compare

    def change(self, max_milliamps: float | None) -> None:
        """Dims the LEDs at once. If that is cut short, the old budget holds."""
        before = self.budget
        budget = budget_of(max_milliamps, idle_of(self.outlets) + self.other_idle)
        try:
            if budget and not before:
                for outlet in self.outlets:
                    self.enrol(outlet, budget.headroom)
            self.budget = budget
            self.hold(bool(before))
        except BaseException:
            self.budget = before
            raise
        finally:
            for outlet in () if self.budget else self.outlets:
                outlet.groups = tuple([group for group in outlet.groups if group is not self])

    def recount(self) -> None:
        """Follows a change in what a strip's dark LEDs are taken to draw."""
        if self.budget:
            self.change(self.budget.max_milliamps)

    def enrol(self, outlet: Budgeted, microamps: int) -> None:
        """Takes the current to count, for a strip whose frames no group has measured."""
        outlet.keep_mending()
        cycles = outlet.frame.size * (72 if outlet.frame.channel_bytes == 2 else 96)
        # Within 30 bits: on older MicroPython a long integer stays one, and its sums take memory.
        outlet.microseconds = cycles * 100 // (outlet.line.timing.pio_hz // 10_000)
        if not outlet.groups:
            outlet.microamps, outlet.groups = microamps, self._alone
        elif self not in outlet.groups:
            outlet.groups = tuple([group for group in outlet.groups if group.budget]) + (self,)

    def hold(self, known: bool = True) -> None:
        """Dims the shown frames alike if they take too much, or if their currents are not known."""
        if not _put_off(self.outlets, lambda: self.hold(known)):
            budget = self.budget
            if budget and not (known and _total(self.outlets) <= budget.headroom):
                _dim_shown(self.outlets)

    def fit(self, batch: Sequence[Planned]) -> None:
        """Lowers the factors of a batch's strips, until they take no more than the others leave."""
        budget = self.budget  # read once: a callback may end it
        if budget:
            self._lower(self._factor(budget.headroom - _claims(self.outlets), batch), batch)

    def _factor(self, spare: int, batch: Sequence[Planned]) -> int:
        microamps = 0
        for each in batch:
            if self in each.groups:
                spare = (each.claim if each.claim > each.microamps else each.microamps) + spare
                microamps += each.drafted
        return dimming(microamps, spare)

    def _lower(self, factor: int, batch: Sequence[Planned]) -> None:
        for each in batch:
            if factor < each.factor and self in each.groups:
                each.factor = factor

    def factor_of_all(self, batch: Batch) -> int | None:
        """Does fit()'s work for the usual batch, which is this whole group and in no other."""
        budget, microamps = self.budget, 0
        for outlet in batch:
            if outlet.groups != self._alone:
                return None
            microamps += outlet.drafted
        if budget and len(batch) == len(self.outlets):
            return dimming(microamps, budget.headroom)
        return None

    def _most(self) -> int:
        """Returns the current that is allowed while frames are on their way: a tenth more."""
        budget = self.budget
        return budget.headroom + (budget.headroom + budget.idle) // 10 if budget else _NEVER

    def choose_ahead(self, batch: Batch) -> bool:
        """Marks the strips that have to darken first. Returns False if any order will do."""
        outlets = self.outlets
        if outlets[0].line is outlets[-1].line:
            spare = self._most() - _total(outlets)
            # With less than none, the budget was just lowered, and all strips darken.
            return spare >= 0 and _mark_late(outlets, spare, batch)
        if _peaks(outlets) <= self._most():
            return False
        _mark_late(outlets, -_NEVER, batch)
        return True

    def wait_for_darkening(self, batch: Batch) -> None:
        """Waits for any frame on another line that a brightening strip could overtake."""
        outlets = self.outlets
        if outlets[0].line is not outlets[-1].line and _peaks(outlets) > self._most():
            _outlast_slower(outlets, _soonest_rise(outlets, batch) + _SLACK_US)

    # What follows concerns no one group. It is here so that a strip can reach it without loading.

    @staticmethod
    def plan(batch: Sequence[Planned]) -> None:
        """Lowers each strip's factor to one that keeps it within all its groups' budgets."""
        _in_groups(Group.fit, batch)

    @staticmethod
    def factors(outlets: Batch, currents: Sequence[int]) -> list[int]:
        """Returns what a show() of drafts with these currents would dim them by."""
        trials = [_Trial(outlet, microamps) for outlet, microamps in zip(outlets, currents)]
        _in_groups(Group.fit, trials)
        return [trial.factor for trial in trials]

    @staticmethod
    def as_written(outlet: Budgeted, _: Writable) -> int:
        """The `write` of send() for a draft that is there already, and has been measured."""
        return outlet.drafted

    @staticmethod
    def send_draft(outlet: Budgeted) -> None:
        """Sends a draft that the caller has written. The caller holds the line."""
        outlet.drafted = outlet.shader.measure(outlet.draft(), outlet.frame.rated)
        Group.send(outlet.alone, Group.as_written, False)

    @staticmethod
    def send(batch: Batch, write: Drafting | None, takes_lines: bool) -> None:
        """Sends a batch. Its drafts are shaded from the pixels, unless `write` makes them.

        The caller holds their lines, or else all are free and this takes them, as Line.run() does.
        """
        try:
            if takes_lines:
                _take_lines(batch)
            _draft(batch, write)
            if not write and batch[0].line.deferred:  # a callback may have drawn during that copy
                _draft(batch, write)
            if _dim(batch, not write):
                _send_ahead(batch)
                _in_groups(Group.wait_for_darkening, batch)
            _start(batch, not write)
            if takes_lines:
                _release(batch)
        except:  # some strips may have brightened, while the others have not darkened
            _assume_the_worst(batch)
            if takes_lines:
                _release(batch)
            if write is not redraft:  # or a lasting fault would have it try for ever
                _dim_shown(batch)
            if takes_lines:
                _catch_up(batch)
            raise
        if takes_lines:
            _catch_up(batch)


class _Trial:
    def __init__(self, outlet: Budgeted, microamps: int) -> None:
        self.groups, self.microamps, self.claim = outlet.groups, outlet.microamps, outlet.claim
        self.drafted, self.factor = microamps, UNITY


def _total(outlets: Batch) -> int:
    total = 0
    for outlet in outlets:
        total += outlet.microamps
    return total


def _claims(outlets: Batch) -> int:
    total = 0
    for outlet in outlets:
        total += outlet.claim if outlet.claim > outlet.microamps else outlet.microamps
    return total


def _peaks(outlets: Batch) -> int:
    total = 0
    for outlet in outlets:
        total = max(outlet.earlier, outlet.microamps, outlet.drafted) + total
    return total


def _in_groups(step: Callable[[Group, Strips], object], batch: Strips) -> None:
    """Takes a step in each of a batch's groups. It may repeat one, as a set would take memory."""
    groups: Sequence[Group] = ()
    for each in batch:
        if each.groups and each.groups != groups:
            groups = each.groups  # type: ignore[assignment]
            step(groups[0], batch)
            if len(groups) > 1:  # a bus's and a view's
                step(groups[1], batch)


def _take_lines(batch: Batch) -> None:
    for outlet in batch:
        line = outlet.line
        if not line.held:
            line.held = True
            if line.in_doubt:
                line.recover()


def _release(batch: Batch) -> None:
    for outlet in batch:
        outlet.line.held = False


def _catch_up(batch: Batch) -> None:
    for outlet in batch:
        if outlet.line.deferred or outlet.line.in_doubt:
            outlet.line.catch_up()


def _draft(batch: Batch, write: Drafting | None) -> None:
    write = write or type(batch[0]).shade
    for outlet in batch:
        outlet.batch = batch
        outlet.levels = levels = outlet.draft()
        outlet.drafted = write(outlet, levels)


def _put_off(outlets: Batch, chore: Callable[[], None]) -> bool:
    """Leaves a chore with the first of their lines that is held. Returns whether one is."""
    for outlet in outlets:
        if outlet.line.held:
            outlet.line.put_off(chore)
            return True
    return False


def _dim_shown(outlets: Batch) -> None:
    """Measures their shown frames, and sends them again within their budgets."""
    batch = [outlet for outlet in outlets if not outlet.pixels.closed]
    if batch and not _put_off(batch, lambda: _dim_shown(batch)):
        Group.send(batch, redraft, True)
        for outlet in batch:
            outlet.line.settle()


def _assume_the_worst(batch: Batch) -> None:
    for outlet in batch:
        outlet.microamps, outlet.line.in_doubt = max(outlet.microamps, outlet.drafted), True


def _dim(batch: Batch, shaded: bool) -> bool:
    """Dims the drafts into what the other strips leave. Returns whether their order may matter."""
    global _planning
    groups: Sequence[Group] = batch[0].groups  # type: ignore[assignment]
    factor = groups[0].factor_of_all(batch) if groups else None
    if factor is not None:
        _dim_by(batch, factor, shaded)
        return groups[0].choose_ahead(batch)
    _planning = batch
    _claim(batch, shaded)
    if _planning is not batch:  # a callback, or the other core, may not have seen the claims
        _claim(batch, shaded)
    _planning = None  # or it would keep closed strips in RAM
    if len(batch) > 1:
        _in_groups(Group.choose_ahead, batch)
    return True


def _claim(batch: Batch, shaded: bool) -> None:
    for outlet in batch:
        outlet.factor = UNITY
    _in_groups(Group.fit, batch)
    for outlet in batch:
        _dim_by(outlet.alone, outlet.factor, shaded)
        outlet.claim = outlet.drafted


def _dim_by(batch: Batch, factor: int, shaded: bool) -> None:
    at = len(batch) if factor < UNITY else 0
    while at:  # `for` takes four words
        at -= 1
        outlet = batch[at]
        outlet.drafted = dim(outlet, outlet.levels, outlet.drafted, factor, shaded)


def _start(batch: Batch, shaded: bool) -> None:
    line = None
    for outlet in batch:
        if outlet.batch is batch:
            if outlet.line is not line:
                line = outlet.line
                outlet.start_drafts(batch)
            # A frame starts only as the one before it ends, so no older current can be left.
            outlet.earlier, outlet.microamps = outlet.microamps, outlet.drafted
            outlet.claim = 0
        if shaded and (outlet.shows or outlet.shader.ditherer):
            outlet.sent()


def _mark_late(outlets: Batch, spare: int, batch: Batch) -> bool:
    """Goes along strips that change in turn, and marks those that darken while nothing is spare."""
    marked, at = False, 0
    while at < len(outlets):  # `for` takes four words
        outlet, at = outlets[at], at + 1
        if outlet.batch is batch:
            if spare < 0 and outlet.drafted < outlet.microamps:
                outlet.ahead = marked = True
            spare += outlet.microamps - outlet.drafted
    return marked


def _send_ahead(batch: Batch) -> None:
    for outlet in batch:
        if outlet.ahead:
            outlet.ahead = False
            if outlet.drafted < outlet.microamps:  # the mark may be from a batch that was cut short
                outlet.start_drafts(outlet.alone)
                outlet.earlier, outlet.microamps = outlet.microamps, outlet.drafted
                outlet.claim = 0
                if not outlet.shares_line:  # a bus still sends all its strips, in one transfer
                    outlet.batch = None


def _soonest_rise(outlets: Batch, batch: Batch) -> int:
    soonest = _NEVER
    for outlet in outlets:
        if outlet.batch is batch and outlet.drafted > outlet.microamps:
            soonest = min(soonest, outlet.microseconds)
    return soonest


def _outlast_slower(outlets: Batch, microseconds: int) -> None:
    for outlet in outlets if microseconds < _NEVER else ():
        if outlet.shares_line or outlet.microseconds > microseconds:
            _outlast(outlet)


def _outlast(outlet: Budgeted) -> None:
    """Waits for a frame that darkens it. It only looks, since another may be holding that line."""
    line, microamps = outlet.line, outlet.microamps
    started, limit = runtime.ticks_ms(), line.limit_ms()
    try:
        while outlet.earlier > outlet.microamps and line.port.busy() and since_ms(started) <= limit:
            pass
    except (ValueError, AttributeError):  # the port is closed, which has finished that frame
        pass
    if outlet.microamps == microamps:  # or else a callback has sent another
        outlet.earlier = 0
