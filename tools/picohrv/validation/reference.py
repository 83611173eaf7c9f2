"""Finds recordings, and reads the reference beats that lie beside them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from picohrv.errors import UserError
from picohrv.hearts import Heart
from picohrv.reading.cells import number
from picohrv.reading.text import chunks

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

TRACE_SUFFIXES = (".txt", ".csv", ".tsv")
_HEALTHY_SETS = ("young", "students", "camera", "synthetic")
_LEAST_BEATS = 3
_BEATS_APART_S = (0.2, 3)


@dataclass(frozen=True)
class Reference:
    trace: Path
    beats_s: Floats
    skips_s: Floats  # rows of (from, to)
    breaths_s: Floats
    every_window: bool = False  # counts, and not only those with a regular rhythm

    @property
    def is_exact(self) -> bool:
        """Made recordings have exact beats, and are held to tighter bounds."""
        return self.trace.resolve().parent.name.startswith("made")


def find_sets(paths: list[Path], every_window: bool = False) -> dict[str, list[Reference]]:
    """Every trace with a .beats file, by the name of its folder."""
    return {
        name: [read_reference(trace, every_window) for trace in traces]
        for name, traces in by_folder(trace for path in paths for trace in _traces(path)).items()
    }


def by_folder(files: Iterable[Path]) -> dict[str, list[Path]]:
    folders: dict[Path, dict[Path, Path]] = {}
    for file in files:
        folders.setdefault(file.resolve().parent, {})[file.resolve()] = file
    names = [folder.name for folder in folders]
    return {
        folder.name if names.count(folder.name) == 1 else str(folder): list(inside.values())
        for folder, inside in folders.items()
    }


def traces_under(folder: Path) -> list[Path]:
    return [
        trace
        for beats in sorted(folder.rglob("*.beats"))
        for suffix in TRACE_SUFFIXES
        if (trace := beats.with_suffix(suffix)).is_file()
    ]


def _traces(path: Path) -> list[Path]:
    if path.is_dir():
        traces = traces_under(path)
        if not traces:
            raise UserError(f"{path}: holds no NAME.txt with reference beats in NAME.beats")
        return traces
    if not path.exists():
        raise UserError(f"{path}: no such file or folder")
    if path.suffix == ".beats":
        raise UserError(f"{path}: name the trace; its .beats file is found beside it")
    if not path.with_suffix(".beats").is_file():
        raise UserError(f"{path}: needs beat times in seconds in {path.with_suffix('.beats').name}")
    return [path]


def read_reference(trace: Path, every_window: bool = False) -> Reference:
    beats = trace.with_suffix(".beats")
    beats_s = _times(beats)
    if len(beats_s) < _LEAST_BEATS:
        raise UserError(f"{beats}: holds fewer than {_LEAST_BEATS} beats")
    apart_s = np.median(np.diff(beats_s))
    if not _BEATS_APART_S[0] <= apart_s <= _BEATS_APART_S[1]:
        raise UserError(
            f"{beats}: its beats are {apart_s:g} apart, so the times are not in seconds"
        )
    skips_s = _rows(trace.with_suffix(".skip"), 2, "two times in seconds")
    if (skips_s[:, 1] < skips_s[:, 0]).any():
        raise UserError(f"{trace.with_suffix('.skip')}: a span ends before it starts")
    every_window = every_window or trace.resolve().parent.name.startswith(_HEALTHY_SETS)
    return Reference(trace, beats_s, skips_s, _times(trace.with_suffix(".breaths")), every_window)


def read_labels(path: Path, beats: int) -> str:
    """Those in the .labels file beside `path`."""
    path = path.with_suffix(".labels")
    if not path.is_file():
        raise UserError(f"{path}: is missing; it needs a letter for each beat")
    labels = "".join("".join(line.split()) for _, line in _lines(path))
    if len(labels) != beats or set(labels) - set("NEFO"):
        raise UserError(f"{path}: needs one of the letters N, E, F and O for each of {beats} beats")
    return labels


def read_heart(path: Path) -> Heart:
    """A list of intervals in ms, with its labels."""
    ppi_ms = _rows(path, 1, "an interval in ms")[:, 0]
    if not len(ppi_ms) or ppi_ms.min() <= 0 or not 200 <= np.median(ppi_ms) <= 3000:
        raise UserError(f"{path}: needs intervals in ms, one a line")
    return Heart(ppi_ms, read_labels(path, len(ppi_ms) + 1))


def _times(path: Path) -> Floats:
    times = _rows(path, 1)[:, 0]
    backwards = np.flatnonzero(np.diff(times) <= 0)
    if len(backwards):
        raise UserError(f"{path}: times must rise, and {times[backwards[0] + 1]:g} does not")
    return times


def _rows(path: Path, width: int, wanted: str = "a time in seconds") -> Floats:
    """A missing file has no rows. Comments and a heading are passed over."""
    rows = []
    for index, (line_number, line) in enumerate(_lines(path)):
        cells = re.split(r"[,;]?\s+|;", line)
        if len(cells) < width:
            cells = line.split(",")
        row = [number(cell.strip('"'), decimal_comma="." not in cell) for cell in cells]
        if not index and not any(map(str.isdigit, line)):
            continue
        if len(row) != width or not all(cell is not None and isfinite(cell) for cell in row):
            raise UserError(f"{path}, line {line_number}: expected {wanted}")
        rows.append(row)
    return np.array(rows, float).reshape(-1, width)


def _lines(path: Path) -> list[tuple[int, str]]:
    try:
        return [
            (line_number, content)
            for chunk in (chunks(path) if path.exists() else ())
            for line_number, line in zip(chunk.numbers, chunk.lines, strict=True)
            if (content := line.partition("#")[0].strip(" \t,;"))
        ]
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
