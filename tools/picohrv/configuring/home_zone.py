"""Gives a meter that has no time zone this computer's."""

from picohrv.configuring.draft import Draft
from picohrv.configuring.parsing import parse_config
from picohrv.configuring.place import computers_zone
from picohrv.errors import UserError

CONFIG_PATH = "config.json"

_OTHER_ZONE = "`picohrv configure --zone NAME` sets another."


def with_computers_zone(config: bytes | None) -> tuple[bytes | None, str]:
    """The config to write, if it has to change, and what to tell the user."""
    try:
        written = {} if config is None else parse_config(config, CONFIG_PATH)
        clock = written.get("clock") or {}
        if not isinstance(clock, dict) or clock.get("zone"):
            return None, ""
        zone, draft = computers_zone(), Draft(written)
        draft.set("clock.zone", zone)
        if draft["clock.zone"] in ("UTC0", "<+00>0"):  # left open, for a computer that knows better
            return (
                None,
                f"The meter has no time zone and shows UTC, as this computer does. {_OTHER_ZONE}",
            )
        content = draft.content()
    except UserError as error:
        return None, f"The time zone was not set: {error}"
    return (
        content,
        f"The meter had no time zone, and now has this computer's: {zone}. {_OTHER_ZONE}",
    )
