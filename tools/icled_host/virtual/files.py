"""The board's filesystem: a folder on the host, which its paths cannot leave."""

import errno
import os
import posixpath
import stat
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any


class Files:
    def __init__(self) -> None:
        self.root = Path.cwd()
        self.sys_path = ["", "/lib"]
        self._folder = "/"

    def _absolute(self, path: "str | os.PathLike[str]") -> str:
        return posixpath.normpath(posixpath.join(self._folder, os.fspath(path)))  # /.. is /

    def on_host(self, path: "str | os.PathLike[str]") -> Path:
        found = self.root / self._absolute(path).lstrip("/")
        if not found.resolve().is_relative_to(self.root):  # by a link, or a drive letter
            raise OSError(errno.ENOENT, "outside the script's folder", os.fspath(path))
        return found

    def open(self, path: str, mode: str = "r", *arguments: Any, **options: Any) -> Any:
        if "b" not in mode and len(arguments) < 2:
            options.setdefault("encoding", "utf-8")
        return open(self.on_host(path), mode, *arguments, **options)

    def _stat(self, path: str) -> tuple[int, ...]:
        found = self.on_host(path).stat()
        return (stat.S_IFMT(found.st_mode), 0, 0, 0, 0, 0, found.st_size, 0, 0, 0)

    def _entries(self, path: str = "") -> Iterator[tuple[str, int, int, int]]:
        for name in sorted(os.listdir(self.on_host(path))):
            found = (self.on_host(path) / name).lstat()
            yield name, stat.S_IFMT(found.st_mode), 0, found.st_size

    def _change_folder(self, path: str) -> None:
        os.listdir(self.on_host(path))
        self._folder = self._absolute(path)

    def setting(self, key: str, default: object = None) -> object:
        """CircuitPython's os.getenv()."""
        path = self.on_host("/settings.toml")
        text = path.read_text(encoding="utf-8-sig") if path.is_file() else ""
        return tomllib.loads(text).get(key, default)

    def os_functions(self) -> dict[str, Callable[..., Any]]:
        def mapped(function: Callable[..., Any]) -> Callable[..., Any]:
            return lambda *paths: function(*map(self.on_host, paths))

        changers = (os.remove, os.unlink, os.mkdir, os.rmdir, os.rename)
        return {function.__name__: mapped(function) for function in changers} | {
            "listdir": lambda path="": [entry[0] for entry in self._entries(path)],
            "ilistdir": self._entries,
            "stat": self._stat,
            "chdir": self._change_folder,
            "getcwd": lambda: self._folder,
            "sync": lambda: None,
        }
