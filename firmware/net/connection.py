"""A TCP connection, with or without TLS, that never blocks and in which every wait has an end."""

import asyncio
import socket
from errno import EINPROGRESS, ENOMEM
from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

from firmware.net import radio
from firmware.net.faults import BAD_REPLY, NO_ANSWER, NO_MEMORY, Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SEGMENT = const(800)

_CONNECT_S = const(10)
_LOOK_MS = const(10)
_PIECE = const(512)


def fault_of(error: OSError) -> Fault:
    if error.errno == ENOMEM or "ALLOC_FAILED" in str(error):
        return Fault(NO_MEMORY)
    if error.args[0] < 0:  # one of mbedTLS's own
        return Fault(BAD_REPLY, "The server's TLS does not suit.")
    return Fault(NO_ANSWER, "The connection was refused or lost.")


class Connection:
    """Every failure is a Fault."""

    def __init__(self) -> None:
        self.allow(_CONNECT_S)
        self._held = b""
        self.tcp: Any = None

    async def open(self, address: "tuple[str, int]") -> None:
        """Start to connect. The first write waits for the rest."""
        while not self.tcp:
            try:
                self.stream = self.tcp = socket.socket()
            except OSError:  # the chip has five, and the page's requests are short
                await self.pause()
        try:
            self.tcp.setblocking(False)
            self.tcp.connect(address)
        except OSError as error:
            if error.errno != EINPROGRESS:
                raise fault_of(error)

    def allow(self, seconds: int) -> None:
        """Set one deadline for all that follows, so that a trickle cannot stretch it."""
        self._deadline = ticks_add(ticks_ms(), seconds * 1000)

    def close(self) -> None:
        if self.tcp:
            self.stream.close()
            self.tcp.close()  # TLS lets go of it when a handshake fails
            self.tcp = None

    async def pause(self, ms: int = _LOOK_MS) -> None:
        if ticks_diff(self._deadline, ticks_ms()) <= 0:
            raise Fault(NO_ANSWER)
        await asyncio.sleep_ms(ms)

    async def write(self, data: bytes) -> None:
        """In pieces, since lwIP blocks until it has memory for the whole of a write."""
        unsent = memoryview(data)
        while unsent:
            written = self._try(self.stream.write, unsent[:SEGMENT]) or 0
            unsent = unsent[written:]
            if unsent:
                await self.pause()

    def has_news(self) -> bool:
        """Whether something has come, if only the peer's closing."""
        if not self._held:
            piece = self._try(self.stream.read, _PIECE)
            if piece is None:
                return False
            self._held = piece
            radio.heard = True
        return True

    async def read_some(self, most: int) -> bytes:
        """At least one byte, or none once the peer has closed."""
        if not self._held:
            await self.pause(0)  # a peer that never stops must not starve the other tasks
        while not self.has_news():
            await self.pause()
        piece, self._held = self._held[:most], self._held[most:]
        return piece

    async def read(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            piece = await self.read_some(count - len(data))
            if not piece:
                raise Fault(NO_ANSWER, "The server hung up.")
            data += piece
        return data

    async def read_line(self, most: int) -> bytes:
        """Without its end."""
        line = b""
        while not line.endswith(b"\n"):
            line += await self.read(self._held.find(b"\n") + 1 or len(self._held) or 1)
            if len(line) > most:
                raise Fault(BAD_REPLY)
        return line.rstrip()

    def _try(self, call: "Any", argument: object) -> "Any":
        try:
            return call(argument)
        except OSError as error:
            raise fault_of(error)
