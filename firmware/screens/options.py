"""A list of config values that the knob changes and that are saved at once."""

from firmware.screens import widgets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from firmware.context import Context
    from firmware.screens.widgets import Row


async def save(ctx: "Context", section: str, key: str, value: object) -> None:
    if ctx.config[section][key] == value:
        return
    from firmware.store import settings  # with the config's rules, which are large

    ctx.config[section][key] = value
    try:
        settings.save(section, key, value)
    except (OSError, ValueError) as error:
        cause = "The flash is full" if isinstance(error, OSError) else f"config.json {error}"
        await widgets.notice(ctx, "Not saved", f"{cause}. The setting holds until a restart.")


class Option:
    """`values` are chosen from a list in the words of `spell`, or by number if there is a unit."""

    def __init__(
        self,
        label: str,
        path: str,
        values: "Sequence[Any]",
        spell: "Callable[[Any], str]" = str,
        unit: str = "",
        unset: str = "not set",
    ) -> None:
        self._label = label
        self._section, self._key = path.split(".")
        self._values = values
        self._spell: Callable[[Any], str] = lambda value: unset if value is None else spell(value)
        self._unit = unit

    def row(self, ctx: "Context") -> "Row":
        return self._label, self._spell(ctx.config[self._section][self._key])

    async def open(self, ctx: "Context") -> None:
        value = ctx.config[self._section][self._key]
        if self._unit:
            value = await widgets.pick_number(ctx, self._label, self._unit, self._values, value)
        else:
            rows = [self._spell(choice) for choice in self._values]
            at = self._values.index(value) if value in self._values else 0
            value = self._values[await widgets.Chooser(self._label, rows, at).choose(ctx)]
        await save(ctx, self._section, self._key, value)


async def edit(ctx: "Context", title: str, options: "Sequence[Option]") -> None:
    chooser = widgets.Chooser(title)
    while True:
        chooser.rows = [option.row(ctx) for option in options] + ["Back"]
        chosen = await chooser.choose(ctx)
        if chosen == len(options):
            return
        await options[chosen].open(ctx)
