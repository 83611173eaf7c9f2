"""The time of day. Records hold UTC, and the display shows it in the config's zone."""

from time import gmtime, time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.zone import Zone

_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"
DAY_S = 86400


def is_set() -> bool:
    """Ask before reading the time, which is right only if the meter or `picohrv` has set it."""
    from firmware.board import system  # only here, so that the rest runs on a computer too

    return system.keep_time()


def stamp() -> "str | None":
    """Now in ISO 8601 UTC, or None if the clock was never set."""
    return stamp_of(int(time())) if is_set() else None


def stamp_of(seconds: int) -> str:
    return "%04d-%02d-%02dT%02d:%02d:%02dZ" % gmtime(seconds)[:6]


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


def date_of(day: int) -> str:
    return stamp_of(day * DAY_S)[:10]


def date_words(moment: "tuple[int, ...]", with_year: bool) -> str:
    year, month, day = moment[:3]
    return f"{day} {_MONTHS[month * 3 - 3 : month * 3]}" + (f" {year}" if with_year else "")


class LocalTime:
    """Dates and times in one zone, given as a POSIX rule such as `EET-2EEST,M3.5.0/3,M10.5.0/4`."""

    def __init__(self, rule: str) -> None:
        """Raises ValueError for a rule that cannot be read."""
        self.zone: Zone | None = None
        self.set_by_hand = False
        self.set_zone(rule)

    def set_zone(self, rule: str) -> None:
        if rule != "UTC0":
            from firmware import zone

            self.zone = zone.Zone(rule)

    def today(self) -> "int | None":
        """By the clock, or else as the user has said."""
        if is_set():
            return self.seconds(int(time())) // DAY_S
        from firmware.board import told

        return told.day() or None

    def day(self, stamp: object) -> "int | None":
        """The local day of a record's `time`, as a day number."""
        seconds = seconds_of(stamp)
        return None if seconds is None else self.seconds(seconds) // DAY_S

    def words(self, stamp: object, with_year: bool = False) -> str:
        """A record's `time` as `21 Dec 07:02`."""
        seconds = seconds_of(stamp)
        if seconds is None:
            return "No date"
        moment = gmtime(self.seconds(seconds))
        return date_words(moment, with_year) + " %02d:%02d" % moment[3:5]

    def seconds(self, utc: int) -> int:
        """What a clock in this zone reads at that moment, as seconds since 1970."""
        return utc + self.zone.offset_s(utc) if self.zone else utc
