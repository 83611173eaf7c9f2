"""The pulse, for the page's WebSockets. The measurement only leaves messages; it never waits."""

import json

from micropython import const

from firmware.pulse import Listener

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from firmware.net.web.viewer import Viewer
    from firmware.pulse import Pulse
    from pulsecore.beat import Beat

_PER_POINT = const(5)  # samples: one cycle of 50 Hz hum
_PER_MESSAGE = const(10)  # points
_SIGNALS = ("no finger", "searching", "weak", "too strong", "moving", "good")  # pulsecore.signal


class Feed(Listener):
    def __init__(self, pulse: "Pulse") -> None:
        self.viewers: list[Viewer] = []
        self.history = ""  # the tag of the history, so that the page knows when to fetch it
        self._pulse = pulse
        self._wave: list[int | None] = []
        self._beats: list[float | None] = []
        self._sum = self._summed = self._pulses = 0

    def on_start(self) -> None:
        self._sum = self._summed = self._pulses = 0

    def on_samples(self, block: "array[int]", count: int) -> None:
        if not self.viewers:
            return
        flip = 0xFFFF if self._pulse.invert else 0
        total, summed = self._sum, self._summed
        for at in range(count):
            total += block[at]
            summed += 1
            if summed == _PER_POINT:
                self._wave.append(total // _PER_POINT ^ flip)
                total = summed = 0
        self._sum, self._summed = total, summed
        if len(self._wave) >= _PER_MESSAGE or self._pulse.detector.pulses != self._pulses:
            self.publish()

    def on_gap(self, lost: int) -> None:
        if self.viewers:
            self._wave.append(None)

    def on_beat(self, beat: "Beat") -> None:
        if self.viewers and beat.ppi_ms:
            self._beats.append(round(beat.ppi_ms) if beat.ok else None)

    def on_stop(self) -> None:
        self.publish()

    def publish(self) -> None:
        state: dict[str, object] = {"history": self.history, "signal": None}
        if self._pulse.running:
            detector = self._pulse.detector
            self._pulses = detector.pulses
            state["signal"] = _SIGNALS[detector.signal]
            state["bpm"] = detector.rate_bpm or None
            state["pulses"] = detector.pulses
            state["wave"] = self._wave
            state["ppi_ms"] = self._beats
        message = json.dumps(state, separators=(",", ":")).encode()
        self._wave.clear()
        self._beats.clear()
        for viewer in self.viewers:
            viewer.leave(message)
