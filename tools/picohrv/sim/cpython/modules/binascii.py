"""`binascii`, which takes text as well as bytes."""

import binascii as host
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes

a2b_base64 = host.a2b_base64
unhexlify = host.unhexlify


def b2a_base64(data: Any, *, newline: bool = True) -> bytes:
    return host.b2a_base64(as_bytes(data), newline=newline)


def hexlify(data: Any, *separator: Any) -> bytes:
    return host.hexlify(as_bytes(data), *separator)


def crc32(data: Any, value: int = 0) -> int:
    return host.crc32(as_bytes(data), value)
