"""What a simulated meter starts with: its clock, and perhaps a made-up month."""

from datetime import UTC, datetime
from pathlib import Path

from picohrv.device import Folder
from picohrv.errors import UserError
from picohrv.saved import demo
from picohrv.saved.history import load_history
from picohrv.saved.report import report_page
from picohrv.saved.zone import MeterZone
from picohrv.sim.meter import Meter

_YEARS = range(2025, 2100)  # the meter takes an earlier year for a clock that was never set


class Setting:
    """`kept` says that the folder is the user's, and outlasts the simulator."""

    def __init__(self, flash: Path, kept: bool) -> None:
        self._folder = Folder(flash)
        self._kept = kept
        self._clock_set = True
        self._time: datetime | None = None
        self.shows_demo = False

    def choose_clock(self, text: str | None) -> None:
        """`unset`, a time in ISO 8601, or None for the computer's. No offset means the meter's."""
        unset = text is not None and text.lower() == "unset"
        self._time = None if text is None or unset else _time_of(text)
        self._clock_set = not unset

    def check_demo(self) -> None:
        if self._kept and demo.holds_real_results(self._folder):
            raise UserError(
                f"{self._folder.name} holds results of its own, so the demo leaves it alone. "
                "Start the simulator without --flash, or with an empty folder."
            )

    def add_demo(self) -> None:
        self.check_demo()
        demo.add_demo(self._folder, self._now())

    def power_on(self, meter: Meter) -> None:
        self.shows_demo = any(record.made_up for record in load_history(self._folder).records)
        meter.power_on(clock_set=False)
        if self._clock_set:
            meter.call("set_time", int(self._now().timestamp()))

    def report(self) -> str:
        return report_page(load_history(self._folder))

    def _now(self) -> datetime:
        return MeterZone.of(self._folder).moment(self._time) if self._time else datetime.now(UTC)


def _time_of(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        if time.year in _YEARS:
            return time
    except ValueError:
        pass
    raise UserError(
        f"cannot set the clock to {text[:40]!r}. Give 'unset', or a time from {_YEARS[0]} to "
        f"{_YEARS[-1]} such as 2026-12-24T07:00"
    )
