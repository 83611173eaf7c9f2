"""The meter's time zone, worked out by the meter's own code so that both name the same days."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone

from picohrv.configuring.rules import firmware
from picohrv.device import Device

_MOST_OFFSET_S = 86399  # that Python takes


class MeterZone:
    """A meter with no zone, or with one that it cannot read, keeps UTC."""

    def __init__(self, rule: str = "UTC0") -> None:
        try:
            self._zone = firmware("zone").Zone(rule)
        except ValueError:
            self._zone = firmware("zone").Zone("UTC0")

    @classmethod
    def of(cls, device: Device) -> "MeterZone":
        config = firmware("config")
        content = device.read(config.PATH) or b""
        written = {}
        if len(content) <= config.MOST_BYTES:
            with suppress(ValueError):
                written = firmware("config_text").parse(content, [])
        return cls(config.check(written, [])["clock"]["zone"])

    def local(self, moment: datetime) -> datetime:
        offset_s = min(_MOST_OFFSET_S, self._zone.offset_s(int(moment.timestamp())))
        return moment.astimezone(timezone(timedelta(seconds=max(-_MOST_OFFSET_S, offset_s))))

    def moment(self, reading: datetime) -> datetime:
        """When a clock in this zone shows that. A time with an offset stands for itself."""
        moment = reading if reading.tzinfo else reading.replace(tzinfo=UTC)
        if not reading.tzinfo:
            for _ in range(2):  # the first offset may be from the other side of a change
                moment += reading - self.local(moment).replace(tzinfo=None)
        return moment
