"""What outlasts a reset. The host starts a new process for the board, and hands this over."""

from . import clock, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_parts: "dict[str, tuple[Callable[[], Any], Callable[[Any], object], bool]]" = {}


def outlast(
    name: str, save: "Callable[[], Any]", restore: "Callable[[Any], object]", hard: bool = False
) -> None:
    """Keep a part's state through a soft reset, and with `hard` through the watchdog's too."""
    _parts[name] = save, restore, hard


def restart(soft: bool) -> None:
    kept = {name: save() for name, (save, _, hard) in _parts.items() if soft or hard}
    link.stop_dead({"restart": kept})


@link.command
def after_reset(kept: "dict[str, Any]") -> None:
    for name, state in kept.items():
        _parts[name][1](state)


@link.command
def reset(soft: bool = True) -> None:
    """Once time passes: as Ctrl-D at the REPL does, or else as the watchdog does."""
    clock.Alarm(lambda: restart(soft)).set(0)
