"""Code that loads at its first use. Call this through alone()."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._controls import Controls


def controls_class() -> type[Controls]:
    from ._controls import Controls

    return Controls
