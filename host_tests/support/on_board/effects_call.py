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
