"""A POSIX time zone rule, such as `EET-2EEST,M3.5.0/3,M10.5.0/4`."""

import re
from time import gmtime

_DAY_S = 86400
_NAME = "([A-Za-z][A-Za-z][A-Za-z]+|<[^>]+>)"
_TIME = "([-+]?[0-9:]+)"


class Zone:
    def __init__(self, rule: str) -> None:
        """Raises ValueError for a rule that cannot be read."""
        offsets, *changes = rule.split(",")
        summer = f"{_NAME}{_TIME}?" if changes else ""
        match = re.match(f"{_NAME}{_TIME}{summer}$", offsets)
        if not match or len(changes) not in (0, 2):
            raise ValueError
        # POSIX counts its offsets westwards.
        self._winter_s = self._summer_s = -_seconds(match.group(2), 24)
        if changes:
            given = match.group(4)
            self._summer_s = -_seconds(given, 24) if given else self._winter_s + 3600
        self._changes = [_change(text) for text in changes]
        self._year = self._starts = self._ends = 0

    @property
    def terms(self) -> "list[object]":
        """The rule as numbers: the winter's and the summer's offset, and the two changes."""
        return [self._winter_s, self._summer_s, self._changes]

    def offset_s(self, utc: int) -> int:
        """What to add to UTC at that moment."""
        if not self._changes:
            return self._winter_s
        now = gmtime(utc + self._winter_s)
        if now[0] != self._year:
            new_year = (utc + self._winter_s) // _DAY_S - now[7] + 1
            self._year = now[0]
            self._starts = _moment(new_year, *self._changes[0]) - self._winter_s
            self._ends = _moment(new_year, *self._changes[1]) - self._summer_s
        starts, ends = self._starts, self._ends
        summer = starts <= utc < ends if starts < ends else not ends <= utc < starts
        return self._summer_s if summer else self._winter_s


def _seconds(text: str, most_hours: int) -> int:
    hours, minutes, seconds = (int(part) for part in (text.split(":") + ["0", "0"])[:3])
    if abs(hours) > most_hours or minutes > 59 or seconds > 59:
        raise ValueError
    return (abs(hours) * 3600 + minutes * 60 + seconds) * (-1 if text[0] == "-" else 1)


def _change(text: str) -> "tuple[int, int, int, int]":
    """`Mm.w.d/time` is weekday d of week w of month m, where week 5 is the last."""
    match = re.match(f"M(1[0-2]|[1-9])\\.([1-5])\\.([0-6])(/{_TIME})?$", text)
    if not match:
        raise ValueError
    month, week, weekday = (int(match.group(index)) for index in (1, 2, 3))
    return month, week, weekday, _seconds(match.group(5) or "2", 167)


def _moment(new_year: int, month: int, week: int, weekday: int, time_s: int) -> int:
    """`new_year` is the day number of 1 January."""
    first = new_year + 31 * (month - 1)  # in that month's first days
    first -= gmtime(first * _DAY_S)[2] - 1
    day = first + (weekday - first - 4) % 7 + 7 * (week - 1)  # day 0 was a Thursday
    if gmtime(day * _DAY_S)[1] != month:
        day -= 7
    return day * _DAY_S + time_s
