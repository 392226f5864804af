"""Lists the names and arguments that a program can reach, whether or not the manual shows them.

That is more than a release promises, so released_api.txt takes only some of these lines:

cd host_tests && ../.venv/bin/python -m support.surface
"""

import contextlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import icled_host
from icled_host import cli, pytest_plugin
from icled_host.render.waveform import recording
from icled_host.resources import ROOT, RUNTIMES
from support import SMART, WIDE, captures, feeds

_OPERATORS = ("__len__", "__iter__", "__getitem__", "__setitem__", "__enter__", "__exit__")


def _bare(parameter):
    """A default that no literal spells, such as a font, stands as `...`."""
    default = parameter.default
    is_literal = default is parameter.empty or isinstance(default, int | float | str | tuple | None)
    return parameter.replace(annotation=parameter.empty, default=default if is_literal else ...)


def _arguments(function, bound=False):
    kept = list(inspect.signature(function).parameters.values())[bound:]
    return str(inspect.Signature(map(_bare, kept))).replace("Ellipsis", "...")


def _of_object(name, sample):
    kind = type(sample)
    for member in sorted({*dir(kind), *vars(sample)}):
        found = inspect.getattr_static(sample, member)
        if member.startswith("_"):
            yield from [f"{name}.{member}"] * (member in _OPERATORS)
        elif inspect.isfunction(found):
            yield f"{name}.{member}{_arguments(found, bound=True)}"
        else:
            yield f"{name}.{member}"
            yield from [f"{name}.{member} ="] * bool(getattr(found, "fset", None))


def _of_module(module, samples, prefix=""):
    for member in module.__all__:
        name, found = f"{prefix}{module.__name__}.{member}", getattr(module, member)
        if isinstance(found, type) and not issubclass(found, Exception):
            yield name + _arguments(found.__init__, bound=True)
            yield from _of_object(name, samples[member]) if member in samples else ()
        else:
            yield name + (_arguments(found) if inspect.isfunction(found) else "")


def _of_board(runtime):
    pico = icled_host.VirtualPico(runtime)
    pico.attach(SMART, 4)
    icled, prefix = pico.icled, f"{runtime}: "
    strip = icled.Strip(2, 4, sense=2)
    pin = pico.load("machine").Pin(4) if runtime == "micropython" else pico.load("board").GP4
    samples = [strip, icled.Bus(3, sense=3), icled.View(strip), icled.Matrix(strip, 2, 2)]
    samples += [icled.effects.Field(strip), icled.effects.Palette("heat")]
    receivers = icled.feed.DDP, icled.feed.SACN, icled.feed.ArtNet
    samples += [receiver(strip, pool=feeds.Pool()) for receiver in receivers]
    samples += [icled.feed.Adalight(strip, feeds.Uart()), icled.neopixel.NeoPixel(pin, 1)]
    by_name = {type(sample).__name__: sample for sample in samples}
    for module in (icled, icled.check, icled.draw, icled.effects, icled.feed, icled.neopixel):
        yield from _of_module(module, by_name, prefix)
    yield from _of_object(prefix + "strip.probe result", strip.probe())
    yield from [prefix + "icled.__version__"] * bool(icled.__version__)
    pico.stop()


def _of_host():
    pico = icled_host.VirtualPico()
    yield from _of_module(icled_host, {"VirtualPico": pico})
    for pin, part in enumerate((SMART, WIDE, "WS2812B"), 2):
        yield from _of_object(f"model of {part}", pico.attach(part, 1, pin))
    yield from _of_object("pico.wire result", pico.wire(2))
    for name, found in vars(pytest_plugin).items():
        yield from [f"fixture {name}"] * ("fixture" in type(found).__name__.lower())


def _of_commands():
    parser = cli._parser()
    for command, each in {"": parser, **parser._subparsers._group_actions[0].choices}.items():
        for action in each._actions:
            for flag in action.option_strings or [action.dest.upper()]:
                line = " ".join(filter(None, ("icled", command, flag)))
                yield from [line, *(f"{line} {choice}" for choice in action.choices or ())]
    for target, text in re.findall(r"^([a-z-]+):(.*(?:\n\t.*)*)", _makefile(), re.MULTILINE):
        yield f"make {target}"
        yield from (f"make {target} {name}" for name in re.findall(r"\b([A-Z][A-Z_\d]+=)", text))


def _converse(pico):
    pico.attach(SMART, 2)
    bus = pico.icled.Bus(2, sense=2)
    (strip,) = bus.discover()
    for call in (strip.show, strip.sleep, strip.wake):
        call()
    bus.check_id(1)
    bus.clean_id()


def _shower(part):
    def show(pico):
        pico.attach(part, 1)
        pico.icled.Strip(2, 1, part=part).show()

    return show


def _captures(path):
    """Between them, they hold each kind of event."""
    for operate in (_converse, _shower(WIDE), _shower("SK6812RGBW")):
        pico = icled_host.VirtualPico(exact=True)
        with recording(pico, path):
            operate(pico)
            pico.settle()
            pico.advance(0.001)
        pico.stop()
        yield path.read_bytes()
    edges = captures.frames(b"\1\2\3", b"\1", b"\1\2\3")  # too short, and then cut
    yield captures.Sampled(edges, 24, end=edges[-9]).sr()


def _of_json():
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as out:
        path = Path(folder, "line.vcd")
        for data in _captures(path):
            path.write_bytes(data)
            cli.main(["decode", "--json", str(path)])
    events = map(json.loads, out.getvalue().splitlines())
    return sorted({f"json {event['kind']}.{field}" for event in events for field in event})


def _makefile():
    return (ROOT / "Makefile").read_text("utf-8")


def surface():
    """A line that both runtimes have stands once, without their names."""
    first, second = (list(_of_board(runtime)) for runtime in RUNTIMES)
    names = [[line.partition(": ")[2] for line in lines] for lines in (first, second)]
    both = [name for name in names[0] if name in names[1]]
    own = [line for line in first + second if line.partition(": ")[2] not in both]
    return [*both, *own, *_of_host(), *_of_commands(), *_of_json()]


if __name__ == "__main__":
    print("\n".join(surface()))
