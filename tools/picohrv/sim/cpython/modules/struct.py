"""`struct`, whose errors are ValueError, and which unpacks the start of a longer buffer."""

import struct as host
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes

calcsize = host.calcsize


def pack(layout: str, *values: Any) -> bytes:
    return host.pack(
        layout, *(as_bytes(each) if isinstance(each, str) else each for each in values)
    )


def pack_into(layout: str, buffer: Any, offset: int, *values: Any) -> None:
    packed = pack(layout, *values)
    room = memoryview(buffer).cast("B")[offset:][: len(packed)]
    if len(room) < len(packed):
        raise ValueError("buffer too small")
    room[:] = packed


def unpack_from(layout: str, buffer: Any, offset: int = 0) -> tuple[Any, ...]:
    try:
        return host.unpack_from(layout, as_bytes(buffer), offset)
    except host.error:
        raise ValueError("buffer too small") from None


unpack = unpack_from
