"""The one place where samples are dealt with: sensor, then detector, then whoever listens."""

import asyncio
from array import array
from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

    from firmware.board.sensor import Sensor
    from pulsecore.beat import Beat
    from pulsecore.detector import Detector

_DRAIN_MS = const(40)
_BLOCK = const(50)
_BLINK_MS = const(120)


class Listener:
    """Hears the pulse while it is in `Pulse.listeners`. Each call must be quick."""

    def on_start(self) -> None:
        pass

    def on_samples(self, block: "array[int]", count: int) -> None:
        """The first `count` of `block`, which is written again after this call."""

    def on_gap(self, lost: int) -> None:
        pass

    def on_beat(self, beat: "Beat") -> None:
        """A beat with its verdict, which comes a few beats after the blink."""

    def on_stop(self) -> None:
        pass


class Pulse:
    """Samples for as long as a `with` block lasts. `detector` is that of the latest block."""

    detector: "Detector"

    def __init__(self, sensor: "Sensor", led: "Pin", invert: bool) -> None:
        self.sensor = sensor
        self.invert = invert and not hasattr(sensor, "digital")  # whose pulse is always up
        self.listeners: list[Listener] = []
        self.running = False
        self.blinking = False
        self._led = led
        self._guests: tuple[Listener, ...] = ()
        self._failure: Exception | None = None
        self._block = array("H", range(_BLOCK))

    def heard_by(self, *guests: Listener) -> "Pulse":
        """For `with pulse.heard_by(wave):`, where `wave` listens until the block ends."""
        self._guests = guests
        return self

    def __enter__(self) -> "Pulse":
        self.forget()
        from pulsecore.detector import Detector  # here, so that the menu does not hold it

        self.detector = Detector(self.invert)
        self._pulses = 0
        self._blink_ends = ticks_ms()
        self.sensor.start()
        self.listeners.extend(self._guests)
        self.running = True
        self._task = asyncio.create_task(self._drain_forever())
        for listener in self.listeners:
            listener.on_start()
        return self

    def __exit__(self, *_: object) -> None:
        self._task.cancel()
        self.sensor.stop()
        self.running = self.blinking = False
        self._failure = None
        self._led.off()
        listeners = tuple(self.listeners)
        for guest in self._guests:
            self.listeners.remove(guest)
        self._guests = ()
        for listener in listeners:
            listener.on_stop()

    def forget(self) -> None:
        """Let go of the latest block's detector, so that its code can be unloaded."""
        if not self.running:
            self.detector = self._task = None  # type: ignore[assignment]  # `del` keeps a pointer

    def check(self) -> None:
        """Raise, in the screen that shows the pulse, whatever stopped the draining."""
        if self._failure:
            raise self._failure

    async def _drain_forever(self) -> None:
        try:
            while True:
                await asyncio.sleep_ms(_DRAIN_MS)
                self.drain()
        except Exception as error:
            self._failure = error

    def drain(self) -> None:
        block = self._block
        while True:
            count = self.sensor.read(block)
            if count:
                self.detector.feed(block, count)
                for listener in self.listeners:
                    listener.on_samples(block, count)
                if count < _BLOCK:  # a gap after these is met the next time
                    break
            else:
                lost = self.sensor.take_gap()
                if not lost:
                    break
                self.detector.gap(lost)
                for listener in self.listeners:
                    listener.on_gap(lost)
        self._pass_on_beats()
        self._blink()

    def _pass_on_beats(self) -> None:
        beats = self.detector.beats
        while beats:
            beat = beats.pop(0)
            for listener in self.listeners:
                listener.on_beat(beat)

    def _blink(self) -> None:
        if self.detector.pulses != self._pulses:
            self._pulses = self.detector.pulses
            self._blink_ends = ticks_add(ticks_ms(), _BLINK_MS)
            self.blinking = True
            self._led.on()
        elif self.blinking and ticks_diff(self._blink_ends, ticks_ms()) <= 0:
            self.blinking = False
            self._led.off()
