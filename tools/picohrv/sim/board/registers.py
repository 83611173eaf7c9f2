"""The registers that the firmware works itself: the ADC's, the timer's and the watchdog's.

This module stands for `uctypes`, whose `bytearray_at` gives a view of them.
"""

from array import array

from . import clock, link, model, resets, time
from .pins import ANALOG, wires

SCRATCH = 0x4005800C  # the first of the RP2040's watchdog

_CHIP_ID = 0x40000000
_CONTROL, _RESULT = 0, 1  # the ADC's, in words
_TIME_HIGH, _TIME_LOW, _RAW_LOW = 0x08, 0x0C, 0x28  # the timer's, in bytes
_SCRATCH = range(0x0C, 0x1C, 4)  # the watchdog's that the SDK leaves alone
_ENABLED, _START_ONCE, _READY = 1, 1 << 2, 1 << 8
_FIRST_ADC_PIN = 26

sensor_pin = _FIRST_ADC_PIN
_adc = array("I")
_words: "dict[int, int]" = {}
_earlier_us = 0  # the timer runs on through a soft reset


def fit() -> None:
    global _adc
    _adc = array("I", bytes(model.timer + _RAW_LOW + 4 - model.adc))  # and all up to the timer
    _words.update({model.watchdog + offset: 0 for offset in [0] + list(_SCRATCH)})
    _words.update({_CHIP_ID: model.chip_id, model.timer + _TIME_HIGH: 0})


def bytearray_at(address: int, size: int) -> "array[int]":
    if address != model.adc or size > 4 * len(_adc):
        raise ValueError("not simulated")
    return _adc


class Words:
    """`machine.mem32`, which reads with a sign. An address of the other chip is an error."""

    def __getitem__(self, address: int) -> int:
        if address == model.timer + _TIME_LOW:
            _words[model.timer + _TIME_HIGH], word = divmod(_uptime_us(), 1 << 32)
        else:
            word = _adc[_CONTROL] if address == model.adc else _words[_known(address)]
        return word - (word >> 31 << 32)

    def __setitem__(self, address: int, value: int) -> None:
        if address == model.adc:
            _adc[_CONTROL] = value
        else:
            _words[_known(address)] = value & 0xFFFFFFFF


@link.command
def set_scratch(value: int) -> None:
    _words[model.watchdog + _SCRATCH[0]] = value


def _known(address: int) -> int:
    if address not in _words:
        raise ValueError(f"{address:#x} is not a register that the meter may use on this chip")
    return address


def _uptime_us() -> int:
    return _earlier_us + clock.now_us


def _run_on(uptime_us: int) -> None:
    global _earlier_us
    _earlier_us = uptime_us


def _scratch() -> "list[tuple[int, int]]":
    return [(model.watchdog + offset, _words[model.watchdog + offset]) for offset in _SCRATCH]


resets.outlast("timer", _uptime_us, _run_on)
resets.outlast("scratch", _scratch, _words.update, hard=True)


def before_tick(sample: int) -> None:
    """No time passes in a handler, so all that it will read is put in place beforehand."""
    if not _adc[_CONTROL] & _ENABLED:
        raise RuntimeError("the ADC is off, so it would never be ready")
    pin = _FIRST_ADC_PIN + (_adc[_CONTROL] >> 12 & 7)
    _adc[_CONTROL] |= _READY
    _adc[_RESULT] = sample >> 4 if pin == sensor_pin and wires[pin].mode == ANALOG else 0
    _adc[-1] = time.ticks_us()


def after_tick() -> None:
    if not _adc[_CONTROL] & _START_ONCE:
        raise RuntimeError("no conversion was started, so the result would be stale")
    _adc[_CONTROL] ^= _START_ONCE
