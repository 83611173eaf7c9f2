"""The USB console's input, on which Ctrl-C is an interrupt or, while that is off, a character."""

import io

_CTRL_C = 3
_IOCTL_POLL, _READABLE = 3, 1

_interrupt_character = _CTRL_C


class _Input(io.IOBase):
    """`sys.stdin`"""

    def __init__(self) -> None:
        self.buffer = self
        self.typed = b""

    def ioctl(self, request: int, events: int) -> int:
        if request != _IOCTL_POLL:
            return -1
        return events & _READABLE if self.typed else 0

    def read(self, count: int) -> bytes:
        if count > len(self.typed):
            raise RuntimeError("this would wait for ever")
        taken, self.typed = self.typed[:count], self.typed[count:]
        return taken


stdin = _Input()


def kbd_intr(character: int) -> None:
    global _interrupt_character
    _interrupt_character = character


def type_ctrl_c() -> None:
    if _interrupt_character == _CTRL_C:
        stdin.typed = b""
        raise KeyboardInterrupt
    stdin.typed += bytes((_CTRL_C,))
