"""Keeps imports from nesting on the chip, where each level takes 600 bytes of a stack of 8 KB."""

import ast
from collections.abc import Collection, Mapping
from functools import cache


def flattened(modules: Mapping[str, bytes], loaded: Collection[str] = ()) -> dict[str, bytes]:
    """These sources by name, where each first loads all that it needs of the others, leaves first.

    What `loaded` needs is not named, as each name costs heap. Lines keep their numbers.
    """
    imports = {name: _imports(source) for name, source in modules.items()}

    @cache
    def needs(name: str) -> tuple[str, ...]:
        direct = [one for _, one in imports[name] if one in modules and one != name]
        return tuple(dict.fromkeys(each for one in direct for each in (*needs(one), one)))

    there = {each for one in loaded for each in (*needs(one), one)}

    def with_needs_first(name: str) -> bytes:
        wanted = [one for one in needs(name) if one not in there]
        if all(there.issuperset(needs(one)) for one in wanted):
            return modules[name]
        lines = modules[name].split(b"\n")
        loads = "".join(f'__import__("{one}"); ' for one in wanted)
        first = imports[name][0][0] - 1
        lines[first] = loads.encode() + lines[first]
        return b"\n".join(lines)

    return {name: with_needs_first(name) for name in modules}


def _imports(source: bytes) -> list[tuple[int, str]]:
    """The line and the name of whatever may be a module that is always imported."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # for the compiler to report
        return []
    found = []
    for statement in statements:
        if isinstance(statement, ast.Import):
            found += [(statement.lineno, alias.name) for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            inner = [f"{statement.module}.{alias.name}" for alias in statement.names]
            found += [(statement.lineno, name) for name in (statement.module or "", *inner)]
    return found
