"""Brings a board's code up to date. It leaves results and settings alone."""

import hashlib
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import PurePosixPath

from picohrv import images
from picohrv.device import Board, Device
from picohrv.device.board import PARTIAL, full_flash
from picohrv.errors import UserError
from picohrv.tree import ENTRY_POINTS

_BLOCK_BYTES = 4096
_FOLDER_BLOCKS = 2
_INLINE_BYTES = 1024  # a smaller file may have no block of its own
_PACKS = ("firmware*.pack", "pulsecore*.pack", "microdot*.pack")
_UNPACKED = "lib/pulsecore"  # where version 0.1 has it


@dataclass(frozen=True)
class Plan:
    copy: dict[str, bytes]
    """In the order of copying: the entry points go last."""
    remove: list[str]
    set_aside: dict[str, str]
    """Somebody else's files that ours would replace or be hidden by, and their new names."""


def check_micropython(board: Board) -> str:
    """Refuse a board that cannot run the meter. Returns its description."""
    board.run("import os, sys\nabout = sys.implementation")
    return judge_micropython(
        *board.evaluate(
            "(about.version[:3], getattr(about, '_machine', '') or os.uname().machine, "
            "getattr(about, '_mpy', 0))"
        )
    )


def judge_micropython(version: tuple[int, ...], machine: str, mpy_format: int) -> str:
    if complaint := images.complaint(version, machine, mpy_format):
        raise UserError(complaint)
    return f"{machine}, MicroPython {'.'.join(map(str, version))}"


def plan(board: Board, files: Mapping[str, bytes]) -> Plan:
    """What has to be done. Refuses before anything is changed if there is no room for it."""
    board.remove(PARTIAL)
    board.load("install")
    remove = leftovers(board, files)
    present = board.evaluate(f"survey({list(files)!r})")
    changed = sorted(_differing(files, present), key=lambda path: (path in ENTRY_POINTS, path))
    set_aside = [
        path for path in board.evaluate(f"existing({_rivals(files)!r})") if path not in remove
    ]
    set_aside += [
        path
        for path in ENTRY_POINTS
        if path in changed and path in present and b"from firmware" not in (board.read(path) or b"")
    ]

    old = {path: _blocks(present[path][0]) if path in present else 0 for path in changed}
    folders = {PurePosixPath(path).parent for path in changed}
    folders -= {PurePosixPath(path).parent for path in (*present, PARTIAL)}
    growth = sum(max(0, _blocks(len(files[path])) - old[path]) for path in changed)
    needed = growth + max(old.values(), default=0) + _FOLDER_BLOCKS * len(folders)
    sizes = [size for size, _ in board.evaluate(f"survey({remove!r})").values()]
    needed -= sum(_blocks(size) for size in sizes if size > _INLINE_BYTES)
    lacking = needed * _BLOCK_BYTES - board.evaluate("free_bytes()")
    if lacking > 0:
        raise full_flash(f"the update needs {lacking // 1024} KB more, and was not begun")
    backups = {path: board.evaluate(f"backup_name({path!r})") for path in set_aside}
    return Plan({path: files[path] for path in changed}, remove, backups)


def carry_out(board: Board, work: Plan, progress: Callable[[str, int], None]) -> None:
    """`progress` is told the file that is being copied, and the bytes copied in all."""
    for path in work.remove:
        board.remove(path)
    board.run(f"remove_if_empty({_UNPACKED!r})")
    for path, backup in work.set_aside.items():
        board.run(f"os.rename({path!r}, {backup!r})")
    done = 0
    for path, content in work.copy.items():
        board.write(path, content, lambda sent, _, at=done, name=path: progress(name, at + sent))  # type: ignore[misc]
        done += len(content)
    damaged = _differing(work.copy, board.evaluate(f"survey({list(work.copy)!r})"))
    if damaged:
        raise UserError(f"{', '.join(damaged)} did not arrive intact. Run `picohrv flash` again.")


def set_clock(board: Board) -> None:
    """Through the installed firmware, which trusts no other setting. Its clock runs in UTC."""
    board.reset()
    board.run("from firmware.board import system")
    board.run(f"system.set_clock({round(time.time())})")


def leftovers(device: Device, files: Mapping[str, bytes]) -> list[str]:
    """Files of another version of the meter, in the places that are the meter's alone."""
    ours = [name for name in device.names() if any(fnmatch(name, pack) for pack in _PACKS)]
    ours += [f"{_UNPACKED}/{name}" for name in device.names(_UNPACKED)]
    return [path for path in ours if path not in files]


def _rivals(files: Mapping[str, bytes]) -> list[str]:
    """What MicroPython would import instead: a source beside our module, or its name at the top."""
    modules = [path.removesuffix(".mpy") for path in files if path.endswith(".mpy")]
    names = {module.split("/")[1] for module in modules}
    at_the_top = [name + suffix for name in sorted(names) for suffix in ("", ".py", ".mpy")]
    return [f"{module}.py" for module in modules] + at_the_top


def _differing(files: Mapping[str, bytes], present: Mapping[str, tuple[int, str]]) -> list[str]:
    return [
        path
        for path, content in files.items()
        if present.get(path) != (len(content), hashlib.sha256(content).hexdigest())
    ]


def _blocks(size: int) -> int:
    """At most: all blocks of a file but its first begin with a few pointers."""
    return -(-size // (_BLOCK_BYTES - 8))
