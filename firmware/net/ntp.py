"""Sets the clock from a time server. The built-in `ntptime` would block."""

import asyncio
import os

from micropython import const

from firmware.board import system
from firmware.net import datagram
from firmware.net.backoff import Backoff
from firmware.net.faults import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.services import Wifi

SERVER = "pool.ntp.org"
_AGAIN_S = const(6 * 3600)
_LONGEST_PAUSE_S = const(300)
_1900_TO_1970_S = 2208988800


def start(ctx: "Context") -> None:
    ctx.spawn(lambda: _keep_time(ctx))


async def _keep_time(ctx: "Context") -> None:
    backoff = Backoff(_LONGEST_PAUSE_S)
    while True:
        await ctx.services.network.joined()
        try:
            await set_clock(ctx.services.network, ctx.config["clock"]["server"])
        except Fault:
            await backoff.pause()
        else:
            backoff.reset()
            for _ in range(_AGAIN_S):  # a task that sleeps for long holds on to ended ones
                await asyncio.sleep(1)


async def set_clock(wifi: "Wifi", server: str) -> None:
    tag = os.urandom(8)  # sent as our own time, which the server repeats

    def tells_time(reply: bytes) -> bool:
        whole = len(reply) >= 48 and reply[24:32] == tag
        return whole and reply[0] >> 6 != 3 and 0 < reply[1] < 16  # and the server is in step

    address = await datagram.look_up(wifi, server or SERVER)
    reply = await datagram.ask((address, 123), b"\x23" + bytes(39) + tag, tells_time)
    # The count wraps in 2036.
    system.set_clock((int.from_bytes(reply[40:44], "big") - _1900_TO_1970_S) & 0xFFFFFFFF)
