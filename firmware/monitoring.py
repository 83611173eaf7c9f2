"""A Monitor run: one measurement after another, with pauses and alerts."""

from micropython import const

from firmware.measurement import Measurement
from firmware.pulse import Listener
from pulsecore import signal
from pulsecore.beat import RATE_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from firmware.context import Context
    from firmware.store.records import Record
    from pulsecore.beat import Beat

_GONE_S = const(3)
_ALERT_S = const(10)  # a few fast or slow beats are no cause for one


class Run(Listener):
    """Saves a result for each window. `tally` hears of each, with None if it was refused."""

    def __init__(self, ctx: "Context", tally: "Callable[[Record | None], None]") -> None:
        self._ctx = ctx
        self._settings = ctx.config["monitor"]
        self._tally = tally
        self._id = ctx.history.next_id
        self._absent = self._beyond = 0  # in samples
        self._window_alert: str | None = None
        self.alert: str | None = None  # "high" or "low"
        self.unsaved = 0
        self.measurement = Measurement(ctx.pulse, self._settings["seconds"])

    @property
    def paused(self) -> bool:
        return self._absent >= _GONE_S * RATE_HZ

    @property
    def window_over(self) -> bool:
        return self.measurement.done or (self.paused and self.measurement.started)

    async def close_window(self) -> None:
        """Keep what the window holds, even if it was cut short, and open the next."""
        finished = self.measurement
        self.measurement = Measurement(self._ctx.pulse, self._settings["seconds"])
        if not finished.started:
            return
        whole = finished.done
        if not whole:
            finished.cut_short()
        record, _ = await finished.result(self._ctx.memory, "monitor")
        if record:
            # With its intervals, one night would fill the history.
            del record["ppi_ms"], record["gaps"]
            record["run"] = self._id
            if self._window_alert:
                record["alert"] = self._window_alert
            self.unsaved += not self._ctx.keep(record)
        if record or whole:
            self._tally(record)
        self._window_alert = None

    def on_stop(self) -> None:
        self._absent = self._beyond = 0
        self.alert = None

    def on_samples(self, block: "array[int]", count: int) -> None:
        self.measurement.on_samples(block, count)
        detector = self._ctx.pulse.detector
        self._absent = self._absent + count if detector.signal == signal.NO_FINGER else 0
        side = self._side_of(detector.rate_bpm)
        if side:
            self._beyond += count
        elif detector.rate_bpm or self.paused:  # a moment with no rate does not end an alert
            self._beyond = 0
            self.alert = None
        if side and self._beyond >= _ALERT_S * RATE_HZ:
            self.alert = self._window_alert = side

    def on_gap(self, lost: int) -> None:
        self.measurement.on_gap(lost)

    def on_beat(self, beat: "Beat") -> None:
        self.measurement.on_beat(beat)

    def _side_of(self, rate_bpm: int) -> "str | None":
        if rate_bpm > (self._settings["high_bpm"] or rate_bpm):
            return "high"
        return "low" if 0 < rate_bpm < (self._settings["low_bpm"] or 0) else None
