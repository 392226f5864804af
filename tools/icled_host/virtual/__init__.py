"""The virtual Pico: the unchanged firmware on CPython, with emulated PIO, DMA and LEDs."""
