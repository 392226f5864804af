"""Interrupts the library at a chosen step, on the virtual Pico."""

import sys

from icled_host.resources import FIRMWARE

_LIBRARY = str(FIRMWARE)


def _run_with(handler, step, action, every_line):
    left = step

    def on_call(frame, _event, _argument):
        last_line = 0

        def on_line(frame, event, _argument):
            nonlocal left, last_line
            if event == "line":
                if every_line or not last_line or frame.f_lineno <= last_line:
                    left -= 1
                    if left == 0:
                        handler()
                last_line = frame.f_lineno
            return on_line

        return on_line if frame.f_code.co_filename.startswith(_LIBRARY) else None

    sys.settrace(on_call)
    try:
        action()
    finally:
        sys.settrace(None)
    return left <= 0


def interrupted_at(step, action):
    """Raises KeyboardInterrupt where the boards can: after so many jumps back and calls."""

    def press():
        raise KeyboardInterrupt

    try:
        return _run_with(press, step, action, every_line=False)
    except KeyboardInterrupt:
        return True


def called_back_at(step, action, callback):
    """Calls back before so many lines have run. Returns whether the action lasted that long."""
    return _run_with(callback, step, action, every_line=True)


def cut_at(entry, action, error=KeyboardInterrupt):
    """Raises at the library's so-manieth function entry. Returns how many entries there were."""
    entries = 0

    def on_call(frame, _event, _argument):
        nonlocal entries
        if frame.f_code.co_filename.startswith(_LIBRARY):
            entries += 1
            if entries == entry:
                raise error

    sys.settrace(on_call)
    try:
        action()
    except error:
        assert entries == entry
    finally:
        sys.settrace(None)
    return entries


def cuts(sample, prepare, call):
    """Yields what prepare() made, each time after a call on it that was cut somewhere else."""
    subject = prepare()
    entries = cut_at(0, lambda: call(subject))
    assert entries
    for entry in sample(range(1, entries + 1)):
        subject = prepare()
        cut_at(entry, lambda s=subject: call(s), (KeyboardInterrupt, MemoryError)[entry % 3 == 0])
        yield subject
