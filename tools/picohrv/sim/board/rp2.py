"""`rp2`: as much of the PIO as a timer needs. The tick's rate comes from the program's cycles."""

from . import clock, finger, interrupts, model, registers
from .player import LOST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class _Instruction:
    def __init__(self, raises_irq: bool) -> None:
        self.raises_irq = raises_irq
        self.cycles = 1

    def __getitem__(self, delay: int) -> "_Instruction":
        if delay > 31:
            raise ValueError("delay too large")
        self.cycles += delay
        return self


def asm_pio() -> "Callable[[Any], list[_Instruction]]":
    def assemble(source: "Any") -> "list[_Instruction]":
        program: list[_Instruction] = []

        def emit(raises_irq: bool) -> _Instruction:
            program.append(_Instruction(raises_irq))
            return program[-1]

        words = {"irq": lambda _: emit(True), "nop": lambda: emit(False), "rel": lambda flag: flag}
        source.__globals__.update(words)
        source()
        for word in words:
            del source.__globals__[word]
        return program

    return assemble


class StateMachine:
    def __init__(self, number: int, program: "list[_Instruction]", *, freq: int) -> None:
        divider = model.system_hz * 256 // freq  # in 256ths, as the hardware has it
        if not 256 <= divider <= 65536 * 256:
            raise ValueError("freq out of range")
        cycles = sum(instruction.cycles for instruction in program)
        ticks = sum(instruction.raises_irq for instruction in program)
        self._period_us = cycles * divider * 1_000_000 // (256 * model.system_hz * ticks)
        self._alarm = clock.Alarm(self._tick)
        self._handler: Callable[[Any], object] | None = None
        self._hard = False

    def irq(self, handler: "Callable[[Any], object] | None", *, hard: bool = False) -> None:
        self._handler = handler
        self._hard = hard

    def active(self, running: int) -> None:
        if running:
            finger.rewind()
            self._alarm.set(0, self._period_us)
        else:
            self._alarm.cancel()

    def _tick(self) -> None:
        sample = finger.sample()
        if self._handler and sample != LOST:  # a recorded gap comes back as lost ticks
            finger.samples_taken += 1
            registers.before_tick(sample)
            interrupts.dispatch(self._handler, self, self._hard)
            registers.after_tick()
