"""Calls a kernel with guard bytes around its buffer. Runs on every runtime."""

from icled._runtime import load, load_kernels

_GUARD = b"\xa5" * 16
_MODULES = {
    "copy": "kernels",
    "repeat": "kernels",
    "rotate": "effects",
    "reorder": "effects",
    "rainbow": "effects",
    "scale": "shading",
    "shade8": "shading",
    "shade16": "frame48",
}


def call(name, offset, target, *arguments):
    """Returns the buffer afterwards, the kernel's result, and whether the guards are whole."""
    if name == "weave":
        kernel = load("icled._layouts")._weave
    else:
        kernel = getattr(load_kernels("icled._%s_viper" % _MODULES[name]), name)
    start = len(_GUARD) + offset
    memory = bytearray(_GUARD + _GUARD[:offset] + target + _GUARD)
    view = memoryview(memory)[start : start + len(target)]
    try:
        result = kernel(view, *arguments)
    except (TypeError, ValueError, IndexError, OverflowError) as error:
        result = repr(error)
    whole = memory[:start] + memory[start + len(target) :] == _GUARD * 2 + _GUARD[:offset]
    return bytes(view), result, whole
