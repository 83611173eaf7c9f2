"""A result as one line of JSON."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Record = dict[str, Any]

VERSION = 1

_FIRST = ("v", "id", "kind", "time", "day")
# These come last, so that a list can be made without parsing them.
_BULKY = ("ppi_ms", "gaps", "kubios")
_NEEDED = ("id", "mean_hr_bpm", "rmssd_ms")
_TIGHT = (",", ":")
_BATCH = 32


def encode(record: "Record") -> bytes:
    """The line, with its end. It is joined only once, since a long one barely fits a used heap."""
    pieces: list[bytes] = []
    for key in keys(record):
        value = record[key]
        pieces.append((("," if pieces else "{") + json.dumps(key) + ":").encode())
        if isinstance(value, list) and value:
            for at in range(0, len(value), _BATCH):
                items = _spell(value[at : at + _BATCH])[1:-1]
                pieces.append((("," if at else "[") + items).encode())
            pieces.append(b"]")
        else:
            pieces.append(_spell(value).encode())
    pieces.append(b"}\n")
    return b"".join(pieces)


def keys(record: "Record") -> "list[str]":
    """In the order of a line. MicroPython's dicts have none."""
    middle = tuple(sorted(key for key in record if key not in _FIRST and key not in _BULKY))
    return [key for key in _FIRST + middle + _BULKY if key in record]


def _spell(value: object) -> str:
    """MicroPython prints some floats with a tail of noise, such as 8.460000000000001."""
    if isinstance(value, float):
        return "%.6g" % value
    if isinstance(value, list):
        return "[" + ",".join([_spell(item) for item in value]) + "]"
    return json.dumps(value, separators=_TIGHT)


def decode(line: bytes) -> "Record | None":
    """The record, or None for a line that is torn or is not one of this version."""
    line = line.strip()
    # MicroPython's parser takes an object that is cut off before its last brace.
    if not line.endswith(b"}"):
        return None
    try:
        record = json.loads(line[line.find(b"{") :])  # past an editor's byte-order mark
    except ValueError:
        return None
    if not isinstance(record, dict) or record.get("v") != VERSION:
        return None
    return record if all(isinstance(record.get(key), (int, float)) for key in _NEEDED) else None


def kubios_part(line: bytes) -> "Record | None":
    """The record, if it has a reply from Kubios. It may lack the intervals, which are large."""
    bulk, reply = line.find(b',"ppi_ms":'), line.find(b',"kubios":')
    record = decode(line[:bulk] + line[reply:] if 0 < bulk < reply else line)
    return record if record and isinstance(record.get("kubios"), dict) else None


def summarize(line: bytes) -> "Record | None":
    """As `decode`, but quicker, because it may leave out the intervals and Kubios's reply."""
    bulk = line.find(b',"ppi_ms":')
    if bulk > 0 and line.endswith(b"}\n") and _ends_in_bulk(line):
        return decode(line[:bulk] + b"}") or decode(line)
    return decode(line)


def _ends_in_bulk(line: bytes) -> bool:
    """Someone who adds a key by hand, such as `guest`, is likely to add it last."""
    key_end = line.rfind(b'":')
    return line[key_end - 4 : key_end] in (b"gaps", b"i_ms") or line.count(b"}", key_end) > 1
