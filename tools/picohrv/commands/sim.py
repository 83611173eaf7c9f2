"""`picohrv sim`"""

import hashlib
import re
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, suppress
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from picohrv.errors import UserError
from picohrv.reading import read_trace
from picohrv.sim import script as scripts
from picohrv.sim.meter import Meter, NotShown
from picohrv.sim.process import Halted, Runtime
from picohrv.sim.setting import Setting

_USUAL_PORT = 8250


class Sensor(StrEnum):
    ANALOG = "analog"
    MAX30102 = "max30102"
    MAX30101 = "max30101"


def sim(
    trace: Annotated[
        Path | None, typer.Option(help="A recording to play instead of the built-in pulse.")
    ] = None,
    flash: Annotated[
        Path | None,
        typer.Option(help="The folder for the board's files. Without it none are kept."),
    ] = None,
    config: Annotated[Path | None, typer.Option(help="A config.json to put on the board.")] = None,
    script: Annotated[
        str | None,
        typer.Option(help=f"Steps to run instead of a page, separated by ';': {scripts.USAGE}."),
    ] = None,
    rate: Annotated[float | None, typer.Option(help="The trace's sample rate in Hz.")] = None,
    sensor: Annotated[
        Sensor | None,
        typer.Option(
            help="The sensor to fit. Without it: a max30102 for a trace of red and infrared, "
            "else the one that the config names, else the analog one."
        ),
    ] = None,
    device_id: Annotated[
        str | None,
        typer.Option(help="The board's id, 16 hex digits. Without it each --flash has its own."),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The page's port, on this computer only.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    runtime: Annotated[
        Runtime | None,
        typer.Option(help="What runs the firmware. Without it: MicroPython, if it is installed."),
    ] = None,
    clock: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="The board's clock at power-on, such as 2026-12-24T07:00, or 'unset'. "
            "Without it: this computer's time.",
        ),
    ] = None,
    demo: Annotated[
        bool, typer.Option("--demo", help="Start with a made-up month of mornings.")
    ] = False,
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The trace's column, by name or number.")
    ] = None,
    invert: Annotated[
        bool | None,
        typer.Option("--invert/--no-invert", help="The trace points down.", show_default=False),
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Play only the rows of this device, person or event."),
    ] = None,
    no_clock: Annotated[
        bool, typer.Option("--no-clock", help="Ignore the trace's time column.")
    ] = False,
) -> None:
    """Run the firmware on a simulated board, in a page or by script."""
    if device_id is not None and not re.fullmatch("[0-9a-fA-F]{16}", device_id):
        raise UserError("--device-id takes 16 hex digits, such as e6614104035a2b21")
    steps = None if script is None else scripts.parse(script)
    recording = read_trace(trace, rate, column, invert, only, not no_clock) if trace else None
    light = recording.light_blocks() if recording and recording.has_light else None
    if light and not sensor:
        sensor = Sensor.MAX30102
    with ExitStack() as stack:
        kept = flash is not None
        flash = flash or Path(stack.enter_context(TemporaryDirectory(prefix="picohrv-flash-")))
        setting = Setting(flash, kept)
        setting.choose_clock(clock)
        if demo:
            setting.check_demo()
        _prepare(flash, config)
        if demo:
            setting.add_demo()
            print("note: the month of results in this meter is made up", file=sys.stderr)
        device_id = device_id or hashlib.sha256(bytes(flash.resolve())).hexdigest()[:16]
        meter = stack.enter_context(
            Meter(flash, device_id=device_id, sensor=sensor, runtime=runtime)
        )
        print(f"The firmware runs in {meter.runtime.description}.", file=sys.stderr)
        if recording:
            for note in recording.notes:
                print(note, file=sys.stderr)
            meter.load_trace(recording.blocks(), light)
        failure = _run(meter, setting, steps, port, browser)
        if failure or meter.crashed:
            print(f"error: {failure or 'the firmware raised an exception'}", file=sys.stderr)
            raise typer.Exit(1)


def _prepare(flash: Path, config: Path | None) -> None:
    """A different config that is on the board already is kept as `config.json.old`."""
    target = flash / "config.json"
    try:
        flash.mkdir(parents=True, exist_ok=True)
        if config:
            wanted = config.read_bytes()
            if target.exists() and target.read_bytes() != wanted:
                target.replace(flash / "config.json.old")
            target.write_bytes(wanted)
    except OSError as error:
        raise UserError(f"cannot use {error.filename}: {error.strerror}") from None


def _run(
    meter: Meter,
    setting: Setting,
    steps: list[scripts.Step] | None,
    port: int | None,
    browser: bool,
) -> str | None:
    """Returns what went wrong, if anything did."""
    echoed = 0

    def echo_console() -> None:
        nonlocal echoed
        console = meter.console
        print(console[echoed:], end="", file=sys.stderr, flush=True)
        echoed = len(console)

    try:
        setting.power_on(meter)
        if steps is None:
            _serve(meter, setting, port, browser, echo_console)
        else:
            for step in steps:
                step(meter)
    except NotShown as error:
        return str(error)
    except Halted as halt:
        return f"the board halted ({halt})"
    finally:
        echo_console()
    return None


def _serve(
    meter: Meter, setting: Setting, port: int | None, browser: bool, each_frame: Callable[[], None]
) -> None:
    from picohrv.sim.page import Page

    try:
        page = Page(_USUAL_PORT if port is None else port)
    except OSError as error:
        if port is not None:
            raise UserError(f"cannot listen on port {port}: {error.strerror}") from None
        page = Page(0)
    with page, suppress(KeyboardInterrupt):
        print(f"The meter is at {page.url} (Ctrl-C to stop)", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=(page.url,), daemon=True).start()
        page.run(meter, each_frame, setting)
