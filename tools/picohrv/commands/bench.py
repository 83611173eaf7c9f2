"""`picohrv bench`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from picohrv.bench import targets
from picohrv.bench.measure import Measured, measure
from picohrv.device import open_board
from picohrv.errors import UserError


def bench(
    image: Annotated[
        Path | None,
        typer.Option(metavar="UF2", help="Measure on an emulated chip with this MicroPython."),
    ] = None,
    port: Annotated[
        str | None,
        typer.Option("--port", metavar="PORT", help="Measure on this board, as it is flashed."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON.")] = False,
) -> None:
    """Measure speed and memory, beside the usual course design."""
    if (image is None) == (port is None):
        raise UserError("give either --image for the emulated chip, or --port for a board")
    with Console(stderr=True).status("starting") as status:
        if image:
            measured = _emulated(image, status.update)
        else:
            with open_board(port) as board:
                measured = measure(board, status.update)
    figures = targets.summary(*measured)
    if as_json:
        print(json.dumps(figures))
    else:
        Console().print(targets.table(figures))


def _emulated(image: Path, report: Callable[[str], None]) -> Measured:
    try:
        from picohrv.bench.emulated import measure_emulated
    except ModuleNotFoundError as error:
        raise UserError(
            '--image needs the emulator: pip install "picohrv[chip]", in Python 3.14 or older'
        ) from error
    return measure_emulated(image, report)
