"""Pages that the knob turns through, and the tables of figures on them."""

from micropython import const

from firmware.screens.canvas import WIDTH
from firmware.screens.fonts import BOLD, MEDIUM, SMALL
from firmware.screens.widgets import clamp
from firmware.screens.words import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from firmware.context import Context
    from firmware.screens.canvas import Canvas

    Page = Callable[[], None]
    Figure = tuple[str, str, int, str]  # label, key, decimals, unit

_UNIT_X = const(109)
_PAUSE_MS = const(80)


async def browse(
    ctx: "Context", pages: "Sequence[Page]", at: int = 0, open_start: bool = False
) -> int:
    """Each page draws itself. Returns the index of the one on which the knob was pressed.

    With `open_start`, a turn back from the first page returns its detents, which are negative.
    """
    display = ctx.canvas.display
    spinning = False
    while True:
        pages[at]()
        # The rule under the title doubles as the scroll bar.
        if len(pages) > 1:
            left = WIDTH * at // len(pages)
            display.hline(left, 11, WIDTH * (at + 1) // len(pages) - left, 1)
        ctx.canvas.show()
        event = await ctx.controls.event(_PAUSE_MS if spinning else None)
        if event is None:
            spinning = False
            continue
        if not event:
            return at
        if open_start and event < 0 and not at and not spinning:
            return event
        at = clamp(at + event, 0, len(pages) - 1)
        spinning = open_start and not at  # a quick turn back stops at the first page


def draw_table(
    canvas: "Canvas", title: str, values: "dict[str, Any]", figures: "Sequence[Figure]"
) -> None:
    """A page of up to four figures, of which the first is large."""
    canvas.clear(title)
    y = 23
    font = MEDIUM
    for label, key, decimals, unit in figures:
        canvas.text(label, 0, y, BOLD if font is MEDIUM else SMALL)
        value = number(values.get(key), decimals)
        canvas.right(value, y - 9 if font is MEDIUM else y, font, _UNIT_X - 4)
        canvas.text(unit, _UNIT_X, y)
        y += 12 if font is MEDIUM else 10
        font = BOLD


def table(
    canvas: "Canvas", title: str, values: "dict[str, Any]", figures: "Sequence[Figure]"
) -> "Page":
    return lambda: draw_table(canvas, title, values, figures)


def draw_pointer(canvas: "Canvas", label: str, x: int) -> None:
    """A label over a triangle that points down at a scale, whose top row is 33."""
    width = canvas.width(label, BOLD)
    canvas.text(label, clamp(x - width // 2, 0, WIDTH - width), 16, BOLD)
    for row in range(4):
        canvas.display.hline(x - 3 + row, 27 + row, 7 - 2 * row, 1)
