"""What a program can import and call, read from the source, as one fact a line."""

import ast
from functools import cache

from picohrv.sources import FIRMWARE_ROOT

_PACKAGES = {"pulsecore": "lib", "picohrv": "tools", "firmware": "."}
# Of the firmware, what a flow of one's own is written against.
_TOOLKIT = """clock config context measurement pulse store/history store/records screens/canvas
screens/controls screens/fonts screens/live screens/measuring screens/options screens/pages
screens/result screens/wave screens/widgets screens/words"""


def facts(follow_imports):
    """A name that has moved still counts as long as its old module imports it."""
    paths = [
        *(FIRMWARE_ROOT / "lib/pulsecore").rglob("*.py"),
        *(FIRMWARE_ROOT / "tools/picohrv").rglob("*.py"),
        *(FIRMWARE_ROOT / "firmware" / f"{name}.py" for name in _TOOLKIT.split()),
    ]
    for path in paths:
        parts = path.relative_to(FIRMWARE_ROOT).with_suffix("").parts
        module = ".".join(part for part in parts if part not in ("lib", "tools", "__init__"))
        yield module
        for name, node in _definitions(path, follow_imports).items():
            if not name.startswith("_"):
                yield from _facts_of(f"{module}.{name}", node, path)


@cache
def _definitions(path, follow_imports):
    found = {}
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.ImportFrom) and (follow_imports or path.stem == "__init__"):
            source = _source_of(node, path)
            defined = _definitions(source, False) if source and source != path else {}
            for alias in node.names:
                if alias.name in defined:
                    found[alias.asname or alias.name] = defined[alias.name]
        found |= dict.fromkeys(_names(node), node)
    return found


def _source_of(node, importer):
    parts = (node.module or "").split(".")
    if not node.level and parts[0] not in _PACKAGES:
        return None
    root = importer.parents[node.level - 1] if node.level else FIRMWARE_ROOT / _PACKAGES[parts[0]]
    base = root.joinpath(*parts)
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.exists()), None)


def _names(node):
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return [node.name]
    targets = getattr(node, "targets", [node.target] if isinstance(node, ast.AnnAssign) else [])
    inner = [each for target in targets for each in ast.walk(target)]
    return [n.id for n in inner if isinstance(n, ast.Name) and n.id != "TYPE_CHECKING"]


def _facts_of(name, node, path):
    yield name
    if isinstance(node, ast.ClassDef):
        for base in node.bases:
            parent = _definitions(path, True).get(getattr(base, "id", None))
            if isinstance(parent, ast.ClassDef) and parent is not node:
                yield from _facts_of(name, parent, path)
        for member in node.body:
            for inner in _names(member):
                if inner == "__init__" or not inner.startswith("_"):
                    yield from _facts_of(f"{name}.{inner}", member, path)
        fields = [each for each in node.body if isinstance(each, ast.AnnAssign)]
        if node.decorator_list or "NamedTuple" in map(ast.unparse, node.bases):
            required = sum(field.value is None for field in fields)
            yield from _calls(name, [field.target.id for field in fields], required)
    elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
        given = node.args
        names = [each.arg for each in given.posonlyargs + given.args]
        name = f"await {name}" if isinstance(node, ast.AsyncFunctionDef) else name
        yield from _calls(name, names, len(names) - len(given.defaults))
        yield from (f"{name}({each.arg}=)" for each in given.kwonlyargs + given.args[len(names) :])


def _calls(name, arguments, required):
    """Every way to call it, so that a new argument passes only if it is last and optional."""
    for count in range(required, len(arguments) + 1):
        yield f"{name}({', '.join(arguments[:count])})"
