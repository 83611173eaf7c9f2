"""The results in a file that `restore` is given: a JSON export, or a copy of `history.txt`."""

from pathlib import Path
from typing import Any

from picohrv.errors import UserError
from picohrv.saved.history import VERSION, History, Record, as_text, decode
from picohrv.saved.lines import LONGEST_LINE, encode, is_result

MOST_BYTES = 4 * 1024 * 1024

_WANTED = "Give a file from `picohrv export --format json`, or a history.txt."


def read_backup(path: Path) -> History:
    """A damaged line of a history is left out with a note, as on the meter. Other faults raise."""
    text = as_text(_content(path))
    if text.lstrip().startswith("["):
        entries = decode(text)
        if not isinstance(entries, list):
            raise UserError(f"{path} is cut off or is not valid JSON. {_WANTED}")
        found = [_checked(entry, f"{path}, entry {at}") for at, entry in enumerate(entries, 1)]
        history = History(found, [])
    else:
        history = _from_lines(text, path)
    if not history.records:
        raise UserError(f"{path} holds no results. {_WANTED}")
    return history


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > MOST_BYTES:
        raise UserError(f"{path} is too large: the limit is {MOST_BYTES // 1024**2} MB")
    return content


def _from_lines(text: str, path: Path) -> History:
    history = History([], [])
    for number, line in enumerate(text.split("\n"), 1):
        fields = decode(line) if line.lstrip().startswith("{") else None
        if isinstance(fields, dict) and (is_result(fields) or _is_of_another_version(fields)):
            history.records.append(_checked(fields, f"{path}, line {number}"))
        elif line.strip():
            history.notes.append(f"{path}, line {number}: torn or damaged, so left out")
    return history


def _is_of_another_version(fields: dict[str, Any]) -> bool:
    return "id" in fields and fields.get("v", VERSION) != VERSION


def _checked(entry: object, place: str) -> Record:
    if isinstance(entry, dict) and _is_of_another_version(entry):
        raise UserError(f"{place} is of another version of the format; update picohrv")
    if not isinstance(entry, dict) or not is_result(entry):
        raise UserError(f"{place} is not a result. {_WANTED}")
    if len(encode(entry)) > LONGEST_LINE:
        raise UserError(f"{place} is too large: the meter reads {LONGEST_LINE // 1024} KB a result")
    return Record(entry)
