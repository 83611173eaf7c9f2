"""JSON: records in a list or a line each, or lists of numbers under their names."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from picohrv.errors import UserError
from picohrv.reading.account import Account
from picohrv.reading.names import is_name_of
from picohrv.reading.roles import RESULTS
from picohrv.reading.text import Chunk

LARGEST_DOCUMENT = 8 * 10**6
_START = re.compile(r'\s*(\{\s*"|\[\s*[\[{])')
_FEWEST_ROWS = 3
_LONGEST_PACKET = 40
_MOST_COLUMNS = 200

Record = dict[str, Any]


class _Table(NamedTuple):
    names: list[str]
    rows: list[Record]


def from_json(
    head: Chunk, rest: Iterator[Chunk], column: str | None, account: Account
) -> tuple[Chunk, Iterator[Chunk]]:
    """As columns with tabs between them, if the file is JSON."""
    filled = [line for line in head.lines[:100] if line.strip()]
    if not _START.match("".join(filled[:3])):
        return head, rest
    if sum(_record(line) is not None for line in filled) > max(1, len(filled) / 2):
        account.say("JSON Lines")
        names = _names(filter(None, map(_record, head.lines)))
        head = _lines(head, names)
        titled = Chunk(["\t".join(names), *head.lines], [1, *head.numbers], head.unfinished)
        return titled, (_lines(chunk, names) for chunk in rest)
    lines = list(head.lines)
    size = sum(map(len, lines))
    for chunk in rest:
        lines += chunk.lines
        if (size := size + sum(map(len, chunk.lines))) > LARGEST_DOCUMENT:
            limit = LARGEST_DOCUMENT // 10**6
            raise UserError(
                f"is over the limit of {limit} MB of JSON; save it as CSV or JSON Lines"
            )
    account.say("JSON")
    try:
        titled = _document(json.loads("\n".join(lines)), column)
    except RecursionError:
        raise UserError("is JSON that is nested too deeply") from None
    except ValueError as error:
        raise UserError(f"is not valid JSON: {error}") from None
    account.row_name = "record"
    return titled, rest


def _record(line: str) -> Record | None:
    try:
        found = json.loads(line)
        return _flat(found) if isinstance(found, dict) else None
    except (ValueError, RecursionError):
        return None


def _lines(chunk: Chunk, names: list[str]) -> Chunk:
    """A line that is no record stays as it is, to be named as a fault."""
    pairs = zip(map(_record, chunk.lines), chunk.lines, strict=True)
    return chunk._replace(lines=[_row(found, names) if found else line for found, line in pairs])


def _document(root: Any, column: str | None) -> Chunk:
    titles: list[str] = []
    tables = list(_tables(root, "", titles))
    if not tables:
        is_results = any(is_name_of(title, "result") for title in titles)
        raise UserError(RESULTS if is_results else "is JSON with no list of intervals or samples")
    wanted = (column or "\0").strip().lower()
    likely = (
        [t for t in tables if any(name.lower().startswith(wanted) for name in t.names)]
        or [t for t in tables if any(is_name_of(name, "intervals") for name in t.names)]
        or [t for t in tables if any(is_name_of(name, "pulse", "infrared") for name in t.names)]
        or tables
    )
    if len(likely) > 1:
        listed = ", ".join(dict.fromkeys(repr(table.names[0]) for table in likely[:12]))
        raise UserError(f"holds {len(likely)} lists ({listed}); keep one, or pick it with --column")
    names, rows = likely[0]
    titles = [*titles[:_MOST_COLUMNS], "#", "\t".join(names)]
    lines = titles + [_row(row, names) for row in rows]
    return Chunk(lines, range(1 - len(titles), len(rows) + 1))


def _tables(node: Any, name: str, titles: list[str]) -> Iterator[_Table]:
    """Every table under a node. `titles` gets the lone values, such as a sample rate."""
    if isinstance(node, dict):
        # Lists of one length that lie side by side are the columns of one table.
        columns: dict[int, dict[str, list[Any]]] = {}
        for key, value in node.items():
            inner = _cell(f"{name} {key}" if is_name_of(key, "value") else key).strip()
            if _is_column(value):
                columns.setdefault(len(value), {})[inner] = value
            else:
                yield from _tables(value, inner, titles)
        for group in columns.values():
            rows = zip(*group.values(), strict=True)
            yield _Table(list(group), [dict(zip(group, row, strict=True)) for row in rows])
    elif not isinstance(node, list):
        titles.append(f"# {name}: {_cell(node)}")
    elif _is_column(node):
        yield _Table([name], [{name: value} for value in node])
    elif records := _records(node, name):
        yield _Table(_names(records), records)
    else:
        for item in node:
            yield from _tables(item, name, titles)


def _is_column(node: Any) -> bool:
    if not isinstance(node, list) or len(node) < _FEWEST_ROWS:
        return False
    is_flat = not any(isinstance(item, dict | list) for item in node)
    return is_flat and any(re.search(r"\d", str(item)) or item == "N" for item in node)


def _records(items: list[Any], name: str) -> list[Record] | None:
    """None if the items are not rows, but hold whole recordings."""
    if len(items) < _FEWEST_ROWS or not all(isinstance(item, dict | list) for item in items):
        return None
    if all(isinstance(item, list) and len(item) <= _LONGEST_PACKET for item in items):
        if len(set(map(len, items))) > 1:
            return [{name: item} for item in items]
        return [{f"[{place}]": value for place, value in enumerate(item)} for item in items]
    records = [_flat(item) if isinstance(item, dict) else {name: item} for item in items]
    lists = (value for record in records for value in record.values() if isinstance(value, list))
    if any(len(value) > _LONGEST_PACKET for value in lists):
        return None
    if is_name_of(name, "intervals"):
        return [{name if is_name_of(k, "value") else k: v for k, v in r.items()} for r in records]
    return records


def _flat(record: Record, path: str = "") -> Record:
    flat: Record = {}
    for key, value in record.items():
        name = _cell(path + key)
        flat |= _flat(value, f"{name} ") if isinstance(value, dict) else {name: value}
    return flat


def _names(records: Iterable[Record]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(records)))[:_MOST_COLUMNS] or [""]


def _row(record: Record, names: list[str]) -> str:
    return "\t".join(_cell(record.get(name)) for name in names)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return f"[{' '.join(map(_cell, value))}]"
    return "nan" if value is None else " ".join(str(value).replace('"', "").split())
