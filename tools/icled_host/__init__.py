"""Host tools for icled: the `icled` command, the virtual Pico and the LED models."""

from icled_host.virtual.pico import VirtualPico

__all__ = ["VirtualPico"]
