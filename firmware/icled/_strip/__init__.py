"""Keeps CircuitPython 10.3 from taking an earlier release's _strip.py for this folder."""
