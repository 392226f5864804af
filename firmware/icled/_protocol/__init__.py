"""What goes on the wire, and what comes back. Pure: it imports on any Python.

CPython evaluates annotations, so here those that name a type-only import are quoted.
"""
