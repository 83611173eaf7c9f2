"""Serial logs that name their values: `red=901, ir=1204`, `R[901]`, `(512,)` or `IBI: 812`."""

import re
from collections import Counter

from picohrv.errors import UserError
from picohrv.reading import cells
from picohrv.reading.dialects.outline import find_outline
from picohrv.reading.layout import is_comment
from picohrv.reading.names import is_name_of
from picohrv.reading.stated import stated_rate
from picohrv.reading.text import LEFT_OUT, Chunk

_TIME = r"(?:\d{4}-\d\d-\d\d[ T])?\d+:\d\d(?::\d\d(?:\.\d+)?)?"
_AFTER_LABEL = r"(?:(?<=[:=])|(?<=[:=] ))"  # Only there is a comma a decimal mark.
_VALUE = rf"{_TIME}|{_AFTER_LABEL}-?\d+,\d+|-?\d+(?:\.\d+)?|nan"
_VALUES = re.compile(rf"(?:(?<![\w.])|(?<=^[SBQ]))(?:{_VALUE})")
_ENDS_IN_LABEL = re.compile(r"([^\W\d][\w ()/'\"-]*([:=] ?\[?|\[)|\(|b')$")
_ADDRESS = re.compile(r"\w\w(:\w\w){5}")
_SNIFFED = 3000
_LONGEST_LINE = 300
_FEWEST_LINES = 5
_LETTERS = {"S": "Signal", "B": "BPM", "Q": "IBI"}  # PulseSensor's, as in Q812
_PACKET = rf"(?:[ ,;|]+(?:{_VALUE}))*"

Form = tuple[str, ...]  # the text before each value of a line


class Labels:
    def __init__(self, between: Form, others: frozenset[Form] = frozenset()) -> None:
        """`between` is the form of the lines to read, and `others` those to pass over."""
        self._names = _names(between)
        self._others = others
        parts = [rf"\s*{re.escape(text)}\s*((?:{_VALUE})" for text in between]
        packet = _PACKET if is_name_of(self._names[-1], "intervals") else ""
        self._line = re.compile(")".join(parts) + packet + r")\D*")

    def strip(self, chunk: Chunk) -> Chunk:
        """A line that seems to be a broken one of ours stays, to be named as a fault."""
        return chunk._replace(lines=list(map(self._plain, chunk.lines)))

    def with_header(self, head: Chunk) -> Chunk:
        first = next((i for i, line in enumerate(head.lines) if self._line.fullmatch(line)), 0)
        lines, numbers = self.strip(head).lines, list(head.numbers)
        lines[:first] = [LEFT_OUT if _form(x) in self._others else x for x in head.lines[:first]]
        lines.insert(first, "\t".join(self._names))
        numbers.insert(first, numbers[first])
        return Chunk(lines, numbers, head.unfinished)

    def _plain(self, line: str) -> str:
        if found := self._line.fullmatch(line):
            return "\t".join(found.groups())
        if not line or is_comment(line) or stated_rate([line]):
            return line
        is_ours = any(name and name in line for name in self._names)
        is_chatter = not is_ours and re.search(r"[^\W\d]{3}", line)
        return LEFT_OUT if is_chatter or _form(line) in self._others else line


def find_labels(lines: list[str], column: str | None = None) -> Labels | None:
    """The labels of the lines that hold the data. `column` picks among lines of several forms."""
    if _is_a_table(lines[:_SNIFFED]):
        return None
    lines = [line for line in lines[:_SNIFFED] if line.strip() and not is_comment(line)]
    found = list(map(_form, lines))
    forms = Counter(found)
    # Titles may share a form too, but they do not go on among the data.
    usual = {form for form in found[len(found) // 5 :] if forms[form] >= _FEWEST_LINES}
    with_values = sorted(usual - {()})
    if not any(map(_is_labelled, with_values)):
        return None
    if 2 * sum(forms[form] for form in with_values) <= forms.total() - forms[()]:
        return None
    between = _choose(with_values, column)
    return Labels(between, frozenset(usual - {between}))


def _is_a_table(lines: list[str]) -> bool:
    """Its cells may look like labels: a device's address, or a packet in brackets."""
    _, _, names, rows = find_outline(lines)
    is_plain = sum(any(map(cells.is_number, row)) for row in rows[:100]) > 0.9 * len(rows[:100])
    return is_plain and bool(names or any(map(_ADDRESS.fullmatch, rows[0])))


def _choose(forms: list[Form], column: str | None) -> Form:
    def named(*roles: str) -> list[Form]:
        return [form for form in forms if any(is_name_of(name, *roles) for name in _names(form))]

    wanted = (column or "\0").strip().lower()
    likely = (
        [form for form in forms if any(name.lower().startswith(wanted) for name in _names(form))]
        or named("intervals")
        or named("infrared")
        or named("pulse")
        or [form for form in forms if form not in named("heart rate", "result")]
        or forms[:1]
    )
    if len(likely) > 1:
        listed = ", ".join(repr(" ".join(_names(form)).strip()) for form in likely[:8])
        raise UserError(f"has lines of several kinds: {listed}; pick one with --column")
    return likely[0]


def _form(line: str) -> Form:
    """Further values after an interval are its packet, and make no other form."""
    form = [text.strip() for text in _VALUES.split(line[:_LONGEST_LINE])[:-1]]
    last = len(form)
    while last > 1 and not form[last - 1].strip(",;|"):
        last -= 1
    is_packet = last < len(form) and is_name_of(_label(form[last - 1]), "intervals")
    return tuple(form[:last] if is_packet else form)


def _is_labelled(form: Form) -> bool:
    """By a mark such as a colon, or else by a word that is known."""
    words = (text.removeprefix("->").strip() for text in form)
    bare = (_LETTERS.get(word, word) for word in words if re.fullmatch(r"[A-Za-z ]+", word))
    is_known = any(is_name_of(word, "intervals", "pulse", "heart rate") for word in bare)
    return is_known or any(map(_ENDS_IN_LABEL.search, form))


def _names(form: Form) -> list[str]:
    names = (re.sub(r"^\W+|[^\w)]+$", "", _label(text)) for text in form)
    return [_LETTERS.get(name, name) if len(form) == 1 else name for name in names]


def _label(text: str) -> str:
    """Without the unit of the value before, as in `ms, BPM:`."""
    return re.split(r"[,;\t|]|b'", text)[-1]
