"""About: what this is, what it is not, and how it is doing."""

from firmware import VERSION, memory
from firmware.board.system import device_id
from firmware.screens import network, pages
from firmware.screens.canvas import LINE, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context


async def run(ctx: "Context") -> None:
    canvas = ctx.canvas

    def draw_purpose() -> None:
        canvas.clear(f"picohrv {VERSION}")
        text = "This is not a medical device. Do not use it to diagnose or treat anything."
        canvas.paragraph(text, TOP + 3)

    def draw_state() -> None:
        canvas.clear("This meter")
        rows = (
            ("Id", device_id()),
            ("History", f"{ctx.history.percent_full}% full"),
            ("Free memory", f"{memory.free() // 1024} KB"),
        )
        for index, (label, value) in enumerate(rows):
            canvas.text(label, 0, TOP + 3 + index * (LINE + 2))
            canvas.right(value, TOP + 3 + index * (LINE + 2))

    await pages.browse(ctx, (draw_purpose, draw_state, lambda: network.draw(ctx)))
