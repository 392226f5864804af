"""The text and sprites of `make bench`. This module runs on the emulated board."""

import icled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

draw = icled.draw
SENTENCE = "Grüße aus Köln, 18:35. "


def sign(strip: Any, message: str = SENTENCE) -> Any:
    screen = icled.Matrix(strip, 32, 8, columns=True)

    def frame(number: int) -> None:
        screen.fill(0)
        draw.text(screen, message, -number, color=0xFF8000)

    return frame


def long_sign(strip: Any) -> Any:
    return sign(strip, SENTENCE * 87)


def plasma_letters(strip: Any) -> Any:
    effects, screen = icled.effects, icled.Matrix(strip, 32, 8, columns=True)
    field, letters, palette = (
        effects.Field(screen),
        effects.Field(screen),
        effects.Palette("rainbow"),
    )

    def frame(number: int) -> None:
        letters.fill(0)
        draw.text(letters, SENTENCE, -number)
        field.wave(number / 90, 1, 0.5)
        field.wave(number / -70, -0.6, 1.3, amount=0.5)
        screen.fill(0)
        field.paint(palette, amount=letters)

    return frame


def sprites(strip: Any) -> Any:
    screen, behind = icled.Matrix(strip, 16, 16), bytes(range(256)) * 3
    inside = [(2 * x - 7) ** 2 + (2 * y - 7) ** 2 < 64 for y in range(8) for x in range(8)]
    ball = b"".join([b"\xff\x80\x10" if is_in else b"\0\0\0" for is_in in inside])

    def frame(number: int) -> None:
        screen.load(behind)
        for each in range(4):
            draw.picture(screen, ball, 8, (number + 3 * each) % 9, 2 * each, key=0)

    return frame
