"""A copy of a board's results and settings on this computer, made before the board is changed."""

import os
from datetime import datetime
from fnmatch import fnmatch
from itertools import count
from pathlib import Path

import platformdirs

from picohrv.device import Device
from picohrv.errors import UserError

_PRECIOUS = ("history.*", "config.json", "ca.der")
_OWNER_ONLY = 0o700  # the config holds passwords


def save(device: Device) -> tuple[Path, list[str]] | None:
    """The new folder and the files in it, or None if the board has nothing of the kind."""
    names = [name for name in device.names() if any(fnmatch(name, kind) for kind in _PRECIOUS)]
    if not names:
        return None
    contents = {Path(name).name: device.read(name) or b"" for name in names}
    root = Path(os.environ.get("PICOHRV_BACKUPS") or _usual_root())
    try:
        folder = _new_folder(root)
        for name, content in contents.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise UserError(
            f"cannot save a copy of the board's {', '.join(names)} in {root}: {error.strerror}. "
            "The board is unchanged. Set PICOHRV_BACKUPS to a folder that you can write to."
        ) from error
    return folder, names


def _usual_root() -> Path:
    return platformdirs.user_data_path("picohrv", appauthor=False) / "backups"


def _new_folder(root: Path) -> Path:
    root.mkdir(parents=True, exist_ok=True)
    stamp = f"{datetime.now():%Y-%m-%d_%H-%M-%S}"
    names = (f"{stamp}_{number}" if number > 1 else stamp for number in count(1))
    folder = next(root / name for name in names if not (root / name).exists())
    folder.mkdir(_OWNER_ONLY)
    return folder
