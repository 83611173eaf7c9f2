"""The board's own `import`, with its own `sys.modules` and `sys.path`."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from os.path import isdir, isfile
from types import ModuleType
from typing import Any

from picohrv.sim.cpython import compiler

_AS_IN_CPYTHON = {"array", "cmath", "collections", "heapq", "math", "random"}
_STAND_INS = {
    *("asyncio", "binascii", "builtins", "deflate", "errno", "framebuf", "gc", "hashlib", "io"),
    *("json", "micropython", "os", "re", "select", "socket", "struct", "sys", "time", "tls", "vfs"),
}

modules: dict[str, Any] = {}
path: list[str] = []


def import_(
    name: str,
    scope: Mapping[str, Any] | None = None,
    _locals: object = None,
    members: Sequence[str] | None = (),
    level: int = 0,
) -> Any:
    if level and scope:
        steps_up = level - ("__path__" in scope)
        name = f"{scope['__name__'].rsplit('.', steps_up)[0]}.{name}".rstrip(".")
    module = load(name)
    if not members:
        return load(name.partition(".")[0])
    for member in members:
        if not hasattr(module, member) and _find(member, module):
            setattr(module, member, load(f"{name}.{member}"))
    return module


def load(name: str) -> Any:
    if name in modules:
        return modules[name]
    for plain in (name, name.removeprefix("u")):  # `ustruct` is an old name for `struct`
        if plain in _STAND_INS:
            return import_module(f"{__package__}.modules.{plain}")
        if plain in _AS_IN_CPYTHON:
            return import_module(plain)
    package_name, _, last = name.rpartition(".")
    package = load(package_name) if package_name else None
    if name in modules:  # its package has imported it
        return modules[name]
    found = _find(last, package)
    if not found:
        raise ImportError(f"no module named '{name}'")
    module = modules[name] = ModuleType(name)
    try:
        _fill(module, found)
    except BaseException:
        modules.pop(name, None)
        raise
    if package:
        setattr(package, last, module)
    return module


def _find(name: str, package: Any) -> str | None:
    """The folder or the file of that name."""
    folders = path if package is None else [getattr(package, "__path__", None)]
    for folder in folders:
        if isinstance(folder, str):
            stem = f"{folder}/{name}" if folder else name
            if isdir(stem):
                return stem
            if isfile(f"{stem}.py"):
                return f"{stem}.py"
    return None


def _fill(module: ModuleType, file: str) -> None:
    scope = vars(module)
    shown_as = module.__name__.replace(".", "/")
    if isdir(file):
        scope["__path__"] = file
        file, shown_as = f"{file}/__init__.py", f"{shown_as}/__init__"
    if isfile(file):
        scope |= {"__file__": file, "__builtins__": vars(load("builtins"))}
        with open(file, "rb") as source:
            code = compiler.compile_module(source.read(), f"{shown_as}.py")
        exec(code, scope)
