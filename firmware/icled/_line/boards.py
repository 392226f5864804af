"""Usable GPIOs as a mask, and reserved ones. Made from boards/ by `make generate`."""

# fmt: off
BOARDS: dict[str, tuple[int, tuple[tuple[int, str], ...]]] = {
    "adafruitfeatherrp2040": (0x3F1D3FCF, (
    )),
    "raspberrypipico": (0x1E7FFFFF, (
        (23, "the power supply"),
        (24, "USB power sensing"),
        (29, "supply voltage sensing"),
    )),
    "raspberrypipico2": (0x1E7FFFFF, (
        (23, "the power supply"),
        (24, "USB power sensing"),
        (29, "supply voltage sensing"),
    )),
    "raspberrypipico2w": (0x1C7FFFFF, (
        (23, "Wi-Fi"),
        (24, "Wi-Fi"),
        (25, "Wi-Fi"),
        (29, "Wi-Fi"),
    )),
    "raspberrypipicow": (0x1C7FFFFF, (
        (23, "Wi-Fi"),
        (24, "Wi-Fi"),
        (25, "Wi-Fi"),
        (29, "Wi-Fi"),
    )),
}
