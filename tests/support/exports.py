"""One known heart, written in the forms that apps and loggers use."""

import json
import struct
from datetime import UTC, datetime, timedelta

import numpy as np

from picohrv import synthetic

START = datetime(2025, 10, 25, 23, 59, 10, tzinfo=UTC)  # a recording from here passes midnight


def heart(bpm=70, rmssd_ms=30, seconds=150, seed=0):
    return np.rint(synthetic.intervals(seconds, bpm, rmssd_ms, seed=seed)).astype(int)


def rmssd(ppi_ms, gaps=(), flagged=()):
    apart = {index for index, _ in gaps} | {*flagged} | {index + 1 for index in flagged}
    steps = [ppi_ms[i] - ppi_ms[i - 1] for i in range(1, len(ppi_ms)) if i not in apart]
    return float(np.sqrt(np.mean(np.square(steps))))


def _moment(ms):
    return START + timedelta(milliseconds=int(ms))


def _summer_time(ms):
    return (_moment(ms) + timedelta(hours=3 if ms < 50_000 else 2)).replace(tzinfo=None)


# A time column's name, and its cell for a time in ms.
EXACT_CLOCKS = [
    ("time", lambda ms: f"{ms / 1000:.3f}"),
    ("Elapsed (ms)", lambda ms: f"{ms:.0f}"),
    ("timestamp", lambda ms: f"{START.timestamp() * 1000 + ms:.0f}"),
    ("Zeitstempel", lambda ms: _moment(ms).isoformat(timespec="milliseconds")),
    ("local", lambda ms: _summer_time(ms).isoformat(" ", timespec="milliseconds")),
    ("at", lambda ms: f"{_moment(ms):%H:%M:%S.%f}"[:-3]),
    ("micros", lambda ms: f"{(4_260_000_000 + ms * 1000) % 2**32:.0f}"),
]
ROUGH_CLOCKS = [
    ("unix", lambda ms: f"{START.timestamp() + ms // 1000:.0f}"),
    ("Date", lambda ms: f"{_moment(ms):%d/%m/%Y %I:%M:%S %p}"),
    ("Time", lambda ms: f"{_moment(ms):%M:%S.%f}"[:-5]),
    ("received", lambda ms: f"{_moment(ms + 20 + int(ms) * 7919 % 90):%Y-%m-%dT%H:%M:%S.%f}"),
    ("t_s", lambda ms: f"{ms // 1000 + 1 + int(ms // 1000) * 7919 % 30 / 1000:.3f}"),
]
NAMES = ["rr", "RR-interval", "IBI", "ppi", "RRData", "interBeatInterval", "R-R", "rr_intervals"]


def table(names, rows, delimiter=","):
    def cell(value):
        return f'"{value}"' if delimiter in str(value) else str(value)

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in [names, *rows] if row)


def _records(names, rows):
    def value(cell):
        try:
            return json.loads(str(cell))
        except ValueError:
            return cell

    return [dict(zip(names, map(value, row), strict=True)) for row in rows]


CONTAINERS = {
    "commas": table,
    "semicolons": lambda names, rows: "Morning test\n\n" + table(names, rows, ";"),
    "tabs, reversed": lambda names, rows: table(names[::-1], [row[::-1] for row in rows], "\t"),
    "JSON": lambda names, rows: json.dumps({"data": _records(names, rows)}, indent=1),
    "JSON Lines": lambda names, rows: "\n".join(map(json.dumps, _records(names, rows))),
}


def packets(ppi_ms):
    """For each second: its end in ms, and the intervals that ended in it."""
    ends = np.cumsum(ppi_ms)
    return [(1000 * (s + 1), list(ppi_ms[ends // 1000 == s])) for s in range(ends[-1] // 1000 + 1)]


def fit_file(ppi_ms, timed=True, without=()):
    """An activity: a record a second, then its beats in an `hrv` message of five places."""
    from fitdecode.utils import compute_crc

    body = struct.pack("<BBBHB6B", 0x40, 0, 0, 20, 2, 253, 4, 0x86, 3, 1, 2)
    body += struct.pack("<BBBHB3B", 0x41, 0, 0, 78, 1, 0, 10, 0x84)
    for end, packet in packets(ppi_ms):
        if timed:
            body += struct.pack("<BIB", 0, 1_100_000_000 + end // 1000, 70)
        if end // 1000 not in without:
            body += struct.pack("<B5H", 1, *[*packet, *[0xFFFF] * 5][:5])
    content = struct.pack("<BBHI4s", 12, 0x10, 2100, len(body), b".FIT") + body
    return content + struct.pack("<H", compute_crc(content))
