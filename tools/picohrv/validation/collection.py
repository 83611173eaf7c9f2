"""Sorts the files that were named by how each is scored."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from picohrv.errors import UserError
from picohrv.reading import Trace
from picohrv.validation import tallies
from picohrv.validation.methods import ListMethod, Method
from picohrv.validation.reference import (
    TRACE_SUFFIXES,
    Reference,
    by_folder,
    find_sets,
    traces_under,
)

_CHEAP_SENSORS = ("pulsesensor", "dfrobot")  # the folders on which Analysis is timed


@dataclass(frozen=True)
class Collection:
    sets: dict[str, list[Reference]]  # traces with reference beats
    tallied: dict[str, list[Path]]  # lists and traces with labels, and clips
    timed: list[Path]

    def __len__(self) -> int:
        return (
            sum(map(len, self.sets.values()))
            + sum(map(len, self.tallied.values()))
            + len(self.timed)
        )

    def tally(
        self,
        methods: dict[str, Method],
        list_methods: dict[str, ListMethod],
        read: Callable[[Path], Trace],
    ) -> dict[str, list[tallies.Case]]:
        def cases(path: Path) -> list[tallies.Case]:
            if path.suffix == ".rr":
                return list(tallies.list_cases(path, list_methods))
            of = tallies.clip_cases if _is_clip(path) else tallies.trace_cases
            return list(of(path, methods, read))

        return {
            name: [case for path in paths for case in cases(path)]
            for name, paths in self.tallied.items()
        }


def collect(paths: list[Path], every_window: bool = False) -> Collection:
    plain, tallied, timed = [], [], []
    for path in paths:
        files = sorted(path.rglob("*")) if path.is_dir() else [path]
        traces = traces_under(path) if path.is_dir() else [path]
        labelled = [file for file in files if file.is_file() and _is_tallied(file)]
        cheap = [file for file in files if file.is_file() and _is_timed(file)]
        if not (traces or labelled or cheap):
            raise UserError(
                f"{path}: holds no NAME.txt with reference beats in NAME.beats, no NAME.rr, and "
                "no clips named af_* or sinus_*"
            )
        unscored = {*labelled, *(one for one in cheap if not one.with_suffix(".beats").exists())}
        plain += [trace for trace in traces if trace not in unscored]
        tallied += labelled
        timed += cheap
    return Collection(find_sets(plain, every_window), by_folder(tallied), timed)


def tally_rows(cases: dict[str, list[tallies.Case]]) -> list[dict[str, Any]]:
    return [row for name, inside in cases.items() for row in tallies.tally(name, inside)]


def _is_clip(file: Path) -> bool:
    named = file.name.startswith(tuple(tallies.CLIP_KINDS))
    return named and not file.with_suffix(".beats").exists()


def _is_tallied(file: Path) -> bool:
    labelled = file.with_suffix(".labels").is_file() and file.with_suffix(".beats").is_file()
    return file.suffix == ".rr" or (file.suffix in TRACE_SUFFIXES and (labelled or _is_clip(file)))


def _is_timed(file: Path) -> bool:
    return file.suffix in TRACE_SUFFIXES and file.resolve().parent.name in _CHEAP_SENSORS
