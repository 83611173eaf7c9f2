"""Settings."""

from firmware import clock
from firmware.screens import bluetooth, options, set_clock, web_page, zone_dial
from firmware.screens.options import Option
from firmware.screens.words import duration

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from firmware.context import Context
    from firmware.screens.widgets import Row


class _Service(Option):
    """Shown as on or off here, and switched on a screen of its own."""

    def __init__(
        self, label: str, section: str, screen: "Callable[[Context], Awaitable[None]]"
    ) -> None:
        super().__init__(label, section + ".enabled", (), lambda on: "on" if on else "off")
        self._screen = screen

    async def open(self, ctx: "Context") -> None:
        await self._screen(ctx)


class _Clock(Option):
    def row(self, ctx: "Context") -> "Row":
        return "Clock", ctx.local_time.words(clock.stamp()) if clock.is_set() else "not set"

    async def open(self, ctx: "Context") -> None:
        await set_clock.run(ctx)


class _Zone(Option):
    def row(self, ctx: "Context") -> "Row":
        return "Time zone", zone_dial.words(zone_dial.offset_min(ctx))

    async def open(self, ctx: "Context") -> None:
        await zone_dial.run(ctx)


_OPTIONS = (
    Option("Duration", "analysis.seconds", (30, 60, 120, 300), duration),
    Option("Age", "person.age", (None,) + tuple(range(18, 100)), unit="years"),
    Option("Sex", "person.sex", (None, "female", "male")),
    _Clock("Clock", "clock.zone", ()),
    _Zone("Time zone", "clock.zone", ()),
    _Service("Web page", "web", web_page.run),
    _Service("Bluetooth", "bluetooth", bluetooth.run),
)


async def run(ctx: "Context") -> None:
    await options.edit(ctx, "Settings", _OPTIONS)
