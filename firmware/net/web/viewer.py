"""One browser's WebSocket (RFC 6455), on which the meter speaks and the browser only answers."""

import asyncio
from binascii import b2a_base64
from hashlib import sha1
from struct import pack

from micropython import const

from firmware.net import radio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.net.web.http import Request

_BACKLOG = const(8)
_PER_PING = const(5)
_STALLED_S = const(5)
_SHORT = const(125)  # bytes: the most that fits a frame's own length field
_TEXT, _CLOSE, _PING, _PONG = 1, 8, 9, 10
_KEY_SUFFIX = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
_ACCEPTED = (
    b"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Accept: "
)


class Viewer:
    """Sends a few messages, and then no more until the browser has answered a ping.

    The chip's sockets share 8 KB for what is not yet acknowledged, and when that is used up even
    a non-blocking write blocks. So a stalled viewer must not be written to until it is full.
    """

    def __init__(self, request: "Request") -> None:
        self._request = request
        self._backlog: list[bytes] = []
        self._news = asyncio.Event()

    def leave(self, message: bytes) -> None:
        if len(self._backlog) >= _BACKLOG:
            self._backlog.pop(0)
        self._backlog.append(message)
        self._news.set()

    async def relay(self, welcome: "Callable[[], bool]") -> None:
        """Pass messages on for as long as the viewer is `welcome`."""
        request = self._request
        proof = sha1(request.headers["sec-websocket-key"].encode() + _KEY_SUFFIX).digest()
        request.headers.clear()
        await request.write(_ACCEPTED + b2a_base64(proof).strip() + b"\r\n\r\n")
        while welcome():
            for _ in range(_PER_PING):
                request.seconds_left = _STALLED_S
                while not self._backlog:
                    self._news.clear()
                    await self._news.wait()
                await self._send(_TEXT, self._backlog.pop(0))
            await self._send(_PING)
            if not await self._hears_pong():
                break
        await self._send(_CLOSE)

    async def _send(self, kind: int, payload: bytes = b"") -> None:
        size = len(payload)
        length = bytes((size,)) if size <= _SHORT else pack("!BH", _SHORT + 1, size)
        await self._request.write(bytes((0x80 | kind,)) + length + payload)

    async def _hears_pong(self) -> bool:
        """False if the browser closes, or says more than it has any reason to."""
        read = self._request.stream.readexactly
        while True:
            first, second = await read(2)
            radio.heard = True
            kind, size = first & 0x0F, second & 0x7F
            if size > _SHORT:
                return False
            mask = await read(4) if second & 0x80 else bytes(4)
            payload = await read(size) if size else b""
            if kind == _PING:
                unmasked = [byte ^ mask[at % 4] for at, byte in enumerate(payload)]
                await self._send(_PONG, bytes(unmasked))
            elif kind in (_PONG, _CLOSE):
                return kind == _PONG
