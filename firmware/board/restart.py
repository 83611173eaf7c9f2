"""Starts the firmware again with a fresh heap. The clock and the Wi-Fi link go on."""

import machine
from micropython import const

from firmware.board import chip

_NOTE_REGISTER = const(0)


def with_note(number: int) -> None:
    chip.kept(_NOTE_REGISTER, number)
    machine.soft_reset()


def note() -> int:
    """What the firmware left for itself before this start, or 0."""
    return chip.kept(_NOTE_REGISTER)


def clear_note() -> None:
    chip.kept(_NOTE_REGISTER, 0)
