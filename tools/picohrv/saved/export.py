"""History as CSV, as a workbook, as JSON, and as interval files for Kubios HRV."""

import csv
import io
import json
import re
from enum import StrEnum
from pathlib import Path
from typing import Any

from picohrv.analysis.figures import FIGURES
from picohrv.errors import UserError
from picohrv.reading import SCREENED_SUFFIX
from picohrv.saved.history import Record, as_number
from picohrv.saved.output import make_folder, write

_COLUMNS = ("id", "kind", "time", "local_time", "run", "duration_s", *FIGURES)
_COLUMNS += ("day", "tags", "guest")
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".xlsm", ".ods", ".numbers")
_MOST_COLUMNS = 200
_NOT_IN_CSV = ("v", "ppi_ms", "gaps")
_SHORTEST_GAP_MS = 200  # A reader takes a smaller jump in time for rounding.


class Format(StrEnum):
    CSV = "csv"
    JSON = "json"
    RR = "rr"
    XLSX = "xlsx"


def format_for(out: Path, form: Format | None) -> Format:
    """A spreadsheet program refuses a file whose name promises another format."""
    suffix = out.suffix.lower()
    if suffix in _OTHER_WORKBOOKS:
        raise UserError(f"cannot write a {suffix} file; name it .xlsx or .csv")
    if suffix == ".xlsx" and form not in (None, Format.XLSX):
        raise UserError(f"{out} names a workbook; leave out --format, or choose another name")
    return form or {".json": Format.JSON, ".xlsx": Format.XLSX}.get(suffix, Format.CSV)


def export_records(records: list[Record], form: Format, out: Path) -> int:
    """Returns how many records were written."""
    if form is not Format.RR:
        as_text = as_csv if form is Format.CSV else as_json
        write(out, as_xlsx(records) if form is Format.XLSX else as_text(records))
        return len(records)
    files: dict[str, str] = {}
    for record in records:
        if record.runs:
            stem = _stem(record)
            twins = sum(name.startswith(stem) for name in files) if stem in files else 0
            files[f"{stem}-{twins + 1}" if twins else stem] = as_rr(record)
    make_folder(out)
    for stem, text in files.items():
        write(out / (stem + SCREENED_SUFFIX), text)
    return len(files)


def as_json(records: list[Record]) -> str:
    return "[" + ",".join("\n" + json.dumps(record.fields) for record in records) + "\n]\n"


def as_csv(records: list[Record]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in _table(records))
    # Excel needs the mark to read UTF-8, while it trips up scripts, so it comes only when needed.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def as_xlsx(records: list[Record]) -> bytes:
    from picohrv.saved.workbook import as_workbook  # slow to import

    return as_workbook(_table(records))


def as_rr(record: Record) -> str:
    """An interval in ms a line; where there are gaps, each after the time in s at which it ends."""
    runs = record.runs
    if len(runs) == 1:
        return "".join(f"{ppi:g}\n" for ppi in runs[0][1])
    lines: list[str] = []
    now_ms = 0.0
    for missing_ms, ppi_ms in runs:
        now_ms += max(missing_ms, _SHORTEST_GAP_MS) if lines else 0
        for ppi in ppi_ms:
            now_ms += ppi
            lines.append(f"{now_ms / 1000:.4f}\t{ppi:g}\n")
    return "".join(lines)


def _stem(record: Record) -> str:
    time = f"{record.time:%Y-%m-%d_%H%M}" if record.time else record.day or "undated"
    return f"{int(abs(record.number('id') or 0)):04}_{time}"


def _table(records: list[Record]) -> list[list[object]]:
    rows = [_row(record) for record in records]
    extra = sorted({key for row in rows for key in row}.difference(_COLUMNS))
    columns = [*_COLUMNS, *extra][:_MOST_COLUMNS]
    return [list(columns), *([row.get(column) for column in columns] for row in rows)]


def _row(record: Record) -> dict[str, Any]:
    """The record's plain values, with those of a part such as `kubios` as `kubios_readiness`."""
    row: dict[str, Any] = {}
    for key, value in record.fields.items():
        if isinstance(value, dict):
            row |= {f"{key}_{inner}": part for inner, part in value.items()}
        elif key not in _NOT_IN_CSV:
            row[key] = value
    row["local_time"] = record.time and record.time.replace(tzinfo=None, microsecond=0)
    row |= {"day": record.day, "tags": ", ".join(record.tags) or None}
    row["guest"] = record.guest or None
    return {key: value for key, value in row.items() if not isinstance(value, dict | list)}


def _cell(value: object) -> object:
    """A spreadsheet runs text that starts with = + - or @, and may split a cell at ; or a tab."""
    if value is None or as_number(value) is not None:
        return value
    if isinstance(value, bool):
        return json.dumps(value)
    text = re.sub(r"[\x00-\x1f\x7f;]", " ", str(value)).strip()
    return "'" + text if text and not text[0].isalnum() else text
