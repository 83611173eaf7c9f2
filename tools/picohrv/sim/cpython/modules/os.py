"""`os`, alike on every system: paths have `/`, and `rename` replaces."""

import os as host
import shutil
from collections.abc import Iterator

from picohrv.sim.cpython import files
from picohrv.sim.cpython.errors import translated

_BLOCK = 4096

sep = "/"
urandom = host.urandom
chdir = translated(host.chdir)
mkdir = translated(host.mkdir)
rmdir = translated(host.rmdir)


def getcwd() -> str:
    return host.getcwd().replace(host.sep, "/")


@translated
def listdir(path: str = "") -> list[str]:
    return host.listdir(path or ".")


def ilistdir(path: str = "") -> Iterator[tuple[str, int, int, int]]:
    found = {name: stat(host.path.join(path, name)) for name in listdir(path)}
    return ((name, status[0] & 0xF000, 0, status[6]) for name, status in found.items())


@translated
def stat(path: str) -> tuple[int, ...]:
    return tuple(map(int, host.stat(path or ".")))


@translated
def statvfs(path: str) -> tuple[int, ...]:
    total, _, free = (count // _BLOCK for count in shutil.disk_usage(path or "."))
    return _BLOCK, _BLOCK, total, free, free, 0, 0, 0, 0, 255


@translated
def remove(path: str) -> None:
    files.release(path)
    host.remove(path)


unlink = remove


@translated
def rename(old: str, new: str) -> None:
    files.release(old)
    files.release(new)
    host.replace(old, new)
