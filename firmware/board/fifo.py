"""The queue between the sampling interrupt and the main loop, which keeps lost samples in place."""

from array import array
from time import ticks_add, ticks_us

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    def ptr32(buffer: object) -> array[int]: ...

    ptr16 = ptr32

_PERIOD_US = const(4000)
_TICKS = const(0x3FFFFFFF)  # the tick counter wraps here
_MOST_LOST = const(0x3FFF)

# One array holds everything, so that viper reaches it all through one pointer. A slot holds a
# sample in its low half, and the number of samples lost just before it in its high half.
_HEAD = const(0)  # written by the interrupt only
_TAIL = const(1)  # written by the reader only
_LOST = const(2)
_DUE_US = const(3)
_OVERFLOWS = const(4)
_TIMER_AT = const(5)  # where among the registers the microseconds are
_FIRST_SLOT = const(6)
_END = const(1008)  # 4 s

# Registers, in words from the ADC's first. Making a pointer takes 1.2 us, so one reaches them all.
_CONTROL = const(0)
_RESULT = const(1)
_START_ONCE = const(1 << 2)
_READY = const(1 << 8)


class Fifo:
    """Holds 4 s of samples. It has one writer and one reader, so it needs no lock."""

    def __init__(self) -> None:
        self._words = array("I", range(_END))
        self.take = self._taker()
        self.clear()

    def clear(self) -> None:
        """Start afresh. The interrupt must be off."""
        words = self._words
        words[_HEAD] = words[_TAIL] = _FIRST_SLOT
        words[_LOST] = words[_OVERFLOWS] = 0
        words[_DUE_US] = ticks_add(ticks_us(), _PERIOD_US)  # type: ignore[call-overload]  # the first tick comes by then

    @property
    def overflows(self) -> int:
        """How many samples found the queue full."""
        return self._words[_OVERFLOWS]

    def filler(self, from_adc_on: object, timer_at: int) -> "Callable[[Any], Any]":
        """An interrupt handler, due every 4 ms, that queues a sample on the scale of `read_u16`.

        It works the registers itself: `read_u16` and `ticks_us` would add a third to its time.
        """
        store = self._words  # viper reads a closure's variables faster than globals or attributes
        store[_TIMER_AT] = timer_at

        @micropython.viper
        def fill(_: object) -> int:  # viper cannot spell None
            registers = ptr32(from_adc_on)
            registers[_CONTROL] |= _START_ONCE  # it takes 2 us, as does what follows
            words = ptr32(store)
            late = (registers[words[_TIMER_AT]] - words[_DUE_US]) & _TICKS
            if late < _PERIOD_US:
                words[_DUE_US] += _PERIOD_US
            elif late > _TICKS >> 1:  # no tick is early, so an early one shows where the grid is
                words[_DUE_US] = (words[_DUE_US] + late + _PERIOD_US) & _TICKS
            else:  # interrupts were off, and ticks merged into this one
                late //= _PERIOD_US
                words[_LOST] += late
                words[_DUE_US] += (late + 1) * _PERIOD_US

            head = words[_HEAD]
            following = head + 1
            if following == _END:
                following = _FIRST_SLOT
            if following == words[_TAIL]:
                words[_LOST] += 1
                words[_OVERFLOWS] += 1
                return 0
            while not registers[_CONTROL] & _READY:
                pass
            slot = registers[_RESULT]
            slot = slot << 4 | slot >> 8
            if words[_LOST]:
                slot |= (words[_LOST] if words[_LOST] < _MOST_LOST else _MOST_LOST) << 16
                words[_LOST] = 0
            words[head] = slot
            words[_HEAD] = following
            return 0

        return fill

    @micropython.viper
    def put(self, samples: object, count: int, lost: int) -> int:
        """For a writer with no interrupt: queue `count` of an `array("H")`, then a gap."""
        words = ptr32(self._words)
        source = ptr16(samples)
        for at in range(count):
            head = words[_HEAD]
            following = head + 1 if head + 1 < _END else _FIRST_SLOT
            if following == words[_TAIL]:
                words[_LOST] += 1
                words[_OVERFLOWS] += 1
            else:
                before = words[_LOST] if words[_LOST] < _MOST_LOST else _MOST_LOST
                words[head] = source[at] | before << 16
                words[_LOST] = 0
                words[_HEAD] = following
        words[_LOST] += lost
        return 0

    def _taker(self) -> "Callable[[object], int]":
        store = self._words
        length: Any = len

        @micropython.viper
        def take(block: object) -> int:
            """Move samples to an `array("H")` until it is full or a gap comes. Returns how many."""
            words = ptr32(store)
            head = words[_HEAD]
            tail = words[_TAIL]
            out = ptr16(block)
            room = int(length(block))
            count = 0
            while count < room and tail != head:
                slot = words[tail]
                if slot >> 16:
                    break
                out[count] = slot
                count += 1
                tail += 1
                if tail == _END:
                    tail = _FIRST_SLOT
            words[_TAIL] = tail
            return count

        return take

    @micropython.viper
    def take_gap(self) -> int:
        """How many samples were lost before the next one. Reading goes on once this is taken."""
        words = ptr32(self._words)
        tail = words[_TAIL]
        if tail == words[_HEAD]:
            return 0
        slot = words[tail]
        words[tail] = slot & 0xFFFF
        return slot >> 16
