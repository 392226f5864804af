"""What other GPIOs are for. Made from boards/ by `make generate`."""

# fmt: off
RESERVED: dict[str, dict[int, str]] = {
    "adafruitfeatherrp2040": {
    },
    "raspberrypipico": {
        23: "the power supply",
        24: "USB power sensing",
        29: "supply voltage sensing",
    },
    "raspberrypipico2": {
        23: "the power supply",
        24: "USB power sensing",
        29: "supply voltage sensing",
    },
    "raspberrypipico2w": {
        23: "Wi-Fi",
        24: "Wi-Fi",
        25: "Wi-Fi",
        29: "Wi-Fi",
    },
    "raspberrypipicow": {
        23: "Wi-Fi",
        24: "Wi-Fi",
        25: "Wi-Fi",
        29: "Wi-Fi",
    },
}
