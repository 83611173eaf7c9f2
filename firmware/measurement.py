"""One measurement: it starts on a good signal and runs on to make up for spoilt stretches."""

from micropython import const

from firmware import memory
from firmware.pulse import Listener
from pulsecore import signal
from pulsecore.beat import FIRST, TICKS_PER_MS
from pulsecore.window import Window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable
    from typing import Any, TypeVar

    from firmware.pulse import Pulse
    from pulsecore.beat import Beat

    T = TypeVar("T")
    Outcome = tuple[dict[str, Any] | None, str | None]

_SAMPLE_MS = const(4)
_SHORTEST_S = const(30)
_SPECTRUM_S = const(120)
_PATIENCE_MS = const(60_000)  # for the signal to become good
_FIRST_VERDICT_MS = const(5000)  # the first beats are judged together, and late
_GLIDE_MS = const(1500)  # so that a sudden slowing does not halt the progress
_STALLED_MS = const(1200)
_STALLED_BY_BEAT_MS = const(300)


class Measurement(Listener):
    """Collects `seconds` of intervals that look good, in at most twice that time by the samples.

    The live verdicts drive only the progress. The result judges every interval anew.
    """

    def __init__(self, pulse: "Pulse", seconds: int) -> None:
        self.seconds = seconds
        self.started = False
        self._pulse = pulse
        self._window = Window()
        self._elapsed_ms = 0  # of waiting, and from the start on of measuring
        self._since_beat_ms = 0
        self._glide_ms = 0  # how far the progress may run ahead of the verdicts
        self._collected_ms = self._still_ms = 0
        self._rejected: str | None = None  # the latest reason
        self._found = self._found_ms = 0

    @property
    def done(self) -> bool:
        if not self.started:
            return self._elapsed_ms >= _PATIENCE_MS
        wanted_ms = self.seconds * 1000
        return self._window.good_ms >= wanted_ms or self._elapsed_ms >= 2 * wanted_ms

    @property
    def percent(self) -> int:
        """The progress. It glides between beats, and stands still while they are rejected."""
        return min(100, self._collected_ms // (self.seconds * 10))

    @property
    def held_up(self) -> "str | None":
        """While the progress stands still, the verdict that is to blame."""
        if self._still_ms < (_STALLED_BY_BEAT_MS if self._rejected else _STALLED_MS):
            return None
        return self._rejected or FIRST

    @property
    def seconds_left(self) -> int:
        return max(1, self.seconds - self._collected_ms // 1000)

    @property
    def rate_bpm(self) -> int:
        """The mean rate of all the beats, irregular ones too."""
        return round(60_000 * self._found / self._found_ms) if self._found else 0

    def on_samples(self, block: "array[int]", count: int) -> None:
        self.on_gap(count)
        if not self.started and self._pulse.detector.signal == signal.GOOD:
            self.started = True
            self._elapsed_ms = self._since_beat_ms = self._still_ms = 0
            self._glide_ms = _FIRST_VERDICT_MS

    def on_gap(self, lost: int) -> None:
        self._elapsed_ms += lost * _SAMPLE_MS
        self._since_beat_ms += lost * _SAMPLE_MS
        self._still_ms += lost * _SAMPLE_MS
        gliding_ms = self._window.good_ms + min(self._since_beat_ms, self._glide_ms)
        if gliding_ms > self._collected_ms:
            self._collected_ms = gliding_ms
            self._still_ms = 0
            if self._glide_ms:
                self._rejected = None

    def on_beat(self, beat: "Beat") -> None:
        if self.started and not self.done:
            self._window.add(beat)
            self._glide_ms = max(_GLIDE_MS, beat.ppi_ticks // TICKS_PER_MS) if beat.ok else 0
            self._rejected = beat.rejected or self._rejected
            self._since_beat_ms = 0
            if beat.ppi_ms:
                self._found += 1
                self._found_ms += round(beat.ppi_ms)

    def cut_short(self) -> None:
        """Ask no more of the result than the time measured so far, or than the shortest allowed."""
        self.seconds = min(self.seconds, max(_SHORTEST_S, self._elapsed_ms // 1000))

    async def result(self, heap: memory.Memory, kind: str) -> "Outcome":
        """As `conclude`, once there is room for it."""
        return await heap.work_out(self.seconds, lambda: self.conclude(kind))

    def conclude(self, kind: str) -> "Outcome":
        """A record for the history, or the reason why there is none."""
        duration_s = max(self._elapsed_ms, self._window.good_ms) / 1000

        def stage(work: "Callable[[], T]") -> "T":
            """Each one's code is unloaded before the next comes."""
            outcome = memory.without_collections(work) if self.seconds >= _SPECTRUM_S else work()
            memory.unload()
            return outcome

        if self._window.ticks:
            stage(self._window.judge)
        record, refused = stage(lambda: self._window.conclude(duration_s, wanted_s=self.seconds))
        if record is not None:
            record["kind"] = kind
            record["duration_s"] = self.seconds
            record["ppi_ms"], record["gaps"] = stage(self._window.intervals)
        return record, refused
