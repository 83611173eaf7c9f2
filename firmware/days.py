"""The day of a result, and the history as one value a day.

To parse every line would take seconds. So each date is read where it lies in one buffer, in
small integers, and only a day's first result is parsed. It needs no order in the file.
"""

from time import gmtime

from micropython import const

from firmware import clock, memory
from firmware.store import files, lines, records
from pulsecore import trends
from pulsecore.verdict import DAYS_NEEDED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.store.records import Record

    Days = dict[int, tuple[float, float, int, bool, bool]]

# A day is its RMSSD, its resting rate, and then these.
ID = const(2)
TAGGED = const(3)
MADE_UP = const(4)

_BUFFER_BYTES = const(2048)
_DAY_MIN = const(1440)
_ZEROS = const(11 * 0x30)  # in two digits


def day_of(local_time: clock.LocalTime, record: "Record") -> "int | None":
    day = local_time.day(record.get("time"))
    return day_from(record.get("day")) if day is None else day


def day_from(date: object) -> "int | None":
    """The day number of a record's `day`, or None where it has none."""
    seconds = clock.seconds_of(date + "T00:00:00Z") if isinstance(date, str) else None
    return None if seconds is None else seconds // clock.DAY_S


def day_words(day: int, with_year: bool = False) -> str:
    at = day % 7 * 3
    return (
        "ThuFriSatSunMonTueWed"[at : at + 3]
        + " "
        + clock.date_words(gmtime(day * clock.DAY_S), with_year)
    )


def when(local_time: clock.LocalTime, record: "Record", with_year: bool = False) -> str:
    """Its time, or else its day, as `Mon 21 Dec`."""
    day = None if clock.seconds_of(record.get("time")) else day_from(record.get("day"))
    return (
        local_time.words(record.get("time"), with_year)
        if day is None
        else day_words(day, with_year)
    )


def up_to(local_time: clock.LocalTime, last: int) -> "Days":
    """That day and those before it on which its verdict hangs, by day number."""
    days: Days = {}
    first = last - DAYS_NEEDED
    first_month = int(clock.date_of(first - 1)[5:7])
    change, before, after = _offsets(local_time, (first - 1) * _DAY_MIN, (last + 2) * _DAY_MIN)

    def visit(text: bytearray, start: int, end: int, at: int, offset: int) -> None:
        month = text[at + 5] * 10 + text[at + 6] - _ZEROS
        if (month - first_month) % 12 > 2:  # the quickest way past most lines
            return
        year = 2000 + text[at + 2] * 10 + text[at + 3] - _ZEROS
        day = clock.day_number(year, month, text[at + 8] * 10 + text[at + 9] - _ZEROS)
        if not first - 1 <= day <= last + 1:
            return
        if text[at + 10] == 0x54 and text[at + 19] == 0x5A:  # T and Z, as the meter writes it
            minute = day * _DAY_MIN + (text[at + 11] * 10 + text[at + 12] - _ZEROS) * 60
            minute += text[at + 14] * 10 + text[at + 15] - _ZEROS
            day = (minute + (before if minute < change else after)) // _DAY_MIN
        elif text[at + 10] == 0x54:
            day = local_time.day(_text_at(text, at)) or 0
        if day in days or not first <= day <= last:
            return
        if text.find(b'"monitor"', start, at) > 0 or text.find(b'"guest":true', at, end) > 0:
            return
        whole = text[end - 1] == 0x0A
        summary = (whole and _brief(text, start, end)) or records.summarize(lines.at(offset))
        if summary and trends.counts(summary):
            figures = summary["rmssd_ms"], summary["mean_hr_bpm"], summary["id"]
            days[day] = figures + (bool(trends.tags_of(summary)), summary.get("demo") is True)

    memory.without_collections(lambda: _visit_dated_lines(visit))
    return days


def last_date(before: "int | None" = None) -> "str | None":
    """The `time` or the `day` of the last line that has one, or the last before that offset."""
    found = -1

    def visit(text: bytearray, start: int, end: int, at: int, offset: int) -> None:
        nonlocal found
        if before is None or offset < before:
            found = offset + at - start

    _visit_dated_lines(visit)
    if found < 0:
        return None
    with open(lines.PATH, "rb") as file:
        file.seek(found)
        return _text_at(bytearray(file.read(40)), 0)


def last_day(local_time: clock.LocalTime, before: "int | None" = None) -> "int | None":
    date = last_date(before)
    return day_of(local_time, {"time": date, "day": date})


def _brief(text: bytearray, start: int, end: int) -> "Record | None":
    """What a day needs of a line that is as the meter writes it. Far less is then parsed."""
    at, bulk = text.find(b',"time":', start, end), text.find(b',"ppi_ms":', start, end)
    if not start < at < bulk or text[end - 2] != 0x7D or text.find(b'"guest": ', at, end) > 0:
        return None
    brief = text[start:at]
    for key in (b',"demo":', b',"mean_hr_bpm":', b',"rmssd_ms":', b',"run":'):
        if (found := text.find(key, at, bulk)) > 0:
            brief += text[found : text.find(b",", found + 1, end)]
    if text.find(b',"tags":["', at, end) > 0:
        brief += b',"tags":["some"]'
    return records.decode(bytes(brief + b"}"))


def _offsets(local_time: clock.LocalTime, low: int, high: int) -> "tuple[int, int, int]":
    """When the zone's offset changes between these, and from what to what. All are minutes."""

    def offset(minute: int) -> int:
        return local_time.seconds(minute * 60) // 60 - minute

    before, after = offset(low), offset(high)
    while before != after and high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if offset(middle) == before else (low, middle)
    return high, before, after


def _visit_dated_lines(visit: "Callable[[bytearray, int, int, int, int], None]") -> None:
    """`visit` gets a buffer, the line's two ends and its date in that, and the line's offset.

    Of a line that is longer than the buffer, it gets the beginning.
    """
    size = files.size(lines.PATH)
    if not size:
        return
    text = bytearray(_BUFFER_BYTES)
    offset, midway = 0, False
    with open(lines.PATH, "rb") as file:
        while offset < size:
            file.seek(offset)
            count, start = file.readinto(text) or 0, 0
            while start < count:
                end = text.find(b"\n", start, count) + 1
                if start and not end:
                    break
                cut = not end
                end = end or count
                at = 0 if midway else _date_at(text, b'"time":', start, end)
                if at or (not midway and (at := _date_at(text, b'"day":', start, end))):
                    visit(text, start, end, at, offset + start)
                midway, start = cut, end
            offset += start or size


def _date_at(text: bytearray, key: bytes, start: int, end: int) -> int:
    """Where that key's value begins, if it is text that starts as a date does, or else 0."""
    at = text.find(key, start, end)
    if at < 0 or at > len(text) - 30 or at > end - 18:
        return 0
    at += len(key)
    if text[at] == 0x20:
        at += 1
    return at + 1 if text[at] == 0x22 and text[at + 1] == 0x32 and text[at + 5] == 0x2D else 0


def _text_at(text: bytearray, at: int) -> "str | None":
    try:
        return str(text[at : text.find(b'"', at)], "utf-8")
    except UnicodeError:
        return None
