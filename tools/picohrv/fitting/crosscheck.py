"""Scores each fold's records with networks that were fitted to the other folds."""

from collections.abc import Callable
from typing import Any

from picohrv.fitting.records import Record
from picohrv.reading import read_trace
from picohrv.validation.collection import collect, tally_rows
from picohrv.validation.methods import OURS, our_list_methods, our_methods
from picohrv.validation.study import Study, as_rows, run_study
from picohrv.validation.tallies import Case

Networks = dict[str, list[bytes]]  # for "pulse" and for "list"


def crosscheck(
    records: list[Record], fitted_without: Callable[[int], Networks]
) -> list[dict[str, Any]]:
    study: Study = {}
    cases: dict[str, list[Case]] = {}
    for fold in sorted({record.fold for record in records}):
        networks = fitted_without(fold)
        methods = our_methods([], networks["pulse"])
        unseen = collect([record.path for record in records if record.fold == fold])
        scored = run_study(unseen.sets, methods, lambda one: read_trace(one.trace))
        for name, found in scored.items():
            study.setdefault(name, {OURS: []})[OURS] += found[OURS]
        tallied = unseen.tally(methods, our_list_methods([], networks["list"]), read_trace)
        for name, inside in tallied.items():
            cases.setdefault(name, []).extend(inside)
    return as_rows(study) + tally_rows(cases)
