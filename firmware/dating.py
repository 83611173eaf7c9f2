"""Once the clock is set, the results that were kept before it was get their true time."""

from time import time

from firmware import clock
from firmware.board import system
from firmware.store import edits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context

_BEFORE_ID = b'{"v":1,"id":'


def date_results(ctx: "Context") -> "dict[int, str]":
    """In one pass, as a night of Monitor leaves a hundred. Returns their times by id."""
    started = int(time()) - system.uptime_s()
    stamps = {number: clock.stamp_of(started + at) for number, at in ctx.undated.items()}
    heads = {_BEFORE_ID + b"%d," % number: stamp for number, stamp in stamps.items()}
    ctx.undated.clear()

    def dated(line: bytes) -> bytes:
        stamp = heads.get(line[: line.find(b",", len(_BEFORE_ID)) + 1])
        if not stamp or b'"time":null,' not in line:
            return line
        head, rest = line.split(b'"time":null,', 1)
        if rest.startswith(b'"day":'):
            rest = rest[rest.find(b",") + 1 :]
        return head + b'"time":"' + stamp.encode() + b'",' + rest

    try:
        edits.rewrite(dated)
        ctx.history.touch()
    except OSError:
        ctx.notify("Flash full", "The results from before the clock was set get no time.")
    return stamps
