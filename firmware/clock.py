"""The time of day. Records hold UTC, and the display shows it in the config's zone."""

from time import gmtime, time

_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"
DAY_S = 86400


def is_set() -> bool:
    """Ask before reading the time, which is right only if the meter or `picohrv` has set it."""
    from firmware.board import system  # only here, so that the rest runs on a computer too

    return system.keep_time()


def stamp() -> "str | None":
    """Now in ISO 8601 UTC, or None if the clock was never set."""
    return "%04d-%02d-%02dT%02d:%02d:%02dZ" % gmtime()[:6] if is_set() else None


def day_number(year: int, month: int, day: int) -> int:
    """Days since 1970. Years start in March here, which puts the leap day last."""
    if month <= 2:
        year -= 1
    leap_days = year // 4 - year // 100 + year // 400
    return year * 365 + leap_days + (153 * ((month + 9) % 12) + 2) // 5 + day - 719469


def seconds_of(stamp: object) -> "int | None":
    """Seconds since 1970 of a record's `time`, or None where it has none."""
    if not isinstance(stamp, str):
        return None
    try:
        days = day_number(int(stamp[:4]), int(stamp[5:7]), int(stamp[8:10]))
        seconds = int(stamp[11:13]) * 3600 + int(stamp[14:16]) * 60 + int(stamp[17:19])
        if stamp[-6] in "+-":  # another program may have written local time and its offset
            seconds -= int(stamp[-6:-3]) * 3600 + int(stamp[-6] + stamp[-2:]) * 60
    except ValueError:
        return None
    return days * DAY_S + seconds if days > 0 else None


class LocalTime:
    """Dates and times in one zone, given as a POSIX rule such as `EET-2EEST,M3.5.0/3,M10.5.0/4`."""

    def __init__(self, rule: str) -> None:
        """Raises ValueError for a rule that cannot be read."""
        self._zone = None
        if rule != "UTC0":
            from firmware.zone import Zone

            self._zone = Zone(rule)

    def today(self) -> "int | None":
        return self.seconds(int(time())) // DAY_S if is_set() else None

    def day(self, stamp: object) -> "int | None":
        """The local day of a record's `time`, as a day number."""
        seconds = seconds_of(stamp)
        return None if seconds is None else self.seconds(seconds) // DAY_S

    def words(self, stamp: object, with_year: bool = False) -> str:
        """A record's `time` as `21 Dec 07:02`."""
        seconds = seconds_of(stamp)
        if seconds is None:
            return "No date"
        year, month, day, hour, minute = gmtime(self.seconds(seconds))[:5]
        date = f"{day} {_MONTHS[month * 3 - 3 : month * 3]}" + (f" {year}" if with_year else "")
        return f"{date} {hour:02d}:{minute:02d}"

    def seconds(self, utc: int) -> int:
        """What a clock in this zone reads at that moment, as seconds since 1970."""
        return utc + self._zone.offset_s(utc) if self._zone else utc
