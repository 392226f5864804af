"""The power budget, as far as one strip needs it. groups.py has the rest, for several strips.

Currents here are what levels take, in microamps above what dark LEDs draw. They count 24-bit LEDs
at their highest gain, because a dip in their supply brings that back.

This is the folder's __init__ because every Strip loads it, and a further file would cost 14 ms.
"""

from micropython import const

from .._colour.shading import UNITY, Shader, scale
from .._protocol.errors import check_number
from .._protocol.frames import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._protocol.types import Writable
    from .types import Budgeted, Grouping


class Budget:
    """A limit on some strips, whose LEDs draw so many microamps when they are dark."""

    def __init__(self, max_milliamps: float, idle: int) -> None:
        name = "max_milliamps, with %g mA idle," % (idle / 1000)
        value = check_number(name, max_milliamps, idle / 1000, 1e6)
        self.max_milliamps, self.idle = max_milliamps, idle
        self.headroom = max(0, int(value * 1000) - idle)  # what it leaves for light


def budget_of(max_milliamps: float | None, idle: int) -> Budget | None:
    return None if max_milliamps is None else Budget(max_milliamps, idle)


def dimming(microamps: int, allowed: int | None) -> int:
    """Returns the factor that brings a current down to what is allowed, and never above."""
    if allowed is None or microamps <= max(0, allowed):
        return UNITY
    while microamps >= (1 << 15):  # an integer of over 30 bits would be allocated
        bits = 4 if microamps >> 18 else 1
        microamps = -(-microamps >> bits)  # rounded up
        allowed >>= bits
    return allowed * UNITY // microamps if allowed > 0 else 0


def dim(outlet: Budgeted, levels: Writable, microamps: int, factor: int, shaded: bool) -> int:
    """Scales levels, and returns their new current. Only those just shaded can be dithered anew."""
    if factor < UNITY:
        microamps = (microamps >> 15) * factor - (
            ((microamps & 0x7FFF) * -factor) >> 15
        )  # rounded up, in 30 bits
        if shaded and outlet.shader.ditherer:
            factor = outlet.shader.redither(levels, outlet.frame.rated, factor, microamps)
            factor = dimming(factor, microamps)
        if factor < UNITY:
            scale(levels, factor, outlet.frame.channel_bytes)
    return microamps


def redraft(outlet: Budgeted, draft: Writable) -> int:
    """Copies the shown frame into the draft, within the strip's own limit. Returns its current."""
    frame = outlet.frame
    if frame.weave:  # its levels are lost in the frame
        return outlet.shade(draft)
    if outlet.shader.part.bits == 24:  # measure() would load code
        microamps = Shader.plain_tone.shade(draft, outlet.shown(), frame.rated)
    else:
        draft[ALL] = outlet.shown()
        microamps = outlet.shader.measure(draft, frame.rated)
    factor = dimming(microamps, outlet.limit())
    return dim(outlet, draft, microamps, factor, False)


def _send_dimmed(outlet: Budgeted, known: bool) -> None:
    """Brings the LEDs within their own budget. Unless they are known, they may show anything."""
    outlet.keep_mending()
    redraft(outlet, outlet.draft())
    known = known and outlet.frame.channel_bytes == 1  # 48-bit LEDs may still have a higher gain
    if outlet.broadcasts:
        outlet.resend()
    elif not (known and outlet.draft() == outlet.shown()):
        outlet.send_draft()


def hold_later(outlet: Budgeted, known: bool = True) -> None:
    """Does that after the operation that holds the line."""
    line = outlet.line
    line.put_off(lambda: None if outlet.pixels.closed else line.run(_send_dimmed, outlet, known))


def set_max_milliamps(outlet: Budgeted, max_milliamps: float | None) -> None:
    """If the dimming is cut short, the old budget holds."""
    outlet.check_open()
    before, budget = outlet.budget, budget_of(max_milliamps, outlet.shader.idle)
    try:
        outlet.budget = budget
        if budget and not (before and before.headroom <= budget.headroom):
            if outlet.line.held:
                hold_later(outlet, bool(before))
            else:
                outlet.line.run(_send_dimmed, outlet, bool(before))
    except BaseException:
        outlet.budget = before
        raise


def group_of(outlets: Sequence[Budgeted]) -> Grouping | None:
    """Returns any group that one of these is in, whose static methods then serve them all."""
    for outlet in outlets:
        if outlet.groups:
            return outlet.groups[0]
    return None


def idle_of(outlets: Sequence[Budgeted]) -> int:
    idle = 0
    for outlet in outlets:
        idle += outlet.shader.idle
    return idle


def estimate_milliamps(outlets: Sequence[Budgeted], other_idle: int = 0) -> float:
    """Returns what these would draw, at their present gains, if they were shown together now."""
    currents, drawn = [], []
    for outlet in outlets:
        outlet.check_open()
        levels = bytearray(len(outlet.draft()))
        currents.append(outlet.shade(levels))
        drawn.append(currents[-1] * (outlet.chain.share_drawn(levels) if outlet.chain else 1))
    group = group_of(outlets)
    if group:
        for at, factor in enumerate(group.factors(outlets, currents)):
            drawn[at] *= factor / UNITY
    return (idle_of(outlets) + other_idle + sum(drawn)) / 1000
