"""`picohrv restore`"""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from picohrv.device import FlashOption, PortOption, open_device
from picohrv.errors import UserError
from picohrv.saved.backup import read_backup
from picohrv.saved.demo import holds_real_results
from picohrv.saved.restore import restore_records

_MOST_NOTES = 10


def restore(
    file: Annotated[Path, typer.Argument(help="A JSON export, or a history.txt.")],
    port: PortOption = None,
    flash: FlashOption = None,
    since: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DAY", help="Only results from this day on."),
    ] = None,
) -> None:
    """Merge saved results into the meter's history. Those that it has stay as they are."""
    backup = read_backup(file)
    for note in backup.notes[:_MOST_NOTES]:
        typer.echo(f"note: {note}", err=True)
    if backup.notes[_MOST_NOTES:]:
        typer.echo(f"note: and {len(backup.notes) - _MOST_NOTES} more such lines", err=True)
    with open_device(port, flash, create=True) as device:
        if any(record.made_up for record in backup.records) and holds_real_results(
            device, besides=backup.records
        ):
            raise UserError(f"{file} holds the demo's made-up results, and the meter real ones")
        done = restore_records(device, backup.records, since.date() if since else None)
    rest = len(backup.records) - done.added
    why = "already there or earlier" if since else "already there"
    print(
        f"Restored {done.added} of {len(backup.records)} results"
        + (f"; {rest} {why}." if rest else ".")
    )
    if done.renumbered:
        print(f"{done.renumbered} of the meter's own got a new id, to keep the order of time.")
