"""The firmware's own rules for `config.json`, run on the host."""

import re
import sys
from functools import cache
from importlib import import_module, resources
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType

from picohrv.errors import UserError
from picohrv.sources import FIRMWARE_ROOT

_OFFSET = re.compile(r"([A-Za-z]*) ?([-+]?) ?(\d\d?)(?::?([0-5]\d))?")


def firmware(name: str) -> ModuleType:
    """A module of the firmware that is plain Python. An installed one is not on the path."""
    if "firmware" not in sys.modules:
        spec = spec_from_file_location("firmware", FIRMWARE_ROOT / "firmware" / "__init__.py")
        assert spec and spec.loader
        sys.modules["firmware"] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules["firmware"])
    return import_module(f"firmware.{name}")


@cache
def _zone_names() -> dict[str, str]:
    names = (resources.files("tzdata") / "zones").read_text(encoding="utf-8").split()
    return {name.lower(): name for name in names}


def _rule_of(name: str) -> str:
    """A zone file ends in the rule that holds from now on."""
    return (resources.files("tzdata") / "zoneinfo" / name).read_bytes().split(b"\n")[-2].decode()


def zone_rule(zone: str) -> str:
    """The POSIX rule of a name such as `Europe/Helsinki`, or of an offset such as `+02:00`.

    A rule stands for itself, unless it runs the other way than its writer is likely to mean.
    """
    names = _zone_names()
    if name := names.get(zone.lower().replace(" ", "_")):
        zone = _rule_of(name)
    elif offset := _OFFSET.fullmatch(zone):
        zone = _rule_of_offset(offset)
    try:
        firmware("zone").Zone(zone)
    except ValueError:
        city = "/" + zone.lower().replace(" ", "_").rpartition("/")[2]
        example = next((names[name] for name in names if name.endswith(city)), "Europe/Helsinki")
        raise UserError(f"{zone!r} is not a time zone. Give a name such as {example}.") from None
    return zone


def _rule_of_offset(offset: re.Match[str]) -> str:
    letters, sign, hours, minutes = offset[1].upper(), offset[2], int(offset[3]), offset[4] or "00"
    west = sign == "-"
    if sign and not letters and hours <= 14:
        length = f"{hours}:{minutes}".removesuffix(":00")
        return f"<{sign}{hours:02}{minutes.removesuffix('00')}>{'' if west else '-'}{length}"
    rules = set(map(_rule_of, _zone_names().values()))
    as_written, reverse = (
        any(re.search(rf"(?<![A-Z]){letters}{minus}\d", rule) for rule in rules)
        for minus in (("-", "") if west else ("", "-"))
    )
    by_utc = letters in ("UTC", "GMT")
    if (hours or int(minutes)) and (by_utc or (reverse and not as_written)):
        meant, taken = ("behind", "ahead of") if west else ("ahead of", "behind")
        raise UserError(
            f"{offset[0]!r} would set the clock {taken} UTC, since a POSIX rule reverses the sign. "
            f"Give a name such as Europe/Helsinki, or --zone={sign or '+'}{hours:02}:{minutes} for "
            f"a clock that is {meant} UTC all year."
        )
    return offset[0]
