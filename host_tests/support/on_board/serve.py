"""Runs in MicroPython for the host, with the virtual Pico's hardware in place of its own."""

import sys

from link import COMMON_ERRORS, Link

buffers = []  # that DMA writes to, in the order in which they were handed over


class Dma:
    """Buffers cross the link as copies, so what DMA writes has to be copied back."""

    def __init__(self):
        object.__setattr__(self, "_channel", host_rp2.DMA())

    def __getattr__(self, name):
        return getattr(self._channel, name)

    def __setattr__(self, name, value):
        setattr(self._channel, name, value)

    def config(self, **options):
        buffers[:] = [options["write"]]
        self._channel.config(**options)


class Pio:
    """Programs cross as copies too, and PIO writes its load offset into them."""

    OUT_LOW, OUT_HIGH = 2, 3

    def __init__(self, index):
        self._block = host_rp2.PIO(index)

    def add_program(self, program):
        program[1:] = changed_by(self._block.add_program, program)[1:]

    def remove_program(self, program):
        program[1:] = changed_by(self._block.remove_program, program)[1:]


class Module:
    def __init__(self, source=None, **names):
        self._source = source
        for name, value in names.items():
            setattr(self, name, value)

    def __getattr__(self, name):
        value = getattr(self._source, name)
        setattr(self, name, value)
        return value


class Root:
    def start(self, modules, machine, on_host):
        global host_rp2, changed_by
        host_rp2, changed_by = modules["rp2"], on_host
        sys.modules.update(modules)
        sys.modules["rp2"] = Module(host_rp2, DMA=Dma, PIO=Pio)
        implementation = Module(sys.implementation, _machine=machine)
        sys.modules["sys"] = Module(sys, platform="rp2", implementation=implementation)

    def load(self, name):
        return __import__(name, None, None, ("__name__",))

    def dma_wrote(self, start, words):
        for offset, word in enumerate(words):
            buffers[0][start + offset] = word


def read():
    return sys.stdin.readline() or sys.exit()


sys.path.append(sys.argv[1])
Link(read, print, Root(), COMMON_ERRORS).serve()
