"""Where the meter is: this computer's time zone, and the country that a zone lies in."""

import warnings
from datetime import datetime
from functools import cache
from importlib import resources

import tzlocal

from picohrv.configuring.rules import zone_rule
from picohrv.errors import UserError

RADIO_COUNTRIES = frozenset(
    "AT AU BE BR CA CH CL CN CO CZ DE DK EE ES FI FR GB GR HK HU IL IN IS IT JP KE KR LI LT LU LV "  # noqa: SIM905
    "MT MX MY NG NL NO NZ PE PH PL PT SE SG SI SK TH TR TW US XX ZA".split()
)
"""Those that the radio's driver lists, in `cyw43_country.h`. XX is the whole world."""


def computers_zone() -> str:
    """A name such as `Europe/Helsinki`, or failing that the present offset, as in `+02:00`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tzlocal.reload_localzone()
            name = tzlocal.get_localzone_name()
        if name and zone_rule(name):
            return name
    except (LookupError, OSError, ValueError, UserError):
        pass
    offset = f"{datetime.now().astimezone():%z}"
    return f"{offset[:3]}:{offset[3:5]}"


def country_of(zone: str) -> str:
    """The code for `wifi.country`, or nothing if the zone has none that the radio knows."""
    country = _countries().get(zone.lower().replace(" ", "_"), "")
    return country if country in RADIO_COUNTRIES else ""


@cache
def _countries() -> dict[str, str]:
    folder = resources.files("tzdata") / "zoneinfo"
    table, source = (
        [line.split() for line in (folder / name).read_text(encoding="utf-8").splitlines()]
        for name in ("zone.tab", "tzdata.zi")
    )
    by_zone = {row[2].lower(): row[0] for row in table if row and not row[0].startswith("#")}
    # Windows still gives old names, such as Asia/Calcutta.
    links = {row[2].lower(): row[1].lower() for row in source if row[:1] == ["L"]}
    return {old: by_zone[new] for old, new in links.items() if new in by_zone} | by_zone
