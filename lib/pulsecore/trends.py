"""A person's own baseline, and where a day lies against it.

A day is a day number in local time, and its value is that of its first result that `counts`.
"""

from math import exp, log, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BASELINE_DAYS = 30
LEAST_DAYS = 7

_LEAST_SPREAD = 0.1  # about 10 %: a week of like days must not make every small change stand out
_STANDINGS = ("Well below", "Below", "Within", "Above", "Well above")


def counts(record: "dict[str, Any]") -> bool:
    """Whether this is the owner's spot check at rest. Paced breathing and sleep raise HRV."""
    if record.get("run") is not None or record.get("kind") in ("monitor", "breathe"):
        return False
    if record.get("guest") is True:
        return False
    figures = record.get("rmssd_ms"), record.get("mean_hr_bpm")
    return all(isinstance(figure, (int, float)) and 0 < figure < 1000 for figure in figures)


def tags_of(record: "dict[str, Any]") -> "list[str]":
    """The file can be edited, so `tags` may be anything."""
    tags = record.get("tags")
    return [tag for tag in tags if isinstance(tag, str) and tag] if isinstance(tags, list) else []


class Baseline:
    """The mean and spread of ln RMSSD over the `BASELINE_DAYS` days before `day`.

    Nothing but `days` and `days_lacking` means anything until `days_lacking` is 0.
    """

    def __init__(self, rmssd_ms_by_day: "dict[int, float]", day: int) -> None:
        earlier = range(day - BASELINE_DAYS, day)
        logs = [log(rmssd_ms_by_day[at]) for at in earlier if at in rmssd_ms_by_day]
        self.days = len(logs)
        self.days_lacking = max(0, LEAST_DAYS - self.days)
        self._mean = sum(logs) / max(1, self.days)
        squares = sum((value - self._mean) ** 2 for value in logs)
        self._spread = max(_LEAST_SPREAD, sqrt(squares / max(1, self.days - 1)))

    def ms(self, deviations: float = 0) -> float:
        """The RMSSD that many standard deviations from the mean. From -1 to 1 is usual."""
        return exp(self._mean + deviations * self._spread)

    def standing(self, rmssd_ms: float) -> str:
        """Words to go before "your usual range". Whole ms are compared, as those are shown."""
        shown = round(rmssd_ms)
        below = sum(shown < round(self.ms(-deviations)) for deviations in (1, 2))
        above = sum(shown > round(self.ms(deviations)) for deviations in (1, 2))
        return _STANDINGS[2 - below + above]
