"""Particular apps' files, as data: those that hold no beats, and where others have their table."""

import re
from collections.abc import Iterator
from itertools import chain

from picohrv.errors import UserError
from picohrv.reading.account import Account
from picohrv.reading.roles import HEART_RATES, RESULTS
from picohrv.reading.text import Chunk

_SNIFFED = 20_000
_XML = r"\A\s*<[?!a-zA-Z][^\n]*>"
_ONE_A_LINE = "save the RR intervals as text, one a line"
# How a file starts, and why it is not read.
_REFUSED = {
    r'\A(\[\s*)?\{"v": ?\d+,.*"kind"': "is a meter's history; "
    "`picohrv export --format rr` gives its intervals",
    rf"{_XML}(?s:.*)HealthData|<InstantaneousBeats": "is XML from Apple Health, which has only "
    "rounded heart rates for its short readings; export RR intervals from an HRV app instead",
    rf"{_XML}(?s:.*)(?i:suunto|<sml|<R-R|<IBI)": "is XML from a Suunto watch; export the move as "
    f"FIT or JSON, or {_ONE_A_LINE}",
    rf"{_XML}(?s:.*)(<gpx|<TrainingCenter)": f"is XML (GPX or TCX) with {HEART_RATES}; "
    "export the original FIT file",
    r"\A\s*<(\?xml|!DOCTYPE|[a-zA-Z][^>\n]*>(?s:.*)</)": f"is XML or HTML; {_ONE_A_LINE}",
    r"\A\[Params\](?s:.*)^Interval=(?!238)": f"is a Polar file of {HEART_RATES}; "
    "record in R-R mode",
}
# Starts in which settings would pass for data, and the same in plain words and as many lines.
_REWRITTEN = {
    # Empatica: the start in seconds since 1970, then the rate
    r"\A1\d{9}\.0+\n(\d{1,4})\.0+$": r"\n# sample rate \1",
    r"\A1\d{9}\.0+, ?IBI$": "time (s),IBI",
}
_OPEN_SIGNALS = re.compile(r'^# \{.*"column": \[([^\]]*)\]', re.M)
# An app's name, a sign of its files, and the line under which it has its table.
_SECTIONS = (
    ("a Polar HRM file", r"^\[HRData\]$", r"\[HRData\]$"),
    (
        "a Kubios export",
        r"(?i)^\W*(HRV ANALYSIS RESULTS|RR INTERVAL DATA)",
        r"(?i)\W*RR INTERVAL DATA",
    ),
)
# Garmin's FIT SDK writes a row for each message, with the names of its fields among the values.
_FIT_CSV = re.compile(r"Type([,;])Local Number\1Message")
_FIT_BEATS = re.compile(r'Data[,;]\d+[,;]"?hrv"?[,;]"?time"?[,;]"?([\d.|]+)')


def plain_preamble(head: Chunk) -> Chunk:
    start = _start(head)
    for sign, why in _REFUSED.items():
        if re.search(sign, start, re.M):
            raise UserError(why)
    lines = head.lines
    for sign, plain in _REWRITTEN.items():
        if found := re.match(sign, start, re.M):
            titles = found.expand(plain).split("\n")
            lines = titles + lines[len(titles) :]
    if found := _OPEN_SIGNALS.search(start):
        names = "\t".join(re.findall(r'"([^"]*)"', found[1]))
        lines = [names if line == "# EndOfHeader" else line for line in lines]
    return head._replace(lines=lines)


def app_table(
    head: Chunk, rest: Iterator[Chunk], account: Account
) -> tuple[Chunk, Iterator[Chunk]]:
    """The part of an app's file that holds the beats; any other file as it is."""
    start = _start(head)
    if _FIT_CSV.match(start):
        lines, numbers = ["RR"], [1]
        for chunk in chain([head], rest):
            for number, line in zip(chunk.numbers, chunk.lines, strict=True):
                if found := _FIT_BEATS.match(line):
                    lines.append(f"[{found[1]}]")
                    numbers.append(number)
        if len(lines) == 1:
            raise UserError(f"is a FIT file as CSV, with no `hrv` rows: at most {HEART_RATES}")
        account.say("the hrv rows of a FIT file as CSV")
        return Chunk(lines, numbers), rest
    for app, sign, heading in _SECTIONS:
        if re.search(sign, start, re.M):
            account.say(app)
            return _under(re.compile(heading), chain([head], rest), app), rest
    return head, rest


def _under(heading: re.Pattern[str], chunks: Iterator[Chunk], app: str) -> Chunk:
    for chunk in chunks:
        for place, line in enumerate(chunk.lines, 1):
            if heading.match(line):
                return chunk._replace(lines=chunk.lines[place:], numbers=chunk.numbers[place:])
    raise UserError(f"is {app} that {RESULTS}")


def _start(head: Chunk) -> str:
    return "\n".join(head.lines[:_SNIFFED])[:_SNIFFED]
