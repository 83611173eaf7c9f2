"""TCP streams and servers, on whichever `socket` module the board has put in place."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from picohrv.sim.cpython import imports
from picohrv.sim.cpython.dialect import as_bytes
from picohrv.sim.cpython.modules import errno
from picohrv.sim.cpython.modules.select import POLLIN, POLLOUT

from .core import CancelledError, Task, io_queue, sleep_ms


class Stream:
    """Both reader and writer. Only `wait_closed` closes it."""

    def __init__(self, stream: Any, extra: dict[str, Any] | None = None) -> None:
        self.s = stream
        self.out_buf = b""
        self._extra = extra or {}

    def get_extra_info(self, name: str) -> Any:
        return self._extra[name]

    def close(self) -> None:
        pass

    async def wait_closed(self) -> None:
        self.s.close()

    aclose = wait_closed

    async def _when_readable(self, read: Callable[..., Any], *arguments: object) -> Any:
        while True:
            await io_queue.until(self.s, POLLIN)
            if (result := read(*arguments)) is not None:
                return result

    async def read(self, most: int = -1) -> bytes:
        data: bytes = await self._when_readable(self.s.read, most)
        while most < 0 and data and (more := await self._when_readable(self.s.read, most)):
            data += more
        return data

    async def readinto(self, buffer: Any) -> int:
        return int(await self._when_readable(self.s.readinto, buffer))

    async def readexactly(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            if not (more := await self.read(count - len(data))):
                raise EOFError
            data += more
        return data

    async def readline(self) -> bytes:
        line = b""
        while not line.endswith(b"\n") and (more := await self._when_readable(self.s.readline)):
            line += more
        return line

    def write(self, data: Any) -> None:
        data = as_bytes(data)
        written = 0 if self.out_buf else self.s.write(data) or 0
        self.out_buf += data[written:]

    async def drain(self) -> None:
        if not self.out_buf:
            await sleep_ms(0)
        while self.out_buf:
            await io_queue.until(self.s, POLLOUT)
            self.out_buf = self.out_buf[self.s.write(self.out_buf) or 0 :]

    async def awrite(self, data: Any, start: int = 0, count: int = -1) -> None:
        self.write(as_bytes(data)[start : None if count < 0 else start + count])
        await self.drain()


class Server:
    def __init__(self, listener: Any, serve: Callable[[Stream, Stream], Any]) -> None:
        self._closed = False
        self.task = Task(self._accept(listener, serve))

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()
        await self.wait_closed()

    def close(self) -> None:
        self._closed = True
        self.task.cancel()

    async def wait_closed(self) -> None:
        await self.task

    async def _accept(self, listener: Any, serve: Callable[[Stream, Stream], Any]) -> None:
        try:
            while True:
                await io_queue.until(listener, POLLIN)
                with suppress(OSError):  # the peer has gone already
                    connection, peer = listener.accept()
                    connection.setblocking(False)
                    stream = Stream(connection, {"peername": peer})
                    Task(serve(stream, stream))
        except CancelledError:
            listener.close()
            if not self._closed:
                raise


def _socket_for(host: str, port: int) -> tuple[Any, Any]:
    module = imports.load("socket")
    address = module.getaddrinfo(host, port)[0][-1]
    socket = module.socket()
    socket.setblocking(False)
    return socket, address


async def open_connection(host: str, port: int, ssl: Any = None) -> tuple[Stream, Stream]:
    socket, address = _socket_for(host, port)
    try:
        socket.connect(address)
    except OSError as error:
        if error.errno not in (errno.EINPROGRESS, errno.EAGAIN):
            raise
    if ssl:
        socket = ssl.wrap_socket(socket, server_hostname=host, do_handshake_on_connect=False)
    await io_queue.until(socket, POLLOUT)
    stream = Stream(socket)
    return stream, stream


async def start_server(
    serve: Callable[[Stream, Stream], Any], host: str, port: int, backlog: int = 5
) -> Server:
    listener, address = _socket_for(host, port)
    module = imports.load("socket")
    listener.setsockopt(module.SOL_SOCKET, module.SO_REUSEADDR, 1)
    listener.bind(address)
    listener.listen(backlog)
    server = Server(listener, serve)
    try:
        await sleep_ms(0)
    except CancelledError:
        server.close()
        raise
    return server
