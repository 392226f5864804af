"""A stand-in for the user of the first-light check, who reads its questions and sees the models."""

import re

_NAMES = ("red", "green", "blue", "white")
_VISIBLE_MA = 0.01


def light(leds):
    """Each LED's milliamps, by colour."""
    return [
        [level * full / leds.full_scale for level, full in zip(color, currents, strict=True)]
        for color, currents in zip(
            leds.colors, map(leds.channel_milliamps, range(leds.count)), strict=True
        )
    ]


def _look(led):
    most = max(led)
    if most < _VISIBLE_MA:
        return "dark"
    if sum(led) < 1.1 * most:
        return _NAMES[led.index(most)]
    return "white" if most < 1.5 * min(led[:3]) else "mixed"


def looks(leds):
    """What a person would call each LED."""
    return [_look(led) for led in light(leds)]


class Onlooker:
    """`knows` has fixed replies, by how a question starts. Any question it cannot read fails."""

    def __init__(self, pico, protected, knows):
        self.most_milliamps = 0  # whenever a question had it look at the LEDs
        self._pico = pico
        self._protected = protected
        self._knows = knows
        self._asked = 0
        self._named = 0  # how many LEDs the last question about the strip's start spoke of

    def answer(self, question):
        self._asked += 1
        assert self._asked < 100, f"it asks for ever: {question}"
        if "safe from that" in question:
            return "y" if self._protected else "n"
        if match := re.match(r"Does the strip start with pure (.*), and is the rest", question):
            self._named = len(match[1].split(", "))
        for start, reply in self._knows.items():
            if question.startswith(start):
                return reply
        chains = self._pico.strips
        if question.startswith("How many LEDs"):
            return str(chains[0].count)
        if question.startswith("Which part"):
            return chains[0].part
        self._pico.settle()
        self.most_milliamps = max([self.most_milliamps, *(leds.milliamps for leds in chains)])
        lit = [leds for leds in chains if set(looks(leds)) != {"dark"}]
        if len(lit) != 1:
            return "n"
        if question.startswith("Which colours do the first LEDs show?"):
            first = looks(lit[0])[: self._named]
            return "n" if {"dark", "mixed"} & set(first) else ", ".join(first)
        return "y" if self._is_so(question, lit[0]) else "n"

    def _is_so(self, question, leds):
        seen = looks(leds)
        if match := re.match(r"Does the strip start with pure (.*), and is the rest", question):
            names = match[1].split(", ")
            return seen == names + ["dark"] * (leds.count - len(names))
        if question.startswith("Is the last LED red, with all the others dim green?"):
            return seen == ["green"] * (leds.count - 1) + ["red"]
        if question.startswith("Is the last LED red, with every second LED dim green?"):
            return seen == (["green", "dark"] * leds.count)[: leds.count - 1] + ["red"]
        if question.startswith("Is the third LED dark or missing?"):
            return seen[2:3] in ([], ["dark"])
        if question.startswith("Are the same LEDs now all reddish?"):
            return all(red > 3 * max(green, blue) > 0 for red, green, blue in light(leds)[:3])
        assert question.startswith("Are the same LEDs now all white"), question
        return set(seen[:3]) == {"white"}
