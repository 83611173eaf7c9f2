"""`sys`, which gives the MicroPython that the firmware is made for as the implementation."""

import io
import sys as host
import traceback
from collections import namedtuple
from typing import Any

from picohrv.sim.cpython import imports
from picohrv.sim.cpython.files import File


class _Implementation(namedtuple("_Implementation", "name version")):
    _machine = "CPython standing in"
    _mpy = 6 | 3 << 8


implementation = _Implementation("micropython", (1, 28, 0, ""))
version = "3.4.0; MicroPython v1.28.0"
version_info = (3, 4, 0)
platform = host.platform
byteorder = host.byteorder
maxsize = host.maxsize
exit = host.exit
exc_info = host.exc_info
argv: list[str] = []
modules = imports.modules
path = imports.path
stdin = File(io.BytesIO(), is_text=True)
stdout = File(io.FileIO(1, "w", closefd=False), is_text=True)
stderr = File(io.FileIO(2, "w", closefd=False), is_text=True)


def print_exception(error: BaseException, file: Any = stdout) -> None:
    lines = ["Traceback (most recent call last):"] if error.__traceback__ else []
    for frame, number in traceback.walk_tb(error.__traceback__):
        code = frame.f_code
        lines.append(f'  File "{code.co_filename}", line {number}, in {code.co_name}')
    file.write("\n".join([*lines, f"{type(error).__name__}: {error}\n"]))
