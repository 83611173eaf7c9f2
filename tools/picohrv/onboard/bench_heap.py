"""Starts the whole meter and weighs its heap. This is short, since it is in that heap too."""

import asyncio
import gc
import sys

from firmware import app, config


def at_the_menu(sensor: str) -> int:
    """The free bytes, with the meter's wiring but no other settings."""
    wiring = {key: value for key, value in config.load().items() if key in ("pins", "display")}
    config.read = lambda problems=None: wiring | {"sensor": {"type": sensor}}

    async def weigh() -> None:
        while "firmware.menu" not in sys.modules:
            await asyncio.sleep_ms(50)
        await asyncio.sleep_ms(1000)  # the intro ends
        gc.collect()
        raise KeyboardInterrupt(gc.mem_free())

    asyncio.create_task(weigh())
    try:
        app.run()
    except KeyboardInterrupt as end:
        return end.args[0]
    raise RuntimeError("the meter stopped")
