"""A stand-in for a board in BOOTSEL, and small images for it."""

import struct

RP2040, ANY_CHIP, RP2350_ARM, RP2350_RISCV, SAMD21 = (
    0xE48BFF56,
    0xE48BFF57,
    0xE48BFF59,
    0xE48BFF5A,
    0x68ED2B88,
)


def uf2(family, count=3, promised=None, memory=b""):
    head = struct.Struct("<8I")
    return b"".join(
        head.pack(0x0A324655, 0x9E5D5157, 0x2000, 256 * at, 256, at, promised or count, family)
        + memory[256 * at :][:256].ljust(476, b"\0")
        + struct.pack("<I", 0x0AB16F30)
        for at in range(count)
    )


def bootsel_drive(folder, board_id="RPI-RP2"):
    folder.mkdir()
    (folder / "INFO_UF2.TXT").write_text(f"UF2 Bootloader v3.0\nBoard-ID: {board_id}\n")
    return folder
