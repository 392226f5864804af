"""Stored colours."""


def offsets(order: object) -> bytes:
    """Returns the places of red, green and blue on the wire."""
    if not isinstance(order, str) or sorted(order.upper()) != ["B", "G", "R"]:
        raise ValueError("order must hold R, G and B once each, like 'GRB', not %r" % (order,))
    return bytes([order.upper().index(letter) for letter in "RGB"])


class Pixels:
    """Keeps colours in wire order, high byte first, so that a plain frame is one copy."""

    def __init__(self, count: int, order: str, depth: int) -> None:
        self.count = count
        self.order = order.upper()
        self.places = offsets(order)
        self.width = depth // 8
        self.size = 3 * self.width * count
        self.data = bytearray(self.size)
        self.closed = ""  # once released, the reason
        # What the index kernels need: the data, the places, the indexes' bounds, the depth, and
        # whether a store is all that an assignment has to do.
        self.direct = [self.data, self.places, -count, count, depth, False]

    def allow_direct(self, allowed: bool) -> None:
        self.direct[5] = allowed and not self.closed

    def release(self, reason: str) -> None:
        self.closed = reason
        self.direct[5] = False
        self.direct[0] = self.data = bytearray()

    def check(self) -> None:
        """Users have `data` as `buf`, so a slice assignment can have changed its length."""
        if self.closed:
            raise ValueError(self.closed)
        found = len(self.data)
        if found != self.size:
            self.data[self.size :] = b""
            self.data.extend(bytes(max(0, self.size - found)))
            raise ValueError(
                "buf was resized from %d bytes to %d; it has its length back" % (self.size, found)
            )
