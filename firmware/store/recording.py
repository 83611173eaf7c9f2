"""`recording.bin`: a line of JSON, then that many 16-bit samples, low byte first.

A recording is held in RAM and written once it is over, because ticks are lost while flash is
written. It fits eight blocks of flash, so with the copy that replaces it, it takes 64 KB at most.
"""

import json
import os
from array import array

from micropython import const

from firmware.store import files
from pulsecore.beat import RATE_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PATH = "recording.bin"
VERSION = 1

_MOST_SECONDS = const(60)
_MOST_GAPS = const(150)  # as many as fit in the eight blocks
_BLOCKS = const(8)
_CHUNK = const(1250)  # samples; a heap that has been in use has no room for them in one piece


class Recording:
    """Takes up to `most_bytes` at once. `seconds` is how much it got, which may be none."""

    def __init__(self, most_bytes: int) -> None:
        self._chunks: list[array[int]] = []
        self._gaps: list[list[int]] = []
        self._count = 0
        self.lost = 0
        affordable = most_bytes // (2 * _CHUNK)
        try:
            silence = bytes(2 * _CHUNK)
            for _ in range(min(affordable, _MOST_SECONDS * RATE_HZ // _CHUNK)):
                self._chunks.append(array("H", silence))
        except MemoryError:
            del self._chunks[-4:]  # the heap is in small pieces: leave some large ones
        self._room = len(self._chunks) * _CHUNK
        self.seconds = self._room // RATE_HZ

    @property
    def elapsed(self) -> int:
        """In samples, lost ones included."""
        return self._count + self.lost

    @property
    def full(self) -> bool:
        return self.elapsed >= self._room or len(self._gaps) >= _MOST_GAPS

    def add(self, block: "array[int]", count: int) -> None:
        rest = memoryview(block)[: 0 if self.full else min(count, self._room - self.elapsed)]
        while rest:
            at = self._count % _CHUNK
            fitting = min(len(rest), _CHUNK - at)
            memoryview(self._chunks[self._count // _CHUNK])[at : at + fitting] = rest[:fitting]
            self._count += fitting
            rest = rest[fitting:]

    def gap(self, lost: int) -> None:
        if self._count and not self.full:  # a digital sensor takes a moment to give its first
            lost = min(lost, self._room - self.elapsed)
            self._gaps.append([self._count, lost])
            self.lost += lost

    def save(self, time: "str | None", invert: bool) -> None:
        """Raises OSError if flash is full, and then the earlier recording is still there."""
        header = {
            "v": VERSION,
            "time": time,
            "invert": invert,
            "samples": self._count,
            "gaps": self._gaps,
        }
        pieces: list[Any] = [json.dumps(header, separators=(",", ":")).encode() + b"\n"]
        for start in range(0, self._count, _CHUNK):
            pieces.append(memoryview(self._chunks[start // _CHUNK])[: self._count - start])
        files.replace(PATH, pieces)


def tidy() -> None:
    """Remove what a power cut in the middle of a save has left."""
    files.remove(PATH + ".new")


def has_room() -> bool:
    return bool(os.statvfs(os.getcwd())[4] >= _BLOCKS)


def saved_bytes() -> int:
    return files.size(PATH)


def describe() -> "tuple[str | None, int] | None":
    """The time and the seconds of the saved recording, or None if it cannot be read."""
    try:
        with open(PATH, "rb") as file:
            header = json.loads(file.readline(4096))
        if header["v"] == VERSION:
            samples = header["samples"] + sum(lost for _, lost in header["gaps"])
            return header["time"], samples // RATE_HZ
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return None


def delete() -> None:
    files.remove(PATH)
