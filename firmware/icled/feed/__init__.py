"""Receivers that let lighting software drive the LEDs. docs/feeds.md describes them."""

from ._adalight import Adalight
from ._ddp import DDP

__all__ = ("DDP", "Adalight")
