"""What the judge and the conclusion see of a `Window`. The meter never loads this."""

from array import array
from typing import Protocol


class Columns(Protocol):
    optical: bool  # a list of intervals has no pulses
    ticks: "array[int]"  # 0 where a beat has no interval
    heights: "array[int]"
    bases: "array[int]"
    unlikeness: "array[int]"
    verdicts: bytearray  # as places in VERDICTS
    pauses: "dict[int, int]"  # ticks before a beat that its interval does not cover
