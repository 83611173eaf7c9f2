"""`picohrv build`."""

from pathlib import Path
from typing import Annotated

import typer

from picohrv import install, tree
from picohrv.device import Folder
from picohrv.errors import UserError


def build(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
) -> None:
    """Make the files that `flash` would copy, for plain mpremote or Thonny."""
    if (out / "firmware").is_dir():
        raise UserError(f"{out} holds the meter's sources. Build into a folder of its own.")
    files = tree.installed()
    folder = Folder(out)
    for path in install.leftovers(folder, files):
        folder.remove(path)
    for path, content in files.items():
        folder.write(path, content)
    print(f"{len(files)} files, {sum(map(len, files.values())) // 1024} KB, in {out}")
    print(f"Copy them to the board with: mpremote cp -r {out}/. : + reset")
    print("That overwrites a main.py or boot.py of your own. `picohrv flash` keeps them.")
