"""The firmware's own rules for `config.json`, run on the host."""

import sys
from functools import cache
from importlib import import_module, resources
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType

from picohrv.errors import UserError
from picohrv.sources import FIRMWARE_ROOT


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


def zone_rule(zone: str) -> str:
    """The POSIX rule of a name such as `Europe/Helsinki`. A rule stands for itself."""
    tzdata = resources.files("tzdata")
    names = _zone_names()
    if name := names.get(zone.lower().replace(" ", "_")):
        # A zone file ends in the rule that holds from now on.
        zone = (tzdata / "zoneinfo" / name).read_bytes().split(b"\n")[-2].decode()
    try:
        firmware("zone").Zone(zone)
    except ValueError:
        city = "/" + zone.lower().replace(" ", "_").rpartition("/")[2]
        example = next((names[name] for name in names if name.endswith(city)), "Europe/Helsinki")
        raise UserError(f"{zone!r} is not a time zone. Give a name such as {example}.") from None
    return zone
