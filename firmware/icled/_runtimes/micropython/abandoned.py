"""Before 1.27 a soft reset frees DMA channels without stopping them."""

import rp2
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable


def stop_channels(abort: Callable[[object], None]) -> None:
    channels = []
    try:
        while True:
            channels.append(rp2.DMA())
            abort(channels[-1])
    except OSError:
        pass
    finally:
        for channel in channels:
            channel.close()
