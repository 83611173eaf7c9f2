"""The files that make up the meter on a board: as sources, and as they are installed."""

import hashlib
import os
import subprocess
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import mpy_cross

from picohrv import roots
from picohrv.bundle import bundle_pages
from picohrv.deflate import deflate
from picohrv.errors import UserError
from picohrv.import_order import flattened
from picohrv.packages import cache_dir, library_dir
from picohrv.sources import FIRMWARE_ROOT, PULSECORE

Files = dict[str, bytes]
"""Contents by path on the board, without a leading slash."""

ENTRY_POINTS = ("boot.py", "main.py")  # MicroPython runs these as source only
_AS_SOURCE = (*ENTRY_POINTS, "lib/wrong_image.py")  # which any MicroPython must be able to run
_PACKED = ("firmware", "pulsecore")  # as in boot.py
_ALWAYS_LOADED = ("firmware.app", "firmware.context", "firmware.menu")
_WINDOW_BITS = 10  # as in packfs


def sources() -> Files:
    """Every file, uncompiled and unpacked."""
    files = {name: (FIRMWARE_ROOT / name).read_bytes() for name in (*_AS_SOURCE, "lib/packfs.py")}
    files |= _read(FIRMWARE_ROOT / "firmware", "firmware")
    files |= _read(PULSECORE, "lib/pulsecore")
    files |= _read(library_dir(), "lib")
    for path in files:
        if path.endswith(".py"):  # whatever line ends this computer's git or editor has given it
            files[path] = files[path].replace(b"\r\n", b"\n")
    bundle_pages(files)
    return files | roots.files()


def stage(folder: Path) -> None:
    """Write the sources to `folder`, laid out as on the board."""
    write(sources(), folder)


def installed() -> Files:
    """What goes on a board: modules compiled, and the largest folders in packs."""
    with ThreadPoolExecutor() as pool:
        compiled = dict(pool.map(lambda item: _compiled(*item), _flattened(sources()).items()))
    files: Files = {}
    packs: dict[str, Files] = {}
    for path, content in sorted(compiled.items()):
        top, *inside = path.removeprefix("lib/").split("/")
        if top in _PACKED:
            name = f"{top}.{inside[0]}.pack" if len(inside) > 1 else f"{top}.pack"
            packs.setdefault(name, {})["/".join(inside)] = content
        else:
            files[path] = content
    return files | {name: pack(members) for name, members in packs.items()}


def write(files: Mapping[str, bytes], folder: Path) -> None:
    for parent in {(folder / path).parent for path in files}:
        parent.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        (folder / path).write_bytes(content)


def pack(files: Mapping[str, bytes]) -> bytes:
    """`files` in the format that `lib/packfs.py` describes and reads."""
    index, body = "1|", b""
    for path, content in files.items():
        if not path.isascii() or set(path) & set(" |\n"):
            raise UserError(f"cannot pack {path!r}: name it in ASCII, with no space or bar")
        index += f"{path} {len(body)} {len(content)}|"
        body += deflate(content, _WINDOW_BITS)
    return f"{index}\n".encode() + body


def compile_module(path: str, source: bytes) -> bytes:
    """The `.mpy` form of `source` for the RP2040 and RP2350. Tracebacks call it `path`."""
    key = hashlib.sha256(f"{metadata.version('mpy-cross')} {path} ".encode() + source).hexdigest()
    cached = cache_dir() / "mpy" / key
    if not cached.exists():
        cached.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cached.parent) as scratch:
            Path(scratch, "in.py").write_bytes(source)
            arguments = ("-march=armv6m", "-s", path, "-o", "out.mpy", "in.py")
            compiler = mpy_cross.run(
                *arguments, cwd=scratch, stderr=subprocess.PIPE, encoding="utf-8"
            )
            complaint = compiler.communicate()[1]
            if compiler.returncode:
                raise UserError(f"cannot compile {path}:\n{complaint.strip()}")
            compiled = Path(scratch, "out.mpy").read_bytes()
            with suppress(PermissionError):  # on Windows, if another process got there first
                os.replace(Path(scratch, "out.mpy"), cached)
            return compiled
    return cached.read_bytes()


def _compiled(path: str, content: bytes) -> tuple[str, bytes]:
    if not _is_compiled(path):
        return path, content
    # Each name costs heap. The compiler drops only the code that it knows to be dead, and a
    # traceback can do with the module's name, which is there anyway.
    source = content.replace(b"\nTYPE_CHECKING = False", b"\n")
    source = source.replace(b"if TYPE_CHECKING:", b"if False:")
    source = source.replace(b"if not TYPE_CHECKING:", b"if True:")
    return path.removesuffix("py") + "mpy", compile_module(_module_name(path), source)


def _flattened(files: Files) -> Files:
    paths = {_module_name(path): path for path in files if _is_compiled(path)}
    modules = flattened({name: files[path] for name, path in paths.items()}, _ALWAYS_LOADED)
    return files | {paths[name]: source for name, source in modules.items()}


def _is_compiled(path: str) -> bool:
    return path.endswith(".py") and path not in _AS_SOURCE


def _module_name(path: str) -> str:
    return path.removeprefix("lib/").removesuffix(".py").replace("/", ".")


def _read(folder: Path, prefix: str) -> Files:
    found = {file.relative_to(folder): file for file in sorted(folder.rglob("*")) if file.is_file()}
    return {
        f"{prefix}/{path.as_posix()}": file.read_bytes()
        for path, file in found.items()
        if path.name != "py.typed"
        and not any(p.startswith((".", "__pycache__")) for p in path.parts)
    }
