"""Ends a command quietly when the reader of its output, such as `head`, has left."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO, cast

_STATUS = 141  # what a shell reports for a program that SIGPIPE ended


class Closed(BaseException):
    """Unlike BrokenPipeError, it passes through rich, argparse and a simulated script."""


class _Output:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except BrokenPipeError:
            raise Closed from None

    def flush(self) -> None:
        try:
            self._stream.flush()
        except BrokenPipeError:
            raise Closed from None


@contextmanager
def watched() -> Iterator[None]:
    with redirect_stdout(sys.stdout if sys.stdout.isatty() else cast(TextIO, _Output(sys.stdout))):
        try:
            yield
        finally:
            sys.stdout.flush()  # or short output would meet the closed pipe only at exit


def leave() -> int:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # exit flushes it again
    return _STATUS
