"""The host's TCP as MicroPython's Unix port has it, for the simulated board to build lwIP on."""

import os
import socket as host
import struct
from typing import Any

from picohrv.sim.cpython.dialect import as_bytes
from picohrv.sim.cpython.errors import translated

AF_INET, SOCK_STREAM = host.AF_INET, host.SOCK_STREAM
SOL_SOCKET, SO_REUSEADDR = host.SOL_SOCKET, host.SO_REUSEADDR

_SOCKADDR = struct.Struct("!2xH4s8x")


def _packed(address: Any) -> bytes:
    return _SOCKADDR.pack(address[1], host.inet_aton(address[0]))


def _unpacked(address: bytes) -> tuple[str, int]:
    port, number = _SOCKADDR.unpack(address)
    return host.inet_ntoa(number), port


@translated
def getaddrinfo(name: str, port: int, *_: int) -> list[tuple[int, int, int, None, bytes]]:
    found = host.getaddrinfo(as_bytes(name), port, AF_INET, SOCK_STREAM)
    return [(AF_INET, SOCK_STREAM, 0, None, _packed(each[-1])) for each in found]


class socket:
    @translated
    def __init__(self, *, accepted: host.socket | None = None) -> None:
        self._real = accepted or host.socket()
        self.fileno = self._real.fileno
        self.setblocking = translated(self._real.setblocking)
        self.listen = translated(self._real.listen)
        self.close = translated(self._real.close)

    @translated
    def setsockopt(self, level: int, option: int, value: int) -> None:
        # Windows needs no leave to use a port again, and with it would share one that is in use.
        if (level, option) != (SOL_SOCKET, SO_REUSEADDR) or os.name != "nt":
            self._real.setsockopt(level, option, value)

    @translated
    def bind(self, address: bytes) -> None:
        self._real.bind(_unpacked(address))

    @translated
    def connect(self, address: bytes) -> None:
        self._real.connect(_unpacked(address))

    @translated
    def accept(self) -> "tuple[socket, bytes]":
        real, peer = self._real.accept()
        return socket(accepted=real), _packed(peer)

    @translated
    def read(self, most: int = -1) -> bytes:
        return self._real.recv(most if most >= 0 else 1 << 16)

    @translated
    def write(self, data: Any) -> int:
        return self._real.send(as_bytes(data))
