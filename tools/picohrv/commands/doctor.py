"""`picohrv doctor`."""

from collections.abc import Callable, Iterator
from typing import Annotated

import typer
from rich.console import Console
from rich.text import Text

from picohrv.checkup import Finding, examine, is_online
from picohrv.device import Board, PortOption, open_board
from picohrv.network_checkup import examine_network


def doctor(
    port: PortOption = None,
    wait: Annotated[
        int, typer.Option(min=1, max=600, metavar="SECONDS", help="How long to wait for the knob.")
    ] = 20,
) -> None:
    """Check the display, the knob, the sensor, and the network if one is set. Exit 1 on a fault."""
    console = Console(highlight=False, soft_wrap=True)
    healthy = True
    with open_board(port) as board:
        for finding in _findings(board, wait, lambda request: console.print(request, style="bold")):
            mark = ("ok   ", "green") if finding.ok else ("FAULT", "bold red")
            console.print(Text.assemble(mark, f" {finding.part}: {finding.text}"))
            healthy &= finding.ok
    if not healthy:
        raise typer.Exit(1)


def _findings(board: Board, wait_s: int, ask: Callable[[str], None]) -> Iterator[Finding]:
    yield from examine(board, wait_s, ask)
    if is_online(board):
        yield from examine_network(board)
