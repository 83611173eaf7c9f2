"""The bytes of a `config.json` into its keys, alike on the meter and on the host.

MicroPython's own parser skips commas and colons, so that a slip shifts or loses values unseen.
Nothing here recurses, as `re` would: the chip's stack is small.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_DEEPEST = 8
_VALUE = '{["0'  # the kinds of token that begin one
_HEX = "0123456789abcdef"
_WORDS = {"true": True, "false": False, "null": None}


def parse(raw: bytes, problems: "list[str] | None" = None) -> "dict[str, Any]":
    """What is written. Raises ValueError, in words for the display that hold no value.

    Given `problems`, a slip that leaves the rest readable, such as a stray comma, goes there.
    """
    data = _as_utf8(raw)
    if not data.strip():
        raise ValueError("is empty")
    slips = [] if problems is None else problems
    written = _build(data, slips)
    if slips and problems is None:
        raise ValueError(slips[0])
    return written


def _build(data: bytes, problems: "list[str]") -> "dict[str, Any]":
    written: dict[str, Any] = {}
    opened: list[tuple[Any, str]] = []  # each object or list that is not yet closed, and its path
    key, due, slip, at = None, "{", None, 0
    try:
        for kind, value, at in _tokens(data):
            if not kind:
                continue
            if kind not in due:
                if not opened:
                    raise ValueError
                slip = slip or at
            if not opened:
                opened.append((written, ""))
                due = '"}'
                continue
            inside, path = opened[-1]
            keyed = isinstance(inside, dict)
            if kind == ",":
                key, due = None, '"' if keyed else _VALUE
            elif kind == ":":
                due = _VALUE
            elif kind == '"' and keyed and key is None:
                key, due = value, ":"
                if key in inside:
                    problems.append(f"has a key twice: {path}{key}")
            elif kind in "}]":
                opened.pop()
                key, due = None, _after_value(opened)
            elif kind in _VALUE:
                if not keyed:
                    inside.append(value)
                elif kind == "{" and isinstance(inside.get(key), dict):
                    value = inside[key]  # a section that is pasted again adds to the first
                elif key is not None:
                    inside[key] = value
                due = _after_value(opened)
                if kind in "{[":
                    opened.append((value, f"{path}{key}."))
                    due = '"}' if kind == "{" else _VALUE + "]"
                key = None
            if len(opened) > _DEEPEST:
                break
        else:
            if due:
                raise ValueError
    except (ValueError, IndexError):
        raise ValueError(_not_json(data, slip or at))
    if opened:
        raise ValueError("is nested too deeply")
    if slip:
        problems.insert(0, _not_json(data, slip))
    return written


def _after_value(opened: "list[tuple[Any, str]]") -> str:
    return "" if not opened else ",}" if isinstance(opened[-1][0], dict) else ",]"


def _not_json(data: bytes, at: int) -> str:
    return "is not valid JSON at line %d" % (data[:at].count(b"\n") + 1)


def _tokens(data: bytes) -> "Iterator[tuple[str, Any, int]]":
    """Each one's kind, value and place. `?` is a flaw in the next, and no kind only a place."""
    at = 0
    while at < len(data):
        if data[at] == 32:  # most of a file, and the chip is slow
            at += 1
            continue
        kind, end = chr(data[at]), at + 1
        if kind in "{}[],:":
            yield kind, {} if kind == "{" else [], at
        elif kind not in "\t\r\n":
            yield "", None, at  # in case this one cannot be read
            if kind == '"':
                value, end, sound = _string(data, end)
            else:
                while chr(data[end]) not in ' \t\r\n{}[],:"':
                    end += 1
                kind = "0"
                value, sound = _scalar(data[at:end].decode())
            if not sound:
                yield "?", None, at
            yield kind, value, at
        at = end


def _string(data: bytes, at: int) -> "tuple[str, int, bool]":
    """The text from `at` to its closing quote, the place after that, and whether it is JSON."""
    text, sound = "", True
    units: list[int] = []  # of the escapes in a row
    while True:
        end = data.index(b'"', at)
        escape = data.find(b"\\", at, end)
        plain = data[at : end if escape < 0 else escape]
        sound = sound and min(plain or b" ") >= 32
        letter = "" if escape < 0 else chr(data[escape + 1])
        if units and (plain or letter != "u"):
            text, units = text + _of_utf16(units), []
        text += plain.decode()
        if not letter:
            return text, end + 1, sound
        at = escape + 2
        if letter == "u":
            units.append(sum(_HEX.index(chr(data[at + i]).lower()) << 12 - 4 * i for i in range(4)))
            at += 4
        else:
            text += "\b\f\n\r\t"["bfnrt".index(letter)] if letter in "bfnrt" else letter
            sound = sound and letter in 'bfnrt"\\/'


def _scalar(word: str) -> "tuple[Any, bool]":
    """A number or one of JSON's three words, and whether it is spelt as JSON has it."""
    if word in _WORDS:
        return _WORDS[word], True
    digits = word[1:] if word[0] == "-" else word
    if not digits[0].isdigit() or any(c not in "0123456789.eE+-" for c in digits):
        raise ValueError
    _, point, fraction = word.partition(".")
    sound = (not point or fraction[:1].isdigit()) and not (
        digits[0] == "0" and digits[1:2].isdigit()
    )
    return (int(word) if digits.isdigit() else float(word)), sound


def _of_utf16(units: "list[int]") -> str:
    """An emoji takes two units. Half of one becomes the replacement character."""
    codes: list[int] = []
    for unit in units:
        if unit >> 10 == 0x37 and codes and codes[-1] >> 10 == 0x36:
            codes[-1] = 0x10000 + (codes[-1] % 1024 << 10) + unit % 1024
        else:
            codes.append(unit)
    return "".join([chr(0xFFFD if code >> 11 == 0x1B else code) for code in codes])


def _as_utf8(raw: bytes) -> bytes:
    """Windows editors save with a byte-order mark, or as UTF-16."""
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        low = int(raw[0] == 0xFE)
        places = range(2, len(raw) - 1, 2)
        return _of_utf16([raw[at + low] | raw[at + 1 - low] << 8 for at in places]).encode()
    try:
        raw.decode()
    except UnicodeError:
        raise ValueError("is not UTF-8")
    return raw[3:] if raw[:3] == b"\xef\xbb\xbf" else raw
