"""The radio's driver, which Wi-Fi and Bluetooth share, and the images that come without it."""

import builtins

from . import console, link, resets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_RADIO_MODULES = ("network", "bluetooth", "socket", "ssl", "tls")

state = {"locked": False}
_ctrl_c_due = False

resets.outlast("radio", lambda: state, state.update)


@link.command
def ctrl_c_as_the_radio_starts() -> None:
    global _ctrl_c_due
    _ctrl_c_due = True


def start() -> None:
    """It waits with its lock taken. An exception there leaves it deaf until a hard reset."""
    global _ctrl_c_due
    if _ctrl_c_due:
        _ctrl_c_due, state["locked"] = False, True
        console.type_ctrl_c()
        state["locked"] = False


def leave_out() -> None:
    """The host's own modules of these names must not stand in for them."""
    usual = builtins.__import__

    def without_radio(name: str, *arguments: "Any") -> "Any":
        if name in _RADIO_MODULES:
            raise ImportError(f"no module named '{name}'")
        return usual(name, *arguments)

    builtins.__import__ = without_radio  # type: ignore[assignment]
