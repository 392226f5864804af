"""Keeps CircuitPython 10.3 from taking an earlier release's _view.py for this folder."""
