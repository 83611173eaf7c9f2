"""What a column's name says that it holds."""

import re
from functools import lru_cache

_INTERVALS = (
    r"(rr|ibi|ppi|bbi)(i|s|ms|data|list|values?|int\w*)?|r r|r ?(2|to) ?r|pp|nni?|intervals?"
    r"|inter ?beat\w*|beat to beat|heart period"
)
_AVERAGE = r"mean|avg|average|median"
_MEANS = rf"av ?nn|(mean|avg)(rr|nn|ibi)|({_AVERAGE}) ({_INTERVALS})|({_INTERVALS}) ({_AVERAGE})"
_WORDS = {
    "intervals": _INTERVALS,
    "mean interval": _MEANS,
    "result": rf"r ?mssd|ln ?rmssd|sdnn|sdsd|p? ?nn ?[25]0|lf|hf|sd [12]|{_MEANS}",
    "heart rate": r"hr|bpm|heart ?rates?|pulse ?rate",
    "time": r"time\w*|t|ts|date\w*|elapsed|millis\w*|micros\w*|sec(ond)?s?|ticks|since|clock|zeit",
    "step": r"dt|delta\w*|step|period|interval|diff|since (last|prev\w*)",
    "counter": r"index|idx|n|no|nr|i|id|row|count(er)?|unnamed|seq\w*",
    "beat": r"beats?|peaks?|r ?(peak|wave|top)s?|qrs",
    "red": r"red\w*|^r$|660 nm",
    "infrared": r"ir|irled|irvalue|infra ?red|(880|940) nm",
    "green": r"green\w*",
    "pulse": r"ppg|pleth\w*|pulse|bvp|adc|signal|raw|wave\w*|volt\w*",
    "ecg": r"e[ck]g",
    "source": r"(dev(ice)?|strap|mac|address|serial|subject|person|participant|user|athlete|player"
    r"|patient|source)( ?(id|name|no|nr|number))?$|sensor ?(id|name)|^(id|name|who)$",
    "gadget": r"^(sensor|channel|unit|band|monitor|side)$",  # a source, if it holds words
    "day": r"^(day|night|week)( (no|nr|number))?$",
    "value": r"values?|val|data|reading|payload",
    "spoilt": r"block(er|ed)\w*|art[ie]facts?|invalid|bad|noisy|noise|motion|movement|moving"
    r"|outlier|reject\w*|exclude\w*|interpolated|corrected|error",
    "ectopic": r"ectop\w*|premature|pvc|pac|abnormal",
    "sound": r"valid\w*|ok|good|accepted|normal|reliable|quality|confidence|contact",
    "verdict": r"flags?|status|labels?|annotations?|beat (type|class)",
}
_NOT_OF_ONE_BEAT = re.compile(rf"\b({_AVERAGE}|min|max|sampl(e|ing)|{_WORDS['result']})\b")
# `heartRate` parts in one way, and `RRData` in another that would spoil `RRms`.
_HUMPS = (r"(?<=[a-z])(?=[A-Z])", r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_LONGEST_NAME = 200


@lru_cache(maxsize=4096)
def is_name_of(name: str, *roles: str) -> bool:
    spaced = (re.sub(humps, " ", name[:_LONGEST_NAME]).lower() for humps in _HUMPS)
    spellings = [" ".join(re.findall(r"[^\W\d_]+|\d+", text)) for text in spaced]
    if any(map(_NOT_OF_ONE_BEAT.search, spellings)):
        roles = tuple(role for role in roles if role != "intervals")
    return any(re.search(rf"\b({_WORDS[role]})\b", words) for role in roles for words in spellings)
