"""The built-in names of the board's code."""

import builtins as host
import math
import sys
from types import CodeType
from typing import Any

from picohrv.sim.cpython import compiler, dialect, errors, files, imports


def _run(source: Any, mode: str, scope: Any, local: Any) -> Any:
    if scope is None:
        caller = sys._getframe(2)
        scope, local = caller.f_globals, caller.f_locals
    scope["__builtins__"] = _names
    if not isinstance(source, CodeType):
        source = compiler.compile_source(source, "<string>", mode)
    return host.eval(source, scope, local)


def _round(number: Any, digits: int | None = None) -> Any:
    """MicroPython scales first, so 0.15 goes to 0.2 although it is stored as a little less."""
    if digits is None or not isinstance(number, float) or not math.isfinite(number):
        return host.round(number, digits)
    return host.round(number * 10.0**digits, 0) / 10.0**digits


def _delattr(owner: object, name: str) -> None:
    if name != "__module__":  # without which CPython has no class
        host.delattr(owner, name)


def _print(*values: object, sep: str = " ", end: str = "\n", file: Any = None) -> None:
    (file or imports.load("sys").stdout).write(sep.join(map(str, values)) + end)


_names = globals()
_names |= {name: value for name, value in vars(host).items() if not name.startswith("_")}
_names |= {
    "__build_class__": host.__build_class__,
    "__dialect__": dialect,
    "__import__": imports.import_,
    "OSError": errors.OSError,
    "compile": compiler.compile_source,
    "const": lambda value: value,
    "delattr": _delattr,
    "eval": lambda source, scope=None, local=None: _run(source, "eval", scope, local),
    "exec": lambda source, scope=None, local=None: _run(source, "exec", scope, local),
    "open": files.open_file,
    "print": _print,
    "round": _round,
    "uint": lambda value: int(value) & 0xFFFFFFFF,
}
