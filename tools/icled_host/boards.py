"""Reads boards/*.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache

from icled_host.errors import UsageError
from icled_host.resources import BOARDS


@dataclass(frozen=True)
class Board:
    name: str
    title: str
    chip: str
    mpy_arch: str
    default_pin: int
    pins: tuple[int, ...]
    reserved_pins: dict[int, str]
    pin_names: dict[str, int]
    wifi_state_machine: int | None
    wifi_dma_channels: int
    generic: bool = False  # stands for any board with its chip

    def check_pin(self, gpio: int) -> None:
        if gpio in self.reserved_pins:
            raise UsageError(
                f"the {self.title} reserves GPIO{gpio} for {self.reserved_pins[gpio]}; "
                f"for a clone on which it is free, use --board {self.chip[:6].lower()}"
            )
        if gpio not in self.pins:
            raise UsageError(f"the {self.title} has no GPIO{gpio}; it has {list(self.pins)}")


def title_key(machine: str) -> str:
    """The runtimes space and capitalise a board's name differently, and append its chip."""
    return machine.split(" with ")[0].replace(" ", "").lower()


@cache
def all_boards() -> dict[str, Board]:
    boards = {}
    for path in sorted(BOARDS.glob("*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        wifi = data.get("wifi", {})
        boards[path.stem] = Board(
            name=path.stem,
            title=data["title"],
            chip=data["chip"],
            mpy_arch=data["mpy_arch"],
            default_pin=data["default_pin"],
            pins=tuple(data["pins"]),
            reserved_pins={int(pin): use for pin, use in data.get("reserved_pins", {}).items()},
            pin_names=data.get("pin_names", {}),
            wifi_state_machine=wifi.get("state_machine"),
            wifi_dma_channels=wifi.get("dma_channels", 0),
            generic=data.get("generic", False),
        )
    return boards


def find_board(name: str) -> Board:
    try:
        return all_boards()[name.strip().lower().replace("-", "_")]
    except KeyError:
        known = ", ".join(all_boards())
        raise UsageError(f"unknown board {name!r}; the boards are {known}") from None


def board_of(machine: str) -> Board | None:
    """Returns the board that a runtime describes with this text, if it is a known one."""
    key = title_key(machine)
    return next((board for board in all_boards().values() if title_key(board.title) == key), None)
