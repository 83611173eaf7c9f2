"""The keys of a `config.json`, as written."""

from typing import Any

from picohrv.configuring.rules import firmware
from picohrv.errors import UserError


def parse_config(content: bytes, source: object) -> dict[str, Any]:
    """Read by the meter's own code, so that both find the same faults."""
    try:
        written: dict[str, Any] = firmware("config_text").parse(content)
    except ValueError as error:
        raise UserError(f"{source}: {error}") from None
    return written
