"""Files as MicroPython has them: unbuffered, in UTF-8, and with line ends left alone."""

import io
import os
from collections.abc import Iterator
from typing import Any, Self
from weakref import WeakSet

from picohrv.sim.cpython.dialect import as_bytes, as_text
from picohrv.sim.cpython.errors import translated

_open_files: "WeakSet[File]" = WeakSet()


class File:
    def __init__(self, raw: Any, is_text: bool, path: str = "") -> None:
        self._raw = raw
        self._is_text = is_text
        self._path = path
        _open_files.add(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Any:
        if line := self.readline():
            return line
        raise StopIteration

    @translated
    def read(self, most: int = -1) -> Any:
        data = self._raw.read(most)
        if not self._is_text:
            return data
        while most > 0 and len(data.decode(errors="ignore")) < most and (more := self._raw.read(1)):
            data += more  # `most` counts characters
        return as_text(data)

    @translated
    def readinto(self, buffer: Any, most: int | None = None) -> int:
        return int(self._raw.readinto(memoryview(buffer).cast("B")[:most]))

    @translated
    def readline(self, most: int = -1) -> Any:
        line = self._raw.readline(most)
        return as_text(line) if self._is_text else line

    def readlines(self) -> list[Any]:
        return list(self)

    @translated
    def write(self, data: Any, most: int | None = None) -> int:
        unwritten = whole = as_bytes(data)[:most]
        while unwritten:
            unwritten = unwritten[self._raw.write(unwritten) :]
        return len(whole)

    @translated
    def seek(self, offset: int, whence: int = 0) -> int:
        return int(self._raw.seek(offset, whence))

    def tell(self) -> int:
        return self.seek(0, 1)

    def flush(self) -> None:
        pass

    @translated
    def close(self) -> None:
        _open_files.discard(self)
        self._raw.close()


@translated
def open_file(file: str | int, mode: str = "r", *_: object, **__: object) -> File:
    raw = io.FileIO(file, mode.replace("b", "").replace("t", ""))
    if isinstance(file, int):  # a pipe, which nothing else reads
        return File(io.BufferedReader(raw) if raw.readable() else raw, "b" not in mode)
    return File(raw, "b" not in mode, os.path.abspath(file))


def release(path: str) -> None:
    """Windows cannot remove or rename a file that is open, so its readers go on with a copy."""
    for file in tuple(_open_files):
        if file._path == os.path.abspath(path) and not file._raw.writable():
            with file._raw as raw:
                position = raw.tell()
                raw.seek(0)
                file._raw, file._path = io.BytesIO(raw.read()), ""
            file.seek(position)
