"""Calls a kernel with guard bytes around its buffer. Runs on every runtime."""

import sys

from icled._loader import load_unit

load_unit("Matrix")
load_unit("dithering")
load_unit("weaving")
load_unit("RGBW")

_GUARD = b"\xa5" * 16
_PREFIX = "icled._%s." % sys.implementation.name
_MODULES = {
    "repeat": "pixels",
    "rotate": "drawing",
    "reorder": "drawing",
    "rainbow": "drawing",
    "scale": "drawing",
    "measure": "measuring",
    "weigh": "measuring",
    "dither": "dithering",
    "gradient": "drawing",
    "expand_565": "view",
    "split": "rgbw",
    "weave": "weaving",
}


def _module(name):
    return __import__(_PREFIX + name, None, None, ("__name__",))


def _shade(target, source, channel_bytes, microamps, curve, factors):
    make = _module("shading").Tone
    tone = make(curve, factors, make(None, (1, 2, 3), None))  # nothing of the earlier may stay
    if channel_bytes == 1:
        return tone.shade(target, source, microamps)
    return _module("wide").shade(tone, target, source, microamps)


def call(name, offset, target, *arguments):
    """Returns the buffer afterwards, the kernel's result, and whether the guards are whole."""
    kernel = getattr(_module(_MODULES[name]), name) if name in _MODULES else _shade
    start = len(_GUARD) + offset
    memory = bytearray(_GUARD + _GUARD[:offset] + target + _GUARD)
    view = memoryview(memory)[start : start + len(target)]
    try:
        result = kernel(view, *arguments)
    except (TypeError, ValueError, IndexError, OverflowError) as error:
        result = repr(error)
    whole = memory[:start] + memory[start + len(target) :] == _GUARD * 2 + _GUARD[:offset]
    return bytes(view), result, whole
