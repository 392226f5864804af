"""sigrok's .sr: a zip of some metadata and numbered chunks of raw samples."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from icled_host.capture.samples import (
    BLOCK_BYTES,
    Block,
    Damaged,
    Source,
    changing_rows,
    choose,
    sample_ns,
)
from icled_host.errors import UsageError

MOST_GIB = 1
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


@contextmanager
def _unzipping() -> Iterator[None]:
    try:
        yield
    except (*_ZIP_FAULTS, OverflowError):
        raise Damaged("its zip archive is cut short or corrupt") from None


def _device(archive: zipfile.ZipFile) -> configparser.SectionProxy:
    if "metadata" not in archive.namelist():
        raise UsageError("its format is unknown: a zip, but not sigrok's. Export VCD or CSV")
    with _unzipping(), archive.open("metadata") as file:
        text = file.read(BLOCK_BYTES).decode(errors="replace")
    metadata = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        # Old versions indent some keys, which would pass for more of the value above.
        metadata.read_file(map(str.strip, text.splitlines()))
        return metadata["device 1"]
    except (configparser.Error, KeyError):
        raise Damaged("its metadata cannot be read") from None


def _chunks(archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
    found = {}
    for entry in archive.infolist():
        if name := re.fullmatch(re.escape(stem) + r"(?:-([0-9]{1,9}))?", entry.filename):
            found[int(name[1] or 1)] = entry
    if set(found) != set(range(1, len(found) + 1)):
        raise Damaged("a chunk of its samples is missing")
    return [found[number] for number in sorted(found)]


def _blocks(
    archive: zipfile.ZipFile, chunks: list[zipfile.ZipInfo], width: int, step: float
) -> Iterator[Block]:
    total, done, data = sum(chunk.file_size for chunk in chunks), 0, b""
    for chunk in chunks:
        with _unzipping(), archive.open(chunk) as file:
            while more := file.read(BLOCK_BYTES):
                data += more
                if count := len(data) // width:
                    flat = np.frombuffer(data, np.uint8, count * width)
                    rows = changing_rows(flat, width)
                    states = np.zeros((len(rows), 8), np.uint8)
                    states[:, :width] = flat.reshape(count, width)[rows]
                    times = (done + rows).astype(np.float64) * step
                    done, data = done + count, data[count * width :]
                    yield Block(times, states.view("<u8").ravel(), done * width / total)


def read(file: IO[bytes], wanted: str | None, given_step: float | None) -> Source:
    with _unzipping():
        archive = zipfile.ZipFile(file)
    entries = archive.infolist()
    # zipfile holds each entry to its stated size, but only deflate does so in steps.
    if sum(entry.file_size for entry in entries) > MOST_GIB << 30:
        raise UsageError(f"it unpacks to more than {MOST_GIB} GiB; take a shorter capture")
    if {entry.compress_type for entry in entries} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise Damaged("it is not compressed as sigrok does")
    device = _device(archive)
    unit = device.get("unitsize", "1")
    if not re.fullmatch("[1-8]", unit):
        raise Damaged("its sample size is not 1 to 8 bytes")
    stated = sample_ns(device["samplerate"]) if "samplerate" in device else None
    if not (step := given_step or stated):
        raise UsageError("it states no sample rate; give --rate")
    names = {bit: device.get(f"probe{bit + 1}", "") for bit in range(8 * int(unit))}
    chunks = _chunks(archive, device.get("capturefile", "logic-1"))
    channels = choose({bit: [name] for bit, name in names.items() if name}, wanted)
    return Source(channels, _blocks(archive, chunks, int(unit), step), stated, [])
