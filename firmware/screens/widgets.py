"""Messages, lists and number pickers: the same look and the same knob on every screen."""

from micropython import const

from firmware.board.knob import PRESS
from firmware.screens.canvas import BOTTOM_LINE, HEIGHT, TOP, WIDTH
from firmware.screens.fonts import BOLD, LARGE, SMALL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from firmware.context import Context
    from firmware.screens.canvas import Canvas

    Row = str | tuple[str, str]  # a label, or a label and a value

ROWS = const(4)
_ROW_HEIGHT = const(13)
_ROW_WIDTH = const(124)
_REFRESH_MS = const(500)
_NOTICE_MS = const(4000)


def clamp(value: int, low: int, high: int) -> int:
    return max(low, min(high, value))


def draw_message(canvas: "Canvas", title: str, text: str, hint: str = "") -> None:
    """There is room for four lines and the hint."""
    canvas.clear(title)
    canvas.paragraph(text, TOP + 1)
    canvas.right(hint, BOTTOM_LINE)
    canvas.show()


async def wait_for_press(ctx: "Context") -> None:
    while await ctx.controls.event() != PRESS:
        pass


async def message(ctx: "Context", title: str, text: str, hint: str = "Press to go back") -> None:
    draw_message(ctx.canvas, title, text, hint)
    await wait_for_press(ctx)


async def notice(ctx: "Context", title: str, text: str) -> None:
    """A message that goes away by itself."""
    ctx.controls.wake()
    draw_message(ctx.canvas, title, text)
    await ctx.controls.event(_NOTICE_MS)


async def ask(
    ctx: "Context",
    title: str,
    text: str,
    answers: "Sequence[str]",
    patience_ms: "int | None" = None,
) -> int:
    """A message of up to three lines over a row of buttons. Returns the one that was pressed.

    If the knob is left alone for `patience_ms`, it returns -1.
    """
    canvas = ctx.canvas
    width = WIDTH // len(answers)
    chosen = 0
    while True:
        canvas.clear(title)
        canvas.paragraph(text, TOP + 1)
        _highlight(canvas, chosen * width, HEIGHT - _ROW_HEIGHT, width)
        for index, answer in enumerate(answers):
            font = BOLD if index == chosen else SMALL
            left = index * width + (width - canvas.width(answer, font)) // 2
            canvas.text(answer, left, HEIGHT - _ROW_HEIGHT + 3, font)
        canvas.show()
        event = await ctx.controls.event(patience_ms)
        if not event:
            return -1 if event is None else chosen
        patience_ms = None
        chosen = clamp(chosen + event, 0, len(answers) - 1)


async def pick_number(
    ctx: "Context", title: str, unit: str, values: "Sequence[int | None]", value: "int | None"
) -> "int | None":
    """Turn through `values`, where None is off."""
    canvas = ctx.canvas
    at = values.index(value) if value in values else 0
    while True:
        canvas.clear(title)
        canvas.center("--" if values[at] is None else str(values[at]), 16, LARGE)
        canvas.center("not set" if values[at] is None else unit, 43)
        canvas.center("Turn to set, press to keep", BOTTOM_LINE)
        canvas.show()
        event = await ctx.controls.event()
        if not event:
            return values[at]
        at = clamp(at + event, 0, len(values) - 1)


class Chooser:
    """A list that scrolls, and that keeps its place from one choice to the next."""

    def __init__(self, title: str, rows: "Sequence[Row]" = (), at: int = 0) -> None:
        self.title = title
        self.rows = rows
        self.at = at
        self._top = 0

    def load(self, count: int) -> None:
        """A long list fetches its rows here, up to `count` of them, as they come into view."""

    async def choose(self, ctx: "Context", decorate: "Callable[[], bool] | None" = None) -> int:
        """The index of the row pressed. `decorate` draws on top, and ends the wait with -1."""
        while True:
            self.load(self.at + ROWS + 1)
            self.at = clamp(self.at, 0, len(self.rows) - 1)
            self.draw(ctx.canvas)
            if decorate and decorate():
                return -1
            ctx.canvas.show()
            event = await ctx.controls.event(_REFRESH_MS if decorate else None)
            if event == PRESS:
                return self.at
            self.at += event or 0

    def rewind(self, at: int) -> None:
        self.at, self._top = at, 0

    def draw(self, canvas: "Canvas") -> None:
        canvas.clear(self.title)
        count = len(self.rows)
        self._top = clamp(self._top, self.at - ROWS + 1, min(self.at, max(0, count - ROWS)))
        y = TOP - 1
        for index in range(self._top, min(count, self._top + ROWS)):
            row = self.rows[index]
            if index == self.at:
                _highlight(canvas, 0, y, _ROW_WIDTH)
            if isinstance(row, str):
                canvas.text(row, 4, y + 3, BOLD if index == self.at else SMALL)
            else:
                canvas.text(row[0], 4, y + 3)
                canvas.right(row[1], y + 3, SMALL, _ROW_WIDTH - 4)
            y += _ROW_HEIGHT
        if count > ROWS:
            track = HEIGHT - TOP
            thumb = max(4, track * ROWS // count)
            top = TOP + (track - thumb) * self._top // (count - ROWS)
            canvas.display.fill_rect(WIDTH - 2, top, 2, thumb, 1)


def _highlight(canvas: "Canvas", x: int, y: int, width: int) -> None:
    canvas.display.fill_rect(x + 1, y, width - 2, _ROW_HEIGHT, 1)
    canvas.display.fill_rect(x, y + 1, width, _ROW_HEIGHT - 2, 1)
