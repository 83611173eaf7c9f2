"""The `picohrv` command."""

import io
import sys
from importlib import import_module, metadata
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text
from typer.core import TyperGroup

from picohrv.errors import UserError

COMMANDS = (
    "sim",
    "analyze",
    "validate",
    "refit",
    "flash",
    "build",
    "configure",
    "doctor",
    "bench",
    "export",
    "report",
    "restore",
    "record",
    "calibrate",
)


class Commands(TyperGroup):
    """Imports a command only when it is asked for, so that each starts quickly."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        # A pipe on Windows is cp1252 or the like, and a file's name can hold any letter.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper) and not stream.encoding.startswith("utf"):
                stream.reconfigure(errors="backslashreplace")
        return super().main(*arguments, **options)

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            return None
        single = typer.Typer(add_completion=False)
        single.command(cmd_name)(getattr(import_module(f"picohrv.commands.{cmd_name}"), cmd_name))
        return typer.main.get_command(single)

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except UserError as error:
            message = Text.assemble(("error: ", "bold red"), str(error))
            Console(stderr=True).print(message, soft_wrap=True)
            raise typer.Exit(2) from None


# Locals stay out of tracebacks because they can hold passwords.
app = typer.Typer(
    cls=Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_show_locals=False
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"picohrv {metadata.version('picohrv')}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Simulate, flash and check the picohrv heart rate variability meter."""
