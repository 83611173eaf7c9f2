"""Asks Kubios about a record, with a wait that can be cancelled and the remedy for each fault."""

import asyncio

from micropython import const

from firmware import memory
from firmware.board.knob import PRESS
from firmware.net import faults
from firmware.net.kubios import analysis
from firmware.screens import widgets
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.controls import BackToMenu
from firmware.screens.fonts import BOLD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.net.kubios.reply import Json
    from firmware.store.records import Record

_FRAME_MS = const(100)
_DOTS = const(7)
_READING_MS = const(10_000)  # then the meter's own result shows by itself
_RESULT, _RETRY, _MENU = "Result", "Retry", "Menu"
_ADVICE = {
    faults.WRONG_PASSWORD: "Wrong Wi-Fi password. Set it with picohrv configure.",
    faults.NO_NETWORK: "The Wi-Fi network is out of range, or misspelt.",
    faults.NO_ADDRESS: "The network gives the meter no address.",
    faults.NO_WIFI: "The network did not let the meter join.",
    faults.NO_CLOCK: "No time server answers, and TLS needs the date.",
    faults.NO_ANSWER: "The server did not answer in time.",
    faults.LOGIN_REFUSED: "Check the broker's user name and password.",
    faults.BAD_REPLY: "It could not be understood.",
    faults.NO_MEMORY: memory.SHORT[1],
}


async def ask_kubios(ctx: "Context", record: "Record", fresh: bool = False) -> bool:
    """Until it answers or the user gives up. The flow that calls this needs a `resume`.

    Then the result shows, with or without a reply. Returns whether the user discarded it.
    """
    saved = ctx.is_saved(record)
    kept = "Result saved in History." if saved else "The result is not saved."
    need = memory.TLS if analysis.uses_tls(ctx.config) else memory.SCREEN
    await ctx.memory.room_to_go_on(need, record["id"] if saved else 0)
    while isinstance(answer := await _wait_for_answer(ctx, record, kept), faults.Fault):
        if answer.cause == faults.NO_MEMORY and saved:
            ctx.memory.restart(record["id"])
        text = f"{answer.detail or _ADVICE[answer.cause]}\n{kept}"
        choices = (_RESULT, _MENU) if analysis.lacking(ctx.config) else (_RETRY, _RESULT, _MENU)
        at = await widgets.ask(ctx, answer.cause, text, choices, _READING_MS)
        chosen = _RESULT if at < 0 else choices[at]
        if chosen == _MENU and saved:  # there is no other chance to see an unsaved result
            raise BackToMenu
        if chosen != _RETRY:
            break
    if isinstance(answer, dict):
        widgets.draw_message(ctx.canvas, "Kubios", "Saving...")  # slow for an old record
        if not ctx.amend(record, {"kubios": answer}):
            await widgets.notice(ctx, "Flash full", "The reply is not saved. Delete some files.")
    ctx.controls.forget()
    await ctx.memory.room_to_go_on(memory.CODE)
    from firmware.screens import result  # only now: TLS needs the heap

    return await result.show(ctx, record, fresh) == result.DISCARDED


async def _wait_for_answer(
    ctx: "Context", record: "Record", kept: str
) -> "Json | faults.Fault | None":
    """None if a press cancels it."""
    asking = asyncio.create_task(_ask(ctx, record))
    frame = 0
    try:
        while not asking.done():
            _draw_waiting(ctx, frame, kept)
            frame += 1
            ctx.controls.wake()
            if await ctx.controls.event(_FRAME_MS) == PRESS:
                return None
        return await asking
    finally:
        asking.cancel()


async def _ask(ctx: "Context", record: "Record") -> "Json | faults.Fault":
    try:
        return await analysis.analyse(ctx, record)
    except faults.Fault as fault:
        return fault
    except MemoryError:
        return faults.Fault(faults.NO_MEMORY)


def _draw_waiting(ctx: "Context", frame: int, kept: str) -> None:
    canvas = ctx.canvas
    wifi = ctx.services.wifi
    canvas.clear("Kubios")
    canvas.center("Joining Wi-Fi" if wifi and not wifi.connected else "Asking Kubios", 16, BOLD)
    for dot in range(_DOTS):
        radius = max(1, 3 - (frame - dot) % _DOTS)
        canvas.display.ellipse(28 + 12 * dot, 33, radius, radius, 1, True)
    canvas.center(kept, BOTTOM_LINE - 11)
    canvas.center("Press to cancel", BOTTOM_LINE)
    canvas.show()
