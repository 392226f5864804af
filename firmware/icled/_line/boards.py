"""Usable GPIOs. Made from boards/ by `make generate`."""

# fmt: off
MASKS = {
    "adafruitfeatherrp2040": 0x3F1D3FCF,
    "raspberrypipico": 0x1E7FFFFF,
    "raspberrypipico2": 0x1E7FFFFF,
    "raspberrypipico2w": 0x1C7FFFFF,
    "raspberrypipicow": 0x1C7FFFFF,
}
