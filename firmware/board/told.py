"""The user's word on what day it is. It outlives a restart, but not a power cut or a night."""

from micropython import const

from firmware.board import chip, system

_REGISTER = const(3)  # the day, and below it the step of the uptime at which it was told
_STEP_S = const(600)
_STEPS = const(1 << 14)
_LASTS_STEPS = const(36)


def tell(day: int) -> None:
    """0 says that the user would rather not say."""
    chip.kept(_REGISTER, (day + 1) * _STEPS + system.uptime_s() // _STEP_S % _STEPS)


def day() -> "int | None":
    """None if it is time to ask."""
    told, step = divmod(chip.kept(_REGISTER), _STEPS)
    age = (system.uptime_s() // _STEP_S - step) % _STEPS
    return told - 1 if told and age < _LASTS_STEPS else None
