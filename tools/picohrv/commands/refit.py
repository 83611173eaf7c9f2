import json
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from rich.console import Console

import pulsecore
from picohrv.errors import UserError
from picohrv.fitting import lessons
from picohrv.fitting.crosscheck import Networks, crosscheck
from picohrv.fitting.networks import source
from picohrv.fitting.records import find_records
from picohrv.fitting.teaching import teach
from picohrv.validation.table import show


def refit(
    data: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The reference recordings, a folder a set.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where the weights go. Without it: into pulsecore."),
    ] = None,
    check: Annotated[
        bool, typer.Option(help="First score each third of the people with a fit to the rest.")
    ] = True,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each row of scores.")
    ] = False,
) -> None:
    """Fit the weights with which the meter judges intervals, and score them out of sample."""
    if not find_spec("sklearn"):
        raise UserError("refit needs scikit-learn: install the extra, picohrv[refit]")
    out = out or Path(pulsecore.__file__).parent
    if not out.is_dir():
        raise UserError(f"{out}: no such folder")
    records = find_records(data)
    typer.echo(f"Making stretches to learn from, out of {len(records)} records", err=True)
    everything = {
        "pulse": list(lessons.pulse_lessons(records, np.random.default_rng(0))),
        "list": list(lessons.list_lessons(records, np.random.default_rng(0))),
    }

    def fitted_without(fold: int) -> Networks:
        typer.echo(f"Fitting without fold {fold + 1}, and scoring it", err=True)
        return {
            kind: teach([lesson for lesson in taught if lesson.fold != fold])
            for kind, taught in everything.items()
        }

    if check:
        rows = crosscheck(records, fitted_without)
        if as_json:
            typer.echo("\n".join(map(json.dumps, rows)))
        else:
            show(rows, Console(highlight=False))
    typer.echo("Fitting to all the records", err=True)
    for kind, taught in everything.items():
        path = out / f"{kind}_weights.py"
        try:
            path.write_text(source(teach(taught), f"{kind}s"), "utf-8", newline="\n")
        except OSError as error:
            raise UserError(f"{path}: {error.strerror}") from None
        typer.echo(f"Wrote {path}", err=True)
