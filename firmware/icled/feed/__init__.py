"""Receivers that let lighting software drive the LEDs. docs/feeds.md describes them."""

from .._loader import load

load("receivers")  # for `import icled.feed`, which has not come through the loader

from ._adalight import Adalight
from ._ddp import DDP

__all__ = ("DDP", "Adalight")
