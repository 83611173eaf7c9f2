from pathlib import Path
from typing import Annotated

import typer

from picohrv.capture.stored import collect
from picohrv.device import FlashOption, PortOption, open_device
from picohrv.errors import UserError
from picohrv.saved.export import Format, export_records, format_for
from picohrv.saved.history import load_history
from picohrv.saved.output import check_target, write


def export(
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="The file to write, or the folder for rr.")
    ],
    form: Annotated[
        Format | None,
        typer.Option(
            "--format",
            help="csv or xlsx for spreadsheets, json for everything, rr for Kubios HRV. "
            "If left out: json or xlsx for such a file, otherwise csv.",
        ),
    ] = None,
    port: PortOption = None,
    flash: FlashOption = None,
) -> None:
    """Copy the meter's history and raw recording. Nothing on the meter changes."""
    check_target(out, flash)
    form = format_for(out, form)
    with open_device(port, flash) as device:
        history = load_history(device)
        try:
            recording = collect(device)
        except UserError as error:
            recording = None
            typer.echo(f"note: {error}", err=True)
    for note in history.notes:
        typer.echo(f"note: {note}", err=True)
    written = export_records(history.records, form, out)
    if left_out := len(history.records) - written:
        typer.echo(f"note: left out {left_out} with no intervals", err=True)
    print(f"Wrote {written} measurement{'' if written == 1 else 's'} to {out}.")
    if recording:
        trace = (out if form is Format.RR else out.parent) / recording.name
        write(trace, recording.text)
        print(f"Wrote {recording.duration_s:.0f} s of raw samples to {trace}.")
