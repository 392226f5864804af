"""Makes one call of the effects, from plain data to plain data. Runs on every runtime."""

from array import array

import icled
from icled import effects


def _leds(width, height, depth, gaps):
    """A Strip, a View of one row with gaps, or a Matrix that is wired in columns."""
    count = width * height
    leds = icled.Strip(9, count, part="SK9814", depth=depth)
    if gaps:
        leds = icled.View(leds, [None if at in gaps else count - 1 - at for at in range(count)])
        return leds if height == 1 else icled.Matrix(leds, width, height, serpentine=False)
    return leds if height == 1 else icled.Matrix(leds, width, height, columns=True)


def _field(leds, values, wrap=False):
    field = effects.Field(leds, wrap)
    field.buf[:] = values
    return field


def _with_fields(leds, options):
    return {k: _field(leds, v) if isinstance(v, bytes) else v for k, v in options.items()}


def on_field(width, height, wrap, values, name, options):
    leds = _leds(width, height, 8, ())
    field = _field(leds, values, wrap)
    getattr(field, name)(**_with_fields(leds, options))
    return list(field.buf)


def on_leds(width, height, depth, gaps, picture, name, options):
    leds, kind = _leds(width, height, depth, gaps), "BH"[depth // 16]
    picture, options = array(kind, picture), _with_fields(leds, options)
    leds.load(picture)
    if name == "paint":
        options["palette"] = effects.Palette(*options["palette"])
        options.pop("field").paint(**options)
    else:
        if isinstance(options.get("target"), list):
            options["target"] = array(kind, options["target"])
        getattr(effects, name)(leds, **options)
    leds.save(picture)
    return list(picture)


def grow_a_bar(depth, lengths):
    """Uses every kind of buffer on a View of each length. Returns those that came out wrong."""
    strip = icled.Strip(9, max(lengths), part="SK9814", depth=depth)
    red, wrong = effects.Palette(["red"]), []
    for length in lengths:
        bar = icled.View(strip, range(length))
        field = effects.Field(bar)
        field.wave()
        field.noise(amount=0.5)
        field.paint(red, 0.3, 1, "max")
        effects.blend(bar, "blue", 1, "add")
        effects.blur(bar, 0.5)
        if not bar[0] == bar[-1] == ((1 << depth) - 1, 0, (1 << depth) - 1):
            wrong.append(length)
    strip.deinit()
    return wrong


def outcomes():
    """Returns what each call makes of each odd argument: the name of its error, or a picture."""
    strip = icled.Strip(9, 2, part="SK9814")
    field, heat, found = effects.Field(strip), effects.Palette("heat"), []
    odd = (True, False, 1 << 70, 1e39, 1e-50, "1", None, b"\1", (1,), array("b", [-1] * 6))
    for call in (
        field.wave,
        field.noise,
        field.fill,
        field.fade,
        field.scroll,
        field.dot,
        field.__getitem__,
        heat.__getitem__,
        icled.wheel,
        lambda value: field.ramp(0, value),
        lambda value: field.fill(9, value),
        lambda value: field.paint(heat, value),
        lambda value: effects.Palette({value: 0}),
        lambda value: effects.blend(strip, value, 1),
        lambda value: effects.blend(strip, (value, 0, 0), 1),
        lambda value: effects.mix(0, 9, value),
    ):
        row = []
        for value in odd:
            try:
                strip.fill(0)
                call(value)
                row.append(strip[0][0] if isinstance(value, array) else "taken")
            except (TypeError, ValueError, IndexError) as error:
                row.append(type(error).__name__)
        found.append(row)
    strip.deinit()
    return found
