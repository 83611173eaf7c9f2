"""Which MicroPython a board has, and whether it is the one that it should have."""

import runpy
from functools import cache
from typing import Any

from picohrv.device import Board
from picohrv.sources import FIRMWARE_ROOT

_HAS_RADIO = """
try:
    from network import WLAN
except ImportError:
    WLAN = None
"""


def complaint(version: tuple[int, ...], machine: str, mpy_format: int) -> str:
    """Why the meter cannot run there and what to install, or nothing if it can."""
    return str(_advice()["complaint"](version, machine, mpy_format))


def lacking_radio(board: Board, description: str) -> str:
    """What to know about an image with no radio, or nothing if it has one."""
    board.run(_HAS_RADIO)
    if board.evaluate("WLAN is not None"):
        return ""
    return (
        "this MicroPython has no radio, so the meter works offline: no Wi-Fi and no Bluetooth. "
        "If the board has one, it was given the wrong image. "
        f"{_advice()['how_to_install'](description)}"
    )


@cache
def _advice() -> dict[str, Any]:
    """The board's own, so that both say the same."""
    return runpy.run_path(str(FIRMWARE_ROOT / "lib" / "wrong_image.py"))
