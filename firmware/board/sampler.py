"""The analog pulse sensor, read at 250 Hz whatever the main loop is doing."""

import rp2
from machine import ADC, Pin, mem32
from micropython import const
from uctypes import bytearray_at

from firmware.board import chip
from firmware.board.fifo import Fifo

# The Wi-Fi driver takes a free state machine, and looks in the second PIO block first.
_STATE_MACHINE = const(0)
_PIO_HZ = const(8000)  # divides 125 and 150 MHz, so the rate is as exact as the crystal
_TIMER_LOW = const(0x28)  # the register that `ticks_us` reads
_ENABLED = const(1)
_FIRST_ADC_PIN = const(26)


@rp2.asm_pio()
def _tick() -> None:
    irq(rel(0))[31]  # type: ignore[name-defined]  # noqa: F821  # 32 cycles: 4 ms


class Sampler(Fifo):
    """A FIFO that a PIO timer's hard interrupt fills from the ADC on `pin`."""

    def __init__(self, pin: int) -> None:
        super().__init__()
        ADC(Pin(pin))  # powers the ADC, and makes the pin analog
        self._control = _ENABLED | (pin - _FIRST_ADC_PIN) << 12
        to_timer = chip.TIMER + _TIMER_LOW - chip.ADC
        self._fill = self.filler(bytearray_at(chip.ADC, to_timer + 4), to_timer // 4)
        self.read = self.take
        self.timer = rp2.StateMachine(_STATE_MACHINE, _tick, freq=_PIO_HZ)

    def start(self) -> None:
        """Drop what is queued and sample from now on."""
        self.stop()
        self.clear()
        mem32[chip.ADC] = self._control
        self.timer.irq(self._fill, hard=True)
        self.timer.active(1)

    def stop(self) -> None:
        self.timer.active(0)
