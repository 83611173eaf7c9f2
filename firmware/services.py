"""What runs in the background. Each is a module of `net` with a `start(ctx)`, loaded if wanted."""

import asyncio
import sys

from firmware.board import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    from firmware.config import Config
    from firmware.net.web.live import Feed
    from firmware.net.web.pairing import Pairing
    from firmware.store.outbox import Outbox

    # The services know the Context, which knows them only as these.

    class Link(Protocol):
        fault: str | None  # why the latest attempt failed

        @property
        def connected(self) -> bool: ...

    class Wifi(Link, Protocol):
        station: Any

        @property
        def address(self) -> str | None: ...
        async def joined(self) -> None: ...
        async def join_now(self) -> None: ...

    class Site(Protocol):
        pairing: Pairing
        feed: Feed
        problem: str

        @property
        def address(self) -> str | None: ...

    class Strap(Protocol):
        name: str
        connection: int | None
        problem: str


def _wanted(config: "Config", has_radio: bool) -> "tuple[tuple[str, object, int], ...]":
    """Each module, whether it should run, and the free bytes that it needs if it can pause.

    They start from the top, and pause from the bottom.
    """
    mqtt, online = config["mqtt"], has_radio and config["wifi"]["ssid"]
    return (
        ("wifi", online, 0),
        ("ntp", online, 0),
        ("pending", mqtt["host"], 0),
        ("bluetooth", has_radio and config["bluetooth"]["enabled"], 0),
        ("publisher", online and mqtt["host"], 60_000 if mqtt["tls"] else 5000),
        ("web.site", online and config["web"]["enabled"], 20_000),
    )


class Services:
    """A service fills in its own field when it starts, and empties it when it ends."""

    wifi: "Wifi | None" = None
    outbox: "Outbox | None" = None
    publisher: "Link | None" = None
    bluetooth: "Strap | None" = None
    web: "Site | None" = None
    # These outlive Kubios's code.
    kubios_token = ""
    kubios_dialect = ""

    def __init__(self, config: "Config", ctx: object) -> None:
        self.running: dict[str, asyncio.Task[None] | None] = {}
        self.has_radio = system.has_radio()
        self._config = config
        self._ctx = ctx

    @property
    def network(self) -> "Wifi":
        """For code that runs only where Wi-Fi is set up."""
        assert self.wifi
        return self.wifi

    def wanted(self) -> "list[tuple[str, int]]":
        table = _wanted(self._config, self.has_radio)
        return [(name, need) for name, wanted, need in table if wanted]

    def start(self, name: str) -> None:
        """The module's `start` returns the task whose end stops the service, if it can stop."""
        __import__("firmware.net." + name)
        self.running[name] = sys.modules["firmware.net." + name].start(self._ctx)

    async def stop(self, name: str) -> None:
        task = self.running.pop(name)
        if task:
            await asyncio.sleep_ms(0)  # one that has not begun would not clean up
            task.cancel()
            await asyncio.sleep_ms(10)  # for it and the tasks that it cancels in turn
