"""`icled flash`: installs the library on a board, and on request a runtime or a script."""

from icled_host.flash.command import flash
from icled_host.flash.library import compiled_files, drive_files, source_files

__all__ = ["compiled_files", "drive_files", "flash", "source_files"]
