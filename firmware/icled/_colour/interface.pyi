"""Colours as users give them. Only mypy reads this."""

from collections.abc import Sequence

Color = int | Sequence[float]
Rgb = tuple[int, ...]
