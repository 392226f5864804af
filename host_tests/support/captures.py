"""Makes what a logic analyser would: edges, sampled, in each format."""

import io
import math
import zipfile

import numpy as np


def pulses(data, start, zero=300, one=900, period=1200):
    """The edges of these bytes, in nanoseconds."""
    bits = [byte >> shift & 1 for byte in data for shift in range(7, -1, -1)]
    rises = [start + period * index for index in range(len(bits))]
    return [
        time
        for rise, bit in zip(rises, bits, strict=True)
        for time in (rise, rise + (one if bit else zero))
    ]


def frames(*datas, gap=400_000, **timing):
    edges = []
    for data in datas:
        edges += pulses(data, (edges[-1] if edges else 0) + gap, **timing)
    return edges


class Sampled:
    """A line that starts low, seen from `start` to `end`. Channel `idle` never changes."""

    def __init__(self, edges, mhz, phase=0.37, start=0, end=None, name="DIN", inverted=False):
        self.mhz, self.name, self.step = mhz, name, 1000 / mhz
        end = edges[-1] + 400_000 if end is None else end
        self.count = int((end - start) / self.step)
        self.changes = {0: int(inverted)}
        for number, time in enumerate(edges):
            sample = max(0, math.ceil((time - start) / self.step - phase))
            if sample < self.count:
                self.changes[sample] = (number + 1 + inverted) % 2

    def levels(self):
        lengths = np.diff([*self.changes, self.count])
        return np.repeat(np.array([*self.changes.values()], np.uint8), lengths)

    def sr(self, unit=1, bit=1):
        data = (self.levels().astype(f"<u{unit}") << bit).tobytes()
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("version", "2")
            archive.writestr(
                "metadata",
                f"[device 1]\ncapturefile=logic-1\ntotal probes={8 * unit}\n"
                f"samplerate={self.mhz} MHz\n"
                f"probe1=idle\nprobe{bit + 1}={self.name}\nunitsize={unit}\n",
            )
            size = len(data) // 11 + 1  # over nine chunks, which may split a sample
            for number, at in enumerate(range(0, len(data), size), 1):
                archive.writestr(f"logic-1-{number}", data[at : at + size])
        return file.getvalue()

    def vcd(self):
        """As Saleae's, which does not state the rate."""
        head = f"$timescale 1ns $end\n$var wire 1 ! idle $end\n$var wire 1 # {self.name} $end\n"
        rows = [f"#{round(at * self.step)}\n{level}#\n" for at, level in self.changes.items()]
        end = f"#{round(self.count * self.step)}\n"
        return "".join([head, "$enddefinitions $end\n", *rows, end]).encode()

    def saleae_csv(self):
        changes = self.changes | {self.count: [*self.changes.values()][-1]}
        rows = [f"{at * self.step / 1e9:.9f},0,{level}\n" for at, level in changes.items()]
        return "".join([f"Time [s],idle,{self.name}\n", *rows]).encode()

    def sigrok_csv(self):
        head = f"; Channels (2/8): idle, {self.name}\n; Samplerate: {self.mhz} MHz\nlogic,logic\n"
        return head.encode() + np.array([b"0,0\n", b"0,1\n"])[self.levels()].tobytes()


FORMATS = (Sampled.sr, Sampled.vcd, Sampled.saleae_csv, Sampled.sigrok_csv)
