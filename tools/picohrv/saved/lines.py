"""Lines of `history.txt`, made so that the meter can read them."""

import json
from typing import Any

from picohrv.configuring.rules import firmware
from picohrv.saved.history import VERSION, as_number

LIMIT_BYTES = 256 * 1024
LONGEST_LINE = 12 * 1024

_MOST_ID = 2**24  # leaves room above it in the chip's small integers


def is_result(fields: dict[str, Any]) -> bool:
    figures = fields.get("rmssd_ms"), fields.get("mean_hr_bpm")
    number = as_number(fields.get("id"))
    return (
        fields.get("v") == VERSION
        and number is not None
        and 0 <= number < _MOST_ID
        and all(as_number(figure) is not None for figure in figures)
    )


def encode(fields: dict[str, Any]) -> bytes:
    ordered = {key: fields[key] for key in firmware("store.records").keys(fields)}
    text = json.dumps(ordered, ensure_ascii=False, separators=(",", ":"))
    return f"{text}\n".encode(errors="replace")
