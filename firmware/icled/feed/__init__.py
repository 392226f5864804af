"""Receivers that let lighting software drive the LEDs. docs/feeds.md describes them.

Each loads its protocol as it opens, so a script pays only for the one that it uses.
"""

from .._loader import load_unit

load_unit("receiver")  # for `import icled.feed`, which has not come through the loader

from micropython import const  # noqa: E402

from ._receiver import Receiver  # noqa: E402

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._receiver import Fed
    from .interface import Pool, Stream

__all__ = ("DDP", "SACN", "Adalight", "ArtNet")


class Adalight(Receiver):
    """Shows the frames that lighting software sends over USB, or over another serial stream.

    leds: a Strip, View, Matrix or Bus, or a list of strips.
    timeout: darkens the LEDs after this many seconds without a frame.
    wait: keeps looking for a Bus's strips if none answers yet.
    """

    def __init__(
        self,
        leds: Fed,
        stream: Stream | None = None,
        *,
        timeout: float | None = None,
        wait: bool = False,
    ) -> None:
        super().__init__(load_unit("Adalight").SerialInput(stream), leds, timeout, wait)


class DDP(Receiver):
    """Shows the frames that lighting software sends over the network.

    leds: a Strip, View, Matrix or Bus, or a list of strips.
    sender: takes packets from this address only.
    offset: the byte of the whole show at which these LEDs begin.
    timeout: darkens the LEDs after this many seconds without a frame.
    wait: keeps looking for a Bus's strips if none answers yet.
    paced: says that the sender leaves time between its packets, so that a frame may have more
        of them than the board holds at once.
    """

    def __init__(
        self,
        leds: Fed,
        host: str = "0.0.0.0",
        port: int = 4048,
        sender: str | None = None,
        offset: int = 0,
        pool: Pool | None = None,
        *,
        timeout: float | None = None,
        wait: bool = False,
        paced: bool = False,
    ) -> None:
        fold_white = load_unit("folding").fold_white
        ddp = load_unit("DDP").DdpInput(host, port, sender, pool, paced, offset, fold_white)
        super().__init__(ddp, leds, timeout, wait)


class SACN(Receiver):
    """Shows the frames that stage software sends as sACN, also called E1.31.

    leds: a Strip, View, Matrix or Bus, or a list of strips.
    universe: the first of the LEDs' universes. They take as many as they need.
    channels: how many of each universe's 512 channels the sender fills.
    multicast: also takes what is sent to the universes' groups. CircuitPython cannot.
    sender, timeout, wait, paced: as for DDP.
    """

    def __init__(
        self,
        leds: Fed,
        universe: int = 1,
        *,
        channels: int = 510,
        multicast: bool = False,
        host: str = "0.0.0.0",
        port: int = 5568,
        sender: str | None = None,
        pool: Pool | None = None,
        timeout: float | None = None,
        wait: bool = False,
        paced: bool = False,
    ) -> None:
        source = load_unit("sACN").SacnInput(
            host, port, sender, pool, paced, universe, channels, multicast
        )
        super().__init__(source, leds, timeout, wait)


class ArtNet(Receiver):
    """Shows the frames that stage software sends as Art-Net.

    leds: a Strip, View, Matrix or Bus, or a list of strips.
    universe: the first of the LEDs' universes. They take as many as they need.
    channels: how many of each universe's 512 channels the sender fills.
    name: what programs list the board as.
    sender, timeout, wait, paced: as for DDP.
    """

    def __init__(
        self,
        leds: Fed,
        universe: int = 0,
        *,
        channels: int = 510,
        name: str = "icled",
        host: str = "0.0.0.0",
        port: int = 6454,
        sender: str | None = None,
        pool: Pool | None = None,
        timeout: float | None = None,
        wait: bool = False,
        paced: bool = False,
    ) -> None:
        source = load_unit("Art-Net").ArtNetInput(
            host, port, sender, pool, paced, universe, channels, name
        )
        super().__init__(source, leds, timeout, wait)
