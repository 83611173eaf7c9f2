"""Finding a board's serial port and opening it."""

import errno

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from serial.tools.list_ports import comports

from picohrv.errors import UserError

_RASPBERRY_PI = 0x2E8A
_MICROPYTHON = 0x0005
_READ_TIMEOUT_S = 30


def find_port() -> str:
    """The port of the one Pico that runs MicroPython. Other serial devices are left alone."""
    ports = [p.device for p in comports() if (p.vid, p.pid) == (_RASPBERRY_PI, _MICROPYTHON)]
    if not ports:
        raise UserError(
            "no board found. Plug in the Pico with a cable that carries data, or name its port "
            "with --port. If it shows up as a drive, it needs MicroPython first: copy the UF2 "
            "file from micropython.org/download/RPI_PICO_W to a drive called RPI-RP2, or from "
            "micropython.org/download/RPI_PICO2_W to one called RP2350."
        )
    if len(ports) > 1:
        raise UserError(f"several boards found: {', '.join(sorted(ports))}. Pick one with --port.")
    return str(ports[0])


def connect(port: str) -> SerialTransport:
    try:
        return SerialTransport(port, timeout=_READ_TIMEOUT_S)
    except ValueError as error:
        raise UserError(f"{port} is not a serial port: {error}") from error
    except TransportError:
        raise UserError(_why_not(port)) from None


def _why_not(port: str) -> str:
    """mpremote hides the reason why a port does not open, so ask again."""
    reason = ""
    try:
        serial.serial_for_url(port, exclusive=True).close()
    except OSError as error:
        reason = str(error)
        if error.errno == errno.EACCES:
            return (
                f"no permission to use {port}. Join the group that owns it (often "
                "`sudo usermod -aG dialout $USER`) and log in again."
            )
        # Windows reports a busy port as a PermissionError, in words only.
        if error.errno in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in reason:
            reason = ""
    if reason:
        return f"no board at {port} ({reason}). Check the cable; `mpremote devs` lists the ports."
    return f"{port} is busy. Close Thonny, mpremote or any serial monitor that has it open."
