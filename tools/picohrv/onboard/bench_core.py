"""Times the way of a sample, and the working out of a result."""

import gc
from array import array
from time import sleep_ms, ticks_diff, ticks_us

import micropython

from firmware import config
from firmware.board import chip
from firmware.board.bus import open_bus
from firmware.board.display import Display
from firmware.board.sampler import Sampler
from firmware.measurement import Measurement
from pulsecore.detector import Detector
from pulsecore.listed import unjudged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr32: Any

BLOCK = 10  # what the meter drains at a time
SETTLING = 2500
TIMER_LOW = chip.TIMER + 0x28

settings = config.load()
pin = settings["pins"]["sensor"]
sampler = Sampler(pin)


def display_answers() -> bool:
    return Display(open_bus(settings["pins"]), address=settings["display"]["address"]).connected


@micropython.viper
def laps() -> int:
    """Of a busy loop, in the time of exactly 20 ticks."""
    microseconds = ptr32(int(TIMER_LOW))
    began = microseconds[0]
    count = 0
    while microseconds[0] - began < 80_000:
        count += 1
    return count


def interrupt_us(handler: "Any" = None) -> float:
    """How much each tick takes from a busy loop, entering and leaving the interrupt included."""
    undisturbed = laps()
    sampler.start()
    if handler:
        sampler.timer.irq(handler, hard=True)
    sleep_ms(6)
    disturbed = laps()
    sampler.stop()
    return 4000 * (1 - disturbed / undisturbed)


def fifo_cost(sampler: Sampler = sampler) -> "tuple[float, float]":
    """Microseconds and bytes per sample."""
    block = array("H", range(BLOCK))
    sampler.start()
    sleep_ms(1010)
    sampler.stop()
    count = 0
    gc.collect()
    used = gc.mem_alloc()
    began = ticks_us()
    for _ in range(250 // BLOCK):
        count += sampler.read(block)
    took = ticks_diff(ticks_us(), began)
    allocated = gc.mem_alloc() - used
    return took / count, allocated / count


def detector_us(trace: "array[int]") -> "tuple[float, int]":
    """Microseconds per sample once settled, with the work per beat, and the beats accepted."""
    detector, blocks = _settled(trace)
    began = ticks_us()
    for block in blocks:
        detector.feed(block, BLOCK)
    took = ticks_diff(ticks_us(), began)
    return took / (len(blocks) * BLOCK), sum(beat.ok for beat in detector.beats)


def detector_bytes(trace: "array[int]") -> float:
    """Bytes allocated per sample outside beats.

    A beat is made in one block, and may be judged in a later one. So of the blocks that allocate,
    two are left out for each beat.
    """
    detector, blocks = _settled(trace)
    amounts = [0] * 64
    pulses = detector.pulses
    gc.disable()
    used = gc.mem_alloc()
    for at in range(len(amounts)):
        detector.feed(blocks[at], BLOCK)
        before, used = used, gc.mem_alloc()
        amounts[at] = used - before
    gc.enable()
    between = sorted(amounts)[: -2 * (detector.pulses - pulses)]
    return sum(between) / (len(between) * BLOCK)


def results_s(ppi_ms: "list[float]", seconds: int = 300) -> float:
    """From the last beat to the whole record, with the loading of the code that it needs."""
    no_pulse: Any = None
    measurement = Measurement(no_pulse, seconds)
    measurement.started = True
    for beat in unjudged(ppi_ms):
        base = beat.ppi_ticks // 4
        beat.size = 8000 + base << 15 | base  # for a breathing rate to be found
        measurement.on_beat(beat)
    gc.collect()
    began = ticks_us()
    result, refused = measurement.conclude("analysis")
    took = ticks_diff(ticks_us(), began)
    if not result or (seconds == 300 and not (result["lf_hf"] and result["breaths_per_min"])):
        raise RuntimeError(refused or "no spectrum or no breathing rate")
    return took / 1e6


def _settled(trace: "array[int]") -> "tuple[Detector, list[array[int]]]":
    detector = Detector()
    detector.feed(trace, SETTLING)
    detector.beats.clear()
    blocks = [trace[at : at + BLOCK] for at in range(SETTLING, len(trace) - BLOCK + 1, BLOCK)]
    gc.collect()
    # Just after a collection, each allocation searches past all the heap's smallest holes. A
    # running meter soon fills them, and so does this.
    for hole in range(600):
        float(hole)
    return detector, blocks
