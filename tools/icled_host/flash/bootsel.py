"""A board that is held in BOOTSEL shows a drive, and takes a runtime as a UF2 file."""

import contextlib
import os
import re
import struct
from collections import Counter
from pathlib import Path

from icled_host.errors import UsageError

MARKER = "INFO_UF2.TXT"

_BLOCK = 512
_MAGIC = (0x0A324655, 0x9E5D5157, 0x0AB16F30)
_HAS_FAMILY = 0x2000
# The RP2350 has one for each kind of core. Its images may also hold a block that is for any chip.
_FAMILIES = {0xE48BFF56: "RP2040", 0xE48BFF59: "RP2350", 0xE48BFF5A: "RP2350", 0xE48BFF5B: "RP2350"}
_IMAGES = {
    "RP2040": "RPI_PICO for a Pico, or RPI_PICO_W for a Pico W",
    "RP2350": "RPI_PICO2 for a Pico 2, or RPI_PICO2_W for a Pico 2 W",
}
NOT_FOUND = (
    "no board is in BOOTSEL: unplug yours, hold its BOOTSEL button while you plug it in, and run "
    "this again once its drive shows; or name that drive (DRIVE= or --drive)"
)
OTHER_RUNTIME = "A change between MicroPython and CircuitPython erases the files on your board"
OTHER_BOARD = (
    "So does an image for another board: a Pico and a Pico W, for example, keep them in different "
    "places. --board NAME has this checked"
)
HALF_WRITTEN = (
    "the image is not whole, but your files are. Plug the board in with BOOTSEL held, and run "
    "this again"
)


def is_drive(folder: Path) -> bool:
    return os.path.isfile(folder / MARKER)


def chip_of(drive: Path) -> str:
    text = (drive / MARKER).read_text(errors="replace")
    if "RP2350" in text:
        return "RP2350"
    if "RPI-RP2" in text:
        return "RP2040"
    raise UsageError(f"{drive} is the boot drive of some other chip than an RP2040 or RP2350")


def advice(drive: Path) -> str:
    chip = chip_of(drive)
    return (
        f"an {chip} board is in BOOTSEL at {drive}, and needs a runtime first. Get a .uf2 file "
        f"from micropython.org/download ({_IMAGES[chip]}) or from circuitpython.org/downloads, "
        "and pass it as --firmware FILE.uf2, or to make as FIRMWARE=FILE.uf2"
    )


def read_image(path: Path) -> tuple[bytes, str]:
    """Returns a whole UF2 file, and the chip that it is for."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if data[:8] != struct.pack("<II", *_MAGIC[:2]):
        raise UsageError(f"{path} is not a UF2 file; download the image whose name ends in .uf2")
    found: Counter[int] = Counter()
    promised = {}
    for at in range(0, len(data) - _BLOCK + 1, _BLOCK):
        first, second, flags, _, _, _, count, family = struct.unpack_from("<8I", data, at)
        whole = (first, second, *struct.unpack_from("<I", data, at + _BLOCK - 4)) == _MAGIC
        if flags & _HAS_FAMILY and family in _FAMILIES:
            found[family] += whole
            promised[family] = count
    if len(data) % _BLOCK or any(found[family] < count for family, count in promised.items()):
        raise UsageError(f"{path} is damaged or cut short; download it again")
    if not promised:
        raise UsageError(f"{path} is for some other chip than an RP2040 or RP2350")
    return data, _FAMILIES[next(iter(promised))]


def board_title(image: bytes) -> str | None:
    """Both runtimes' banners end like "; Raspberry Pi Pico W with RP2040"."""
    blocks = (image[at : at + _BLOCK] for at in range(0, len(image), _BLOCK))
    memory = b"".join(block[32:][: struct.unpack_from("<I", block, 16)[0]] for block in blocks)
    for end in re.finditer(rb" with (RP|rp)2[03]\d\d", memory):
        text = re.split(rb"[^ -~]|; ", memory[max(0, end.start() - 100) : end.start()])[-1]
        if text:
            return text.decode()
    return None


def check_fits(path: Path, image_chip: str, drive: Path) -> None:
    chip = chip_of(drive)
    if image_chip != chip:
        raise UsageError(
            f"{path} is for an {image_chip}, but this board has an {chip}; get {_IMAGES[chip]}"
        )


def write_image(drive: Path, data: bytes) -> None:
    try:
        file = os.open(drive / "runtime.uf2", os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0))
        try:
            left = memoryview(data)
            while left:
                left = left[os.write(file, left) :]
            # The board restarts at the last block, so its drive may be gone before these end.
            with contextlib.suppress(OSError):
                os.fsync(file)
        finally:
            with contextlib.suppress(OSError):
                os.close(file)
    except OSError as error:
        raise UsageError(f"cannot write to {drive} ({error.strerror}); {HALF_WRITTEN}") from None
