"""Where MicroPython's own types behave otherwise than CPython's. `compiler` puts in the calls."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from picohrv.sim.cpython.modules import gc

_CONVERSION = re.compile(r"%[-+ #0-9.]*([a-zA-Z%])")


def as_bytes(data: Any) -> bytes:
    """To MicroPython a string is a buffer too, which holds its UTF-8."""
    if isinstance(data, str):
        return data.encode("utf-8", "surrogatepass")
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def as_text(data: Any) -> str:
    return data if isinstance(data, str) else str(data, "utf-8", "surrogatepass")


def viewable(data: object) -> object:
    return as_bytes(data) if isinstance(data, str) else data


def within_heap(size: object) -> object:
    if isinstance(size, int) and size > gc.heap_bytes:
        raise MemoryError(f"memory allocation failed, allocating {size} bytes")
    return size


def ptr8(buffer: Any) -> Any:
    if isinstance(buffer, str):
        return as_bytes(buffer) + b"\0"
    return buffer if isinstance(buffer, bytes | bytearray) else memoryview(buffer).cast("B")


def ptr16(buffer: Any) -> Any:
    return _words(buffer, "H", 2)


def ptr32(buffer: Any) -> Any:
    return _words(buffer, "I", 4)


def _words(buffer: Any, code: Any, size: int) -> Any:
    if getattr(buffer, "typecode", "") == code:
        return buffer
    view = memoryview(buffer).cast("B")
    return view[: len(view) // size * size].cast(code)


class _Float(float):
    """Printed with fewer digits, an exact half goes away from zero, not to the even digit."""

    def __format__(self, spec: str) -> str:
        return format(_past_half(self) if "." in spec else float(self), spec)


def _past_half(value: float) -> float:
    is_short = value and math.isfinite(value) and (value * 2**20).is_integer()
    return math.nextafter(value, value * 2) if is_short else float(value)


def formattable(value: object) -> object:
    return _Float(value) if isinstance(value, float) else value


def percent(template: str, values: Any) -> str:
    if isinstance(values, dict):
        return template % values
    kinds = (kind for kind in _CONVERSION.findall(template) if kind != "%")
    return template % tuple(
        _past_half(value) if next(kinds, "s") in "efg" and isinstance(value, float) else value
        for value in (values if isinstance(values, tuple) else (values,))
    )


def _format(template: str, *values: object, **named: object) -> str:
    return template.format(
        *map(formattable, values), **{name: formattable(value) for name, value in named.items()}
    )


def _ascii_only(method: str) -> Callable[..., Any]:
    """MicroPython knows letters, digits and spaces only in ASCII, as CPython's `bytes` do."""

    def call(text: str) -> Any:
        result = getattr(as_bytes(text), method)()
        return as_text(result) if isinstance(result, bytes) else result

    return call


_BY_LETTER = ("isalpha", "isdigit", "islower", "isspace", "isupper", "lower", "upper")
_METHODS: dict[tuple[type, str], Callable[..., Any]] = {
    (str, "format"): _format,
    (str, "encode"): lambda text, *_: as_bytes(text),
    (bytes, "decode"): lambda data, *_: as_text(data),
    **{(str, method): _ascii_only(method) for method in _BY_LETTER},
}
_ONLY_IN_CPYTHON = ("__dict__", "__doc__", "__weakref__")
ATTRIBUTES = {"__dict__", *(name for _, name in _METHODS)}


def attribute(owner: object, name: str) -> Any:
    if method := _METHODS.get((type(owner), name)):
        return partial(method, owner)
    if name == "__dict__" and isinstance(owner, type):  # a copy, so the class may change meanwhile
        return {key: value for key, value in vars(owner).items() if key not in _ONLY_IN_CPYTHON}
    return getattr(owner, name)
