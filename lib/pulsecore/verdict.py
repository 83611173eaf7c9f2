"""The answer to "how am I today?", in the words that the meter, its page and the report share."""

from math import sqrt

from pulsecore.trends import BASELINE_DAYS, Baseline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

LONGEST_RUN = 7
DAYS_NEEDED = BASELINE_DAYS + LONGEST_RUN - 1  # before the day: each of a run has its own baseline

_SHORTEST_RUN = 3  # by chance one day in six is low, and two in a row are common
_LEAST_RATE_SPREAD_BPM = 2.5


class Verdict:
    """A reading on `day` against the days before it. Each is RMSSD, then the resting rate.

    Without a `reading` it is the day's own. `standing` is None while there is no baseline.
    """

    def __init__(
        self,
        days: "Mapping[int, Sequence[float]]",
        day: int,
        reading: "Sequence[float] | None" = None,
    ) -> None:
        reading = reading or days.get(day)
        rmssd_ms = {at: days[at][0] for at in days}
        self.baseline = Baseline(rmssd_ms, day)
        self.standing: str | None = None
        self.low_days = 0  # in a row, up to this one
        self.rate_above_bpm = 0  # if that is well above the usual
        if reading and not self.baseline.days_lacking:
            self.standing = self.baseline.standing(reading[0])
            self.low_days = int(self.standing.endswith("elow"))
            while 0 < self.low_days < LONGEST_RUN and _is_low(rmssd_ms, day - self.low_days):
                self.low_days += 1
            rates = [days[at][1] for at in range(day - BASELINE_DAYS, day) if at in days]
            self.rate_above_bpm = _well_above(reading[1], rates)

    @property
    def words(self) -> str:
        lacking = self.baseline.days_lacking
        if lacking:
            return f"Baseline needs {lacking} more day" + ("s" if lacking > 1 else "")
        return f"{self.standing} your usual range" if self.standing else "No result yet today"

    @property
    def usual_ms(self) -> "tuple[int, int] | None":
        baseline = self.baseline
        return None if baseline.days_lacking else (round(baseline.ms(-1)), round(baseline.ms(1)))

    @property
    def notes(self) -> "list[str]":
        notes = []
        if self.low_days >= _SHORTEST_RUN:
            more = "+" if self.low_days == LONGEST_RUN else ""
            notes.append(f"Low for {self.low_days}{more} days in a row")
        if self.rate_above_bpm:
            notes.append(f"Rest HR {self.rate_above_bpm} bpm above usual")
        return notes


def _is_low(rmssd_ms: "dict[int, float]", day: int) -> bool:
    if day not in rmssd_ms:
        return False
    baseline = Baseline(rmssd_ms, day)
    return not baseline.days_lacking and baseline.standing(rmssd_ms[day]).endswith("elow")


def _well_above(rate_bpm: float, earlier: "list[float]") -> int:
    """By how much, if that is more than two standard deviations, and otherwise 0."""
    mean = sum(earlier) / len(earlier)
    spread = sqrt(sum((rate - mean) ** 2 for rate in earlier) / (len(earlier) - 1))
    above = rate_bpm - mean
    return round(above) if above > 2 * max(_LEAST_RATE_SPREAD_BPM, spread) else 0
