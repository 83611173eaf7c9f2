"""As much HTTP as the page's few routes need: one request and one reply on each connection."""

import json

from micropython import const

from firmware.net import radio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Reply = tuple[int, bytes, str]  # the status, the body, and header lines

_REQUEST_BYTES = const(3072)
_BODY_BYTES = const(64)
_KEPT = ("host", "origin", "cookie", "content-length", "sec-websocket-key")
_HEADERS = (
    "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\r\n"
)


class Refused(Exception):
    """Its argument is the reply."""


class Request:
    """`headers` holds only those that a route looks at: a browser sends over a kilobyte."""

    def __init__(self, stream: "Any") -> None:
        self.stream = stream
        self.seconds_left = 0  # until the server drops it
        self.route = ""  # `GET /history`, once all of it is read
        self.query: dict[str, str] = {}
        self.headers: dict[str, str] = {}
        self.body = b""
        self._room = _REQUEST_BYTES

    async def read(self) -> None:
        try:
            method, target, version = (await self._line()).split()
            path, _, query = target.partition("?")
            for pair in query.split("&"):
                name, _, value = pair.partition("=")
                self.query[_unquoted(name)] = _unquoted(value)
            while line := await self._line():
                name, value = line.split(":", 1)
                if name.lower() in _KEPT:
                    self.headers[name.lower()] = value.strip()
            length = int(self.headers.get("content-length", 0))
            if length < 0 or not version.startswith("HTTP/"):
                raise ValueError
        except ValueError:
            raise Refused(text(400, "The request cannot be read"))
        if length > _BODY_BYTES:
            raise Refused(text(413, "The request is too large"))
        while len(self.body) < length:
            await self._read_more()
        self.body = self.body[:length]
        self.route = f"{method} {path}"

    def cookie(self, wanted: str) -> str:
        for pair in self.headers.get("cookie", "").split(";"):
            name, _, value = pair.strip().partition("=")
            if name == wanted:
                return value
        return ""

    async def answer(self, reply: "Reply") -> None:
        status, body, headers = reply
        reason = "OK" if status == 200 else "N/A"
        head = f"HTTP/1.0 {status} {reason}\r\nContent-Length: {len(body)}\r\n{headers}{_HEADERS}"
        await self.write(head.encode())
        await self.write(body)

    async def write(self, data: bytes) -> None:
        self.stream.write(data)
        await self.stream.drain()

    async def _line(self) -> str:
        while b"\n" not in self.body:
            await self._read_more()
        line, self.body = self.body.split(b"\n", 1)
        return line.decode().strip()

    async def _read_more(self) -> None:
        if not self._room:
            raise Refused(text(431, "The request is too large"))
        more = await self.stream.read(min(self._room, 512))
        if not more:
            raise EOFError
        radio.heard = True
        self._room -= len(more)
        self.body += more


def text(status: int, body: "str | bytes", headers: str = "") -> "Reply":
    content = body.encode() if isinstance(body, str) else body
    return status, content, "Content-Type: text/plain; charset=UTF-8\r\n" + headers


def data(status: int, value: object, headers: str = "") -> "Reply":
    kind = "Content-Type: application/json; charset=UTF-8\r\n"
    return status, json.dumps(value).encode(), kind + headers


def _unquoted(quoted: str) -> str:
    first, *rest = quoted.split("%")
    return first + "".join([chr(int(part[:2], 16)) + part[2:] for part in rest])
