"""Records what LEDs draw at each moment, as their frames latch."""

import itertools

TOLERANCE = 1.1
BRIEF_NS = 1e6


class Meter:
    """Make it once all the LEDs are attached. An emulated board needs a way to let frames end."""

    def __init__(self, pico, settle=None):
        self._pico, self._settle = pico, settle or pico.settle
        self.clear()
        for wire in pico.wires:
            for receiver in wire._receivers:
                receiver.burst_ended = self._watching(receiver.burst_ended, receiver.chains)

    def _watching(self, latch, chains):
        def watched(time, bits):
            latch(time, bits)
            for leds in chains:
                catch_up, leds.catch_up = leds.catch_up, lambda: None
                self._changes.append((time, leds, leds.milliamps))
                leds.catch_up = catch_up

        return watched

    def clear(self):
        """Forgets the past, once all frames have arrived."""
        self._changes = []
        self._settle()
        chains = [leds for wire in self._pico.wires for leds in wire.chains]
        self._changes = [(self._pico.clock.now, leds, leds.milliamps) for leds in chains]

    def longest_over(self, milliamps, chains):
        """The nanoseconds for which these LEDs have drawn more, at a stretch."""
        self._settle()
        changes = sorted(self._changes, key=lambda change: change[0])
        drawn, since, longest = {}, None, 0
        for time, group in itertools.groupby(changes, lambda change: change[0]):
            drawn.update({leds: each for _, leds, each in group if leds in chains})
            longest = max(longest, time - since) if since is not None else longest
            if sum(drawn.values()) <= milliamps + 1e-6:
                since = None
            elif since is None:
                since = time
        return longest if since is None else float("inf")

    def check(self, budget, chains):
        """At rest they are within the budget, and they were never far over it for long."""
        assert self.longest_over(TOLERANCE * budget, chains) <= BRIEF_NS
        assert sum(leds.milliamps for leds in chains) <= budget + 1e-6
