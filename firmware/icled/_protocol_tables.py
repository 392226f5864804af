"""The PIO programs and the boards. Made from pio/ and boards/ by `make generate`."""

# fmt: off
# Each program is its opcodes, its wrap target and its wrap.
FAMILY24 = ((
    0xE081, 0x6001, 0x602B, 0x0943, 0x6054, 0x0608, 0xE201, 0x6501,
    0xE100, 0x0086, 0x6060, 0x6040, 0x0961, 0xE080, 0xA022, 0x01D1,
    0x024F, 0x4030, 0x0253, 0x01D2, 0x4030, 0x8000, 0x000E,
), 0, 16)
FAMILY24_SIDE_SET = ((
    0xF081, 0x7001, 0x702B, 0x1943, 0x7054, 0x1608, 0xF201, 0x7501,
    0xF100, 0x1086, 0x7060, 0x7040, 0x1961, 0xF080, 0xA022, 0x01D1,
    0x024F, 0x4030, 0x0253, 0x01D2, 0x4030, 0x8000, 0x000E,
), 0, 16)
FAMILY48 = ((
    0x6040, 0x0004, 0xE201, 0x6201, 0xE100, 0x0082, 0x6060, 0x6020,
    0x1848,
), 0, 8)

# Each board has a mask of its usable GPIOs, and says what others are for.
BOARDS: dict[str, tuple[int, dict[int, str]]] = {
    "adafruitfeatherrp2040": (0x3F1D3FCF, {
    }),
    "raspberrypipico": (0x1E7FFFFF, {
        23: "the power supply", 24: "USB power sensing", 29: "supply voltage sensing",
    }),
    "raspberrypipico2": (0x1E7FFFFF, {
        23: "the power supply", 24: "USB power sensing", 29: "supply voltage sensing",
    }),
    "raspberrypipico2w": (0x1C7FFFFF, {
        23: "Wi-Fi", 24: "Wi-Fi", 25: "Wi-Fi", 29: "Wi-Fi",
    }),
    "raspberrypipicow": (0x1C7FFFFF, {
        23: "Wi-Fi", 24: "Wi-Fi", 25: "Wi-Fi", 29: "Wi-Fi",
    }),
}
