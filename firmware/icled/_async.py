"""show_async()"""

from micropython import const

from ._line.waiting import until_free

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._bus_outlets import Junction
    from ._line.interface import Sender
    from ._line.line import Line


async def show_async(line: Line, sender: Sender, junction: Junction | None) -> None:
    sender.check_open()
    await until_free(line)
    if not (junction and junction.plain):
        line.show(sender)
        return
    # Plain LEDs get their frame in a second transfer, which has to wait for the first.
    try:
        junction.repaints = False
        line.show(sender)
    finally:
        junction.repaints = True
    try:
        await until_free(line)
    finally:
        if not line.closed:
            line.run(type(junction).repaint, junction)
