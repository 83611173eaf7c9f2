"""The Wi-Fi station, as the CYW43 driver has it, and the one access point that it can see."""

from . import air, clock, cyw43, link, machine, resets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 0, 1, 3
STAT_CONNECT_FAIL, STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = -1, -2, -3

_NO_IP_YET = 2  # the driver reports it, though the module has no name for it
_JOIN_US = 1_000_000
_LEASE_US = 500_000
_DOZE_US = 300_000_000
_LONGEST_KEY = 64
_ELEVEN_CHANNELS = ("XX", "US", "CA")
_WPA2 = 5
_KEPT = ("joins", "country", "_active", "_started", "_status", "_offered", "_applied", "_pm")


class Station:
    PM_NONE, PM_PERFORMANCE = 0x10, 0xA11142

    def __init__(self) -> None:
        self.access_point: dict[str, Any] = {"channel": 6, "dbm": -55, "hidden": False}
        self.quirk = ""
        self.joins = 0
        self.country = self._applied = "XX"
        self._active = self._started = self._deaf = False
        self._status = STAT_IDLE
        self._offered = ["", ""]
        self._pm = self.PM_PERFORMANCE
        self._step = clock.Alarm(self._take_step)
        self._doze = clock.Alarm(self._nod_off)

    def active(self, active: "bool | None" = None) -> bool:
        """This tells what was last asked for, and never whether the radio started.

        The country counts only as it starts, which also switches power saving on.
        """
        if active is None:
            return self._active
        if not active:
            self.disconnect()
            self._started = False
        elif not self._started:
            cyw43.start()
            self._started = self.quirk not in ("fails to start", "never starts")
            self.quirk = self.quirk.replace("fails to start", "")
            self._applied, self._pm = self.country, self.PM_PERFORMANCE
        self._active = active
        return active

    def scan(self) -> "list[tuple[bytes, bytes, int, int, int, int]]":
        self._require_start()
        point = self.access_point
        name = b"" if point["hidden"] else point["ssid"].encode()
        found = (name, bytes(6), point["channel"], point["dbm"], _WPA2 * bool(point["password"]), 1)
        return [found] if self._in_range() else []

    def connect(self, ssid: str, key: "str | None" = None) -> None:
        """It returns at once, and `status` tells how the joining goes."""
        self._require_start()
        if len((key or "").encode()) > _LONGEST_KEY:
            raise OSError(22)
        self.disconnect()
        self.joins += 1
        self._offered = [ssid, key or ""]
        self._status = STAT_CONNECTING
        if not cyw43.state["locked"]:
            self._step.set(_JOIN_US)

    def disconnect(self) -> None:
        self._step.cancel()
        self._status = STAT_IDLE
        air.joined = False
        if self._deaf:
            self._deaf = False
            air.set_wifi("up")

    def status(self) -> int:
        lost = self._status == STAT_GOT_IP and not air.joined
        return STAT_CONNECTING if lost else self._status

    def isconnected(self) -> bool:
        return air.joined

    def ifconfig(self) -> "tuple[str, str, str, str]":
        address = air.LOOPBACK if air.joined else "0.0.0.0"
        return address, "255.0.0.0", address, address

    def config(self, name: str = "", *, pm: "int | None" = None) -> "Any":
        if pm is not None:
            self._pm = pm
            return None
        known = {
            "mac": b"\x28\xcd\xc1" + machine.identity[-3:],
            "ssid": self._offered[0] if air.joined else "",
            "pm": self._pm,
        }
        if name not in known:
            raise ValueError("unknown config param")
        return known[name]

    def go_deaf(self) -> None:
        self._deaf = True
        air.set_wifi("dropping")

    def save(self) -> "list[Any]":
        return [air.joined] + [getattr(self, name) for name in _KEPT]

    def restore(self, kept: "list[Any]") -> None:
        air.joined = kept[0]
        for name, value in zip(_KEPT, kept[1:]):
            setattr(self, name, value)

    def _require_start(self) -> None:
        if not self._started:
            raise OSError(1)

    def _in_range(self) -> bool:
        allowed = self.access_point["channel"] <= 11 or self._applied not in _ELEVEN_CHANNELS
        return allowed and air.condition != "out of range"

    def _nod_off(self) -> None:
        if air.joined and self._pm != self.PM_NONE:
            self.go_deaf()

    def _take_step(self) -> None:
        if not self._in_range() or self._offered[0] != self.access_point["ssid"]:
            self._status = STAT_NO_AP_FOUND
        elif self._offered[1] != self.access_point["password"]:
            self._status = STAT_IDLE if self.quirk == "hangs up" else STAT_WRONG_PASSWORD
        elif self._status == STAT_CONNECTING and self.quirk == "refuses at first":
            self._status = STAT_WRONG_PASSWORD
            self._step.set(_JOIN_US)
        elif self._status != _NO_IP_YET:
            self._status = _NO_IP_YET
            if self.quirk != "gives no address":
                self._step.set(_LEASE_US)
        else:
            self._status = STAT_GOT_IP
            air.joined = True
            if self.quirk == "loses sleepers":
                self._doze.set(_DOZE_US)


station = Station()
resets.outlast("wifi", station.save, station.restore)


@link.command
def go_deaf() -> None:
    """The link says that it is connected, and carries nothing until it is joined again."""
    station.go_deaf()
