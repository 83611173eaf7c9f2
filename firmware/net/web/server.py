"""Connections, with limits on their number and their time.

The chip has five connections in all. A browser that finds them taken tries again by itself.
"""

import asyncio

from micropython import const

from firmware import memory
from firmware.net.web.http import Refused, Request

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.net.web.http import Reply

_CROWD = const(4)
_REQUEST_S = const(5)
_REPLY_S = const(10)


class Server:
    """`answer` gives the reply, or None once it has used the connection itself."""

    def __init__(self, answer: "Callable[[Request], Awaitable[Reply | None]]") -> None:
        self._answer = answer
        self._tasks: dict[Request, Any] = {}
        self._listener: Any = None

    async def listen(self, port: int) -> None:
        self._listener = await asyncio.start_server(self._serve, "0.0.0.0", port)

    def close(self) -> None:
        if self._listener:
            self._listener.close()
            self._listener = None
        while self._tasks:
            self._tasks.popitem()[1].cancel()

    def tick(self) -> None:
        """Call once a second."""
        crowded = len(self._tasks) >= _CROWD
        for request in tuple(self._tasks):
            request.seconds_left -= 1
            if crowded and not request.route:  # it has one more second, as others may wait
                request.seconds_left = min(request.seconds_left, 0)
            if request.seconds_left < 0:
                self._tasks.pop(request).cancel()

    async def _serve(self, stream: "Any", _: object) -> None:
        request = None
        try:
            if self._listener and memory.has(memory.REQUEST):
                request = Request(stream)
                self._tasks[request] = asyncio.current_task()
                await self._respond(request)
        except (OSError, EOFError, MemoryError):
            pass  # the browser has gone, or will try again
        finally:
            if request in self._tasks:
                del self._tasks[request]
            await stream.wait_closed()

    async def _respond(self, request: Request) -> None:
        try:
            request.seconds_left = _REQUEST_S
            await request.read()
            request.seconds_left = _REPLY_S
            reply = await self._answer(request)
        except Refused as refusal:
            reply = refusal.args[0]
        if reply:
            await request.answer(reply)
