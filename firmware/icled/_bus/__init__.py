"""Keeps CircuitPython 10.3 from taking an earlier release's _bus.py for this folder."""
