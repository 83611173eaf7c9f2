import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer
from rich.console import Console
from rich.markup import escape
from rich.progress import Progress

from picohrv.errors import UserError
from picohrv.reading import Trace, read_trace
from picohrv.validation.collection import collect, tally_rows
from picohrv.validation.made_up import write_sets
from picohrv.validation.methods import SETTINGS, our_list_methods, our_methods
from picohrv.validation.peers import have_peers, peer_list_methods, peer_methods
from picohrv.validation.study import as_rows, run_study
from picohrv.validation.table import show
from picohrv.validation.waiting import analysis_case


def validate(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH...",
            help="Traces, lists, or folders of them. NAME.txt needs beat times in seconds in "
            "NAME.beats, and NAME.rr a letter for each beat in NAME.labels.",
        ),
    ] = None,
    report: Annotated[
        Path | None,
        typer.Option(
            "--report",
            "--out",
            metavar="FILE",
            help="Where the HTML report goes: validation.html, or nowhere with --json.",
        ),
    ] = None,
    peers: Annotated[
        bool, typer.Option("--peers", help="Also score NeuroKit2, HeartPy and the course rule.")
    ] = False,
    sweeps: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=A,B,C",
            help=f"Try each value of a detector setting: {', '.join(SETTINGS)}.",
        ),
    ] = None,
    rate: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="Samples a second, if the files do not say and not 250."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The pulse's column, by name or number.")
    ] = None,
    invert: Annotated[bool, typer.Option("--invert", help="The pulse points down.")] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each set and method.")
    ] = False,
    synthetic: Annotated[
        bool,
        typer.Option(
            "--synthetic", help="Score synthetic hearts, beside the peers if they are installed."
        ),
    ] = False,
    every_window: Annotated[
        bool,
        typer.Option(
            "--every-window", help="Count windows with wide swings too, as for healthy people."
        ),
    ] = False,
) -> None:
    """Score the meter against reference beats and rhythms. Each folder is scored as one set."""
    if not (paths or synthetic):
        raise UserError("name some recordings, or use --synthetic")
    peers = peers or (synthetic and have_peers())
    methods = our_methods(sweeps or []) | (peer_methods() if peers else {})
    list_methods = our_list_methods(sweeps or []) | (peer_list_methods() if peers else {})
    report = report or (None if as_json else Path("validation.html"))
    if report and (report.suffix not in (".html", ".htm") or not report.parent.is_dir()):
        raise UserError(f"{report}: the report needs an .html name in a folder that exists")

    console = Console(stderr=True)
    noted: dict[str, list[Path]] = {}
    with (
        Progress(console=console, transient=True, disable=not console.is_terminal) as progress,
        TemporaryDirectory(prefix="picohrv-synthetic-") as made,
    ):
        if synthetic:
            write_sets(Path(made))
        found = collect([*(paths or []), *[Path(made)] * synthetic], every_window)
        task = progress.add_task("", total=len(found) + 1)

        def read(path: Path) -> Trace:
            progress.update(task, advance=1, description=escape(path.name))
            trace = read_trace(path, rate, column, invert or None)
            for note in trace.notes if not path.is_relative_to(made) else ():
                if path not in noted.setdefault(note, []):
                    noted[note].append(path)
            return trace

        study = run_study(found.sets, methods, lambda reference: read(reference.trace))
        cases = found.tally(methods, list_methods, read)
        # The simulated meter has the usual settings, so it has no place in a sweep.
        if found.timed and not sweeps:
            name = " and ".join(sorted({path.resolve().parent.name for path in found.timed}))
            cases.setdefault(name, []).extend(analysis_case(read(path)) for path in found.timed)
    for note, (first, *others) in noted.items():
        typer.echo(f"{first}{f' and {len(others)} more' if others else ''}: {note}", err=True)
    rows = as_rows(study) + tally_rows(cases)
    if as_json:
        typer.echo("\n".join(map(json.dumps, rows)))
    else:
        show(rows, Console(highlight=False))
    if report:
        # Matplotlib is slow to import.
        from picohrv.validation.report import html_report

        try:
            with console.status("Drawing the report"):
                report.write_text(html_report(study, rows), "utf-8")
        except OSError as error:
            raise UserError(f"{report}: {error.strerror}") from None
        typer.echo(f"Wrote {report}", err=True)
