import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from picohrv.analysis.findings import examine
from picohrv.analysis.tables import show
from picohrv.errors import UserError
from picohrv.reading import SCREENED_SUFFIX, Kind, read
from picohrv.spo2.curve import load_curve

SHORTEST_WINDOW_S = 10


def analyze(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="Traces, red and infrared columns, or lists of intervals.",
            readable=False,
        ),
    ],
    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="Samples a second, 25 to 1000, if the file does not say."),
    ] = None,
    window: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Also give a result for each whole window."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column to read: a name, or 1, 2, ...")
    ] = None,
    kind: Annotated[
        Kind | None, typer.Option(help="What the file holds, if that is guessed wrongly.")
    ] = None,
    invert: Annotated[
        bool | None,
        typer.Option(
            "--invert/--no-invert",
            help="The pulse points down. Assumed for columns of raw light.",
            show_default=False,
        ),
    ] = None,
    screen: Annotated[
        bool | None,
        typer.Option(
            "--screen/--no-screen",
            help="Leave irregular intervals out of a list. On, but for files named *.nn.txt.",
            show_default=False,
        ),
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A config.json with an SpO2 curve.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the wave and its beats, as PNG, SVG or PDF."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a line of JSON a file.")] = False,
    unit: Annotated[
        str | None,
        typer.Option(
            "--unit", metavar="UNIT", help="Of intervals or beat times: ms, s, us, 1/1024, 1/360..."
        ),
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Read only the rows of this device, person or event."),
    ] = None,
    clock: Annotated[
        bool, typer.Option(" /--no-clock", help="Ignore the time column.", show_default=False)
    ] = True,
) -> None:
    """Compute HRV from files, with the code that runs on the meter.

    Exits with 0 if every file gave a result, 1 if one was refused, 2 if one could not be read.
    """
    if window is not None and not SHORTEST_WINDOW_S <= window < float("inf"):
        raise UserError(f"--window must be {SHORTEST_WINDOW_S} s or more")
    if plot:
        # Matplotlib takes longer to import than most files take to analyse.
        from picohrv.analysis.plot import FORMATS, save_plot

        if len(files) > 1 or plot.suffix.lower() not in FORMATS:
            raise UserError(f"--plot draws one input file into a {', '.join(FORMATS)} file")
    curve = load_curve(config) if config else None
    status = 0
    for path in files:
        try:
            recording = read(path, rate, column, invert, kind, unit, only, clock)
        except UserError as error:
            typer.echo(f"{typer.style('error:', 'red', bold=True)} {error}", err=True)
            status = 2
            continue
        to_screen = not path.name.endswith(SCREENED_SUFFIX) if screen is None else screen
        findings = examine(path, recording, window, curve, to_screen)
        if plot:
            save_plot(findings, plot)
        typer.echo(f"note: {path}: {findings.reading}", err=True)
        if as_json:
            sys.stdout.writelines(findings.json_line())
        else:
            show(findings, Console(highlight=False))
        status = max(status, 1 if findings.analysis.refused else 0)
    raise typer.Exit(status)
