"""What Wi-Fi and Bluetooth share: the one radio."""

import select
import sys

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

heard = False
"""Set by whatever receives something over Wi-Fi. It shows that the link is alive."""


def switch(active: "Callable[[bool], object]", on: bool) -> None:
    """Call Wi-Fi's or Bluetooth's `active`. A Ctrl-C waits until that is done.

    The driver starts with its lock taken, and an exception would leave it so until a hard reset.
    """
    micropython.kbd_intr(-1)
    try:
        active(on)
    finally:
        micropython.kbd_intr(3)
        console = select.poll()
        console.register(sys.stdin, select.POLLIN)
        while console.poll(0):  # meanwhile, a Ctrl-C was just a character
            if sys.stdin.buffer.read(1) == b"\x03":
                raise KeyboardInterrupt
