"""`json`, which leaves letters unescaped, and reads commas and colons as if they were spaces."""

import json as host
import re
from typing import Any

from picohrv.sim.cpython.dialect import as_text

_WORDS = {"null": None, "true": True, "false": False}
_ESCAPES = {"b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t"}
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)", re.DOTALL)
_TOKEN = re.compile(
    r'[ \t\r\n,:]*("(?:[^"\\]|\\.)*"|[-0-9][-+.eE0-9]*|null|true|false|.|\Z)', re.DOTALL
)


def dumps(value: Any, separators: tuple[str, str] | None = None) -> str:
    return host.dumps(value, ensure_ascii=False, separators=separators, default=as_text)


def dump(value: Any, stream: Any, separators: tuple[str, str] | None = None) -> None:
    stream.write(dumps(value, separators))


def load(stream: Any) -> Any:
    return loads(stream.read())


def loads(data: Any) -> Any:
    text = as_text(data)
    try:
        return host.loads(text, parse_constant=_refuse)
    except (ValueError, RecursionError):
        return _read_leniently(text)


def _refuse(_: object = None) -> Any:
    raise ValueError("syntax error in JSON")


def _read_leniently(text: str) -> Any:
    """A config with a comma too many works on the chip, so it must work here."""
    unclosed: list[tuple[str, list[Any]]] = []
    for found in _TOKEN.finditer(text):
        token = found[1]
        if token in ("[", "{"):
            unclosed.append((token, []))
            continue
        value = _closed(*unclosed.pop()) if token in ("]", "}") and unclosed else _plain(token)
        if not unclosed:
            return _refuse() if text[found.end() :].strip(" \t\r\n") else value
        unclosed[-1][1].append(value)
    return _refuse()


def _closed(bracket: str, items: list[Any]) -> Any:
    if bracket == "[":
        return items
    if any(isinstance(key, list | dict) for key in items[::2]):
        _refuse()
    return dict(zip(items[::2], items[1::2], strict=False))


def _plain(token: str) -> Any:
    if token in _WORDS:
        return _WORDS[token]
    if len(token) > 1 and token[0] == '"':
        return _ESCAPE.sub(_unescaped, token[1:-1])
    if token and token[0] in "-0123456789":
        return float(token) if set(token) & set(".eE") else int(token)
    return _refuse()


def _unescaped(found: re.Match[str]) -> str:
    code = found[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPES.get(code, code)
