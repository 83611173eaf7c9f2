"""The sample rate that a title, a footer or a file's name states."""

import re

_NUMBER = r"(?<![\d.])(\d+(?:[.,]\d+)?(?:e-?\d\d?)?)"
_A_SECOND = r"(?:(?:samples?|frames?|readings?|sa?) ?(?:/|per|a) ?s(?:ec(?:ond)?)?|[sf]ps)(?![a-z])"
_RATE_LABEL = (
    r"(?:(?:sampl|frame|abtast|acquisition|data)[a-z]{0,5}[ _-]*(?:rate|freq[a-z]*)|sampled at"
    rf"|trace v1|(?<![a-z])(?:fs|sfreq|srate|sr|{_A_SECOND})(?![a-z])|^\W*rate(?=.*hz))"
)
_LABELLED = re.compile(
    rf"{_RATE_LABEL}((?:[\W_]|k?hz|in|of|is|{_A_SECOND}){{0,40}}){_NUMBER}( ?khz)?", re.I | re.M
)
_COUNTED = re.compile(rf"{_NUMBER} ?{_A_SECOND}", re.I)
_TIME = r"(?P<unit>[muμ]|milli|micro)?s(?:ec(?:ond)?s?)?(?![a-z])"
_PERIOD_LABEL = (
    r"(?:sampl[a-z]*[ _-]*(?:interval|period|time|step)|time[ _-]?step|\bevery"
    r"|(?<![a-z])(?:dt|delta[ _]?[tx])|^\W*(?:interval|period))"
)
_LENGTH = rf"(?P<length>{_NUMBER})"
_PERIODS = [
    re.compile(form, re.I | re.M)
    for form in (
        rf"{_PERIOD_LABEL}[\W_]{{0,40}}{_LENGTH} ?{_TIME}",
        rf"{_PERIOD_LABEL}[\W_]{{0,40}}(?:in )?{_TIME}[\W_]{{0,40}}{_LENGTH}",
        rf"{_LENGTH} ?{_TIME} ?(?:/|per|a|between) ?(?:sample|frame)",
        rf"{_PERIOD_LABEL}[\W_]{{0,40}}(?P<length>0[.,]0\d+)(?P<unit>)",  # only seconds are so few
    )
]
_A_SECOND_IN = {"": 1, "m": 1e3, "milli": 1e3}  # and a million of any other
_IN_HZ = re.compile(r"(?<!\d)(\d+(?:\.\d+)?)[ _-]?(k?)(?:hz|[sf]ps)(?![a-z])", re.I)
_OF_A_FILTER = re.compile(
    r"(notch|mains|hum|pass|cut-?off|filter(ed)?)[\W_]*(at )?[\d.-]+[ _-]?hz"
    r"|[\d.]{1,9}[ _-]?hz[ _-]?(notch|mains|hum(?![a-z])|(low|high|band)[ _-]?pass)",
    re.I,
)
_LONGEST_LINE = 20_000


def stated_rate(lines: list[str]) -> float | None:
    """As in `Sampling frequency [Hz]  64`, `200 samples a second` or `5 msec/sample`."""
    text = "\n".join(line[:_LONGEST_LINE] for line in lines)
    if found := _COUNTED.search(text):
        return _in_hz(found[1])
    if found := _LABELLED.search(text):
        return (
            _value(found[2]) * 1000 if found[3] or "khz" in found[1].lower() else _in_hz(found[2])
        )
    for form in _PERIODS:
        if (found := form.search(text)) and (period := _value(found["length"])):
            return _A_SECOND_IN.get((found["unit"] or "").lower(), 1e6) / period
    return None


def sole_rate(text: str) -> float | None:
    """The one frequency in a text, as in `capture_250Hz`, leaving aside those of filters."""
    found = _IN_HZ.findall(_OF_A_FILTER.sub(" ", text))
    rates = {float(number) * (1000 if kilo else 1) for number, kilo in found}
    return rates.pop() if len(rates) == 1 else None


def _in_hz(number: str) -> float:
    return 1000 if re.fullmatch(r"1[.,]000", number) else _value(number)


def _value(number: str) -> float:
    return float(number.replace(",", "."))
