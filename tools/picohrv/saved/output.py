"""Writes what `export` and `report` make, and never over the meter's own files."""

from pathlib import Path

from picohrv.capture import stored
from picohrv.errors import UserError
from picohrv.saved import history


def write(path: Path, text: str | bytes) -> None:
    make_folder(path.parent)
    try:
        path.write_bytes(text.encode(errors="replace") if isinstance(text, str) else text)
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise UserError(f"{path} is a file, and a folder is needed") from None
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None


def check_target(out: Path, flash: Path | None) -> None:
    precious = (history.PATH, stored.PATH, "config.json")
    if flash and out.resolve() in ((flash / name).resolve() for name in precious):
        raise UserError(f"{out} is one of the meter's own files; choose another --out")
