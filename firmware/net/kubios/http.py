"""One HTTP POST with a deadline and a size limit. The built-in `requests` would block."""

from micropython import const

from firmware.addresses import split_url
from firmware.net import dial
from firmware.net.faults import BAD_REPLY, Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.net.connection import Connection

_REPLY_S = const(20)
_MOST_BYTES = const(8192)
_LONGEST_LINE = const(2048)
_MOST_HEADERS = const(64)


async def post(ctx: "Context", url: str, request: bytes) -> "tuple[int, bytes]":
    """The status, and the body if that is 200. No redirect is followed: the keys would go too."""
    secure, host, port, _ = split_url(url)
    link = await dial.connect(ctx, host, port, secure, request)
    try:
        link.allow(_REPLY_S)
        status = 100
        while status < 200:
            status, fields = await _read_head(link)
        return status, await _read_body(link, fields) if status == 200 else b""
    except (ValueError, IndexError):
        raise Fault(BAD_REPLY, "It is not HTTP.")
    finally:
        link.close()


def request_of(url: str, headers: "dict[str, str]", body: str) -> bytes:
    """Apart from `post`, so that its pieces are not held through the handshake."""
    lines = [
        f"POST {split_url(url)[3]} HTTP/1.1",
        f"Host: {url.split('/')[2]}",
        "Connection: close",
    ]
    lines += [f"{name}: {value}" for name, value in headers.items()]
    lines += ["Accept: application/json", f"Content-Length: {len(body)}", "", body]
    return "\r\n".join(lines).encode()


async def _read_head(link: "Connection") -> "tuple[int, dict[bytes, bytes]]":
    status = int((await link.read_line(_LONGEST_LINE)).split()[1])
    fields: dict[bytes, bytes] = {}
    for _ in range(_MOST_HEADERS):
        line = await link.read_line(_LONGEST_LINE)
        if not line:
            return status, fields
        name, _, value = line.lower().partition(b":")
        if name in (b"content-length", b"transfer-encoding"):
            fields[name] = value.strip()
    raise ValueError


async def _read_body(link: "Connection", fields: "dict[bytes, bytes]") -> bytes:
    body = b""
    if b"chunked" in fields.get(b"transfer-encoding", b""):
        while size := int((await link.read_line(_LONGEST_LINE)).split(b";")[0], 16):
            body += await link.read(_within_limit(size, len(body)))
            await link.read_line(2)
    elif b"content-length" in fields:
        body = await link.read(_within_limit(int(fields[b"content-length"])))
    else:
        while piece := await link.read_some(512):
            _within_limit(len(piece), len(body))
            body += piece
    return body


def _within_limit(size: int, so_far: int = 0) -> int:
    if not 0 <= size <= _MOST_BYTES - so_far:
        raise Fault(BAD_REPLY, "It is too large.")
    return size
