"""The beats of one measurement, kept until they can be judged together."""

from array import array

from pulsecore import refusal
from pulsecore.beat import FLAGGED, TICKS_PER_MS, VERDICTS, Beat
from pulsecore.viper import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from pulsecore.judge import Judge

_MOST_TICKS = const(0xFFFF)
_SHORTEST_S = const(10)


class Window:
    """Takes beats in order, rejected ones too, and keeps 9 bytes for each, in `Columns`.

    Their live verdicts give `good_ms`. All else comes from the judge, whose code is loaded only
    then. A beat that was rejected for a reason of the caller's own stays rejected.
    """

    def __init__(self, judge: "Judge | None" = None) -> None:
        self.good_ms = 0
        self.optical = False
        self.ticks = array("H")
        self.heights = array("H")
        self.bases = array("H")
        self.unlikeness = array("H")
        self.verdicts = bytearray()
        self.pauses: dict[int, int] = {}
        self._judge = judge
        self._ruling: tuple[bool, str] | None = None
        self._spare_ticks = 0
        self._last: Beat | None = None

    def add(self, beat: Beat) -> None:
        ticks = beat.ppi_ticks if beat.ppi_ticks <= _MOST_TICKS else 0
        pause = beat.ticks_since(self._last) - ticks if self._last else 0
        if pause:
            self.pauses[len(self.ticks)] = pause
        self._last = beat
        self._ruling = None
        self.optical = self.optical or beat.size > 0
        self.ticks.append(ticks)
        self.heights.append(beat.size >> 15)
        self.bases.append(beat.size & 0x7FFF)
        self.unlikeness.append(beat.unlikeness)
        rejected = beat.rejected
        self.verdicts.append(VERDICTS.index(rejected if rejected in VERDICTS else FLAGGED))
        if not rejected:
            ticks += self._spare_ticks
            self.good_ms += ticks // TICKS_PER_MS
            self._spare_ticks = ticks % TICKS_PER_MS

    def judge(self) -> "tuple[bool, str]":
        """Makes `verdicts` final, and returns what `Judge.rule` does."""
        if not self._ruling:
            from pulsecore.judge import Judge

            self._ruling = (self._judge or Judge()).rule(self)
        return self._ruling

    def accepted(self) -> "tuple[array[int], list[list[int]]]":
        """The places of the accepted intervals, and the gaps between them as `intervals` has."""
        self.judge()
        places = array("I")
        gaps = []
        missing = 0
        for at, ticks in enumerate(self.ticks):
            missing += self.pauses.get(at, 0)
            if self.verdicts[at] or not ticks:
                missing += ticks
                continue
            if places and (missing or places[-1] != at - 1):
                gaps.append([len(places), (missing + 5) // TICKS_PER_MS])
            places.append(at)
            missing = 0
        return places, gaps

    def intervals(self) -> "tuple[list[float], list[list[int]]]":
        """The accepted intervals in ms, and [index, ms left out just before it] for each gap."""
        places, gaps = self.accepted()
        return [self.ticks[at] / TICKS_PER_MS for at in places], gaps

    def conclude(
        self, duration_s: float, wanted_s: "float | None" = None
    ) -> "tuple[dict[str, Any] | None, str | None]":
        """The result or the reason for none. With `wanted_s`, that much good signal was sought."""
        if duration_s < _SHORTEST_S:
            return None, refusal.TOO_SHORT
        if not self.ticks:
            return None, refusal.NO_PULSE
        trusted, blame = self.judge()
        if not trusted:
            return None, blame
        from pulsecore.conclusion import conclude

        places, gaps = self.accepted()
        return conclude(self, places, gaps, blame, duration_s, wanted_s)
