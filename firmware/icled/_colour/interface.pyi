"""Colours as users give them. Only mypy reads this."""

from .._runtimes.interface import Color as Color

Rgb = tuple[int, ...]
