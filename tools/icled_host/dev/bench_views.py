"""The measurements of View and Matrix. This module runs on the emulated board."""

from bench_on_board import COLOR, allocated, in_use, microseconds, once, stores

import icled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def matrix_load(strip: Any, **layout: Any) -> float:
    matrix, buffer = icled.Matrix(strip, 16, 16, **layout), bytearray(768)
    return microseconds(lambda: matrix.load(buffer))


def over_a_strips(strip: Any) -> list[float]:
    """The times of fill() and load() on a reversed View, each divided by the Strip's own."""
    view, buffer = icled.View(strip, range(len(strip) - 1, -1, -1)), bytearray(3 * len(strip))

    def times(leds: Any) -> list[float]:
        return [microseconds(lambda: leds.fill(COLOR)), microseconds(lambda: leds.load(buffer))]

    ours, its = times(view), times(strip)
    return [ours[0] / its[0], ours[1] / its[1]]


def stores_over_a_strips(strip: Any) -> list[float]:
    """Through a View, a Matrix, and a View that mirrors each colour on two LEDs."""
    count = len(strip)
    view, matrix = icled.View(strip, range(count - 1, -1, -1)), icled.Matrix(strip, count // 2, 2)
    mirrored = icled.View(strip, [(at, count - 1 - at) for at in range(count // 2)])

    def points() -> None:
        for y in range(2):
            for x in range(count // 2):
                matrix[x, y] = COLOR

    its = once(lambda: stores(strip))
    times = once(lambda: stores(view)), once(points), 2 * once(lambda: stores(mirrored))
    return [time / its for time in times]


def frame_heap(strip: Any) -> int:
    view = icled.View(strip, [None, (0, 1)] + list(range(2, len(strip))))
    matrix, colors, words = icled.Matrix(view, 16, 16), bytearray(768), bytearray(512)

    def frame() -> None:
        stores(view)
        view.fill(COLOR)
        view.rotate()
        matrix.save(colors)
        matrix.load(colors)
        matrix.load565(words)
        matrix.show()

    return allocated(frame)


def building(strip: Any) -> list[float]:
    """The microseconds and bytes that each LED of a reversed View takes."""
    count, kept = len(strip), [icled.View(strip, [0])]
    before = in_use()
    time = once(lambda: kept.append(icled.View(strip, range(count - 1, -1, -1))))
    return [time / count, (in_use() - before) / count]
