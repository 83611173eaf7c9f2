"""The `bluetooth` module as BTstack gives it on the Pico W, and a phone that a test can hold."""

import errno
import sys
from binascii import hexlify, unhexlify

from . import cyw43, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

FLAG_READ = 0x02
FLAG_NOTIFY = 0x10

_CONNECTED = 1
_DISCONNECTED = 2
_CONNECTION = 64
_FIRST_HANDLE = 6  # after the stack's own services
_CLIENT_CONFIGURATION = 0x2902
_VALUE_BYTES = 20
_ADVERTISEMENT_BYTES = 31


class UUID:
    def __init__(self, number: int) -> None:
        self.number = number


class _Radio:
    def __init__(self) -> None:
        self.fault = ""
        self.received: list[str] = []
        self._handler: Callable[[int, Any], None] | None = None
        self._reset()

    def _reset(self) -> None:
        self.on = self.connected = False
        self.name = "MPY BTSTACK"
        self.advertisement = b""
        self.handles: dict[int, int] = {}  # by UUID
        self.layout: list[tuple[int, list[tuple[int, int]]]] = []
        self.values: dict[int, bytes] = {}

    def active(self, on: "bool | None" = None) -> bool:
        if on and not self.on:
            cyw43.start()
        if on and (self.fault == "dead" or cyw43.state["locked"]):
            raise OSError(errno.ETIMEDOUT)
        if on:
            self.on = True
        elif on is not None:
            self._reset()
        return self.on

    def config(self, *, gap_name: str) -> None:
        self._require_on()
        self.name = gap_name

    def irq(self, handler: "Callable[[int, Any], None] | None") -> None:
        self._handler = handler

    def gap_advertise(self, interval_us: "int | None", adv_data: bytes = b"") -> None:
        self._require_on()
        if len(adv_data) > _ADVERTISEMENT_BYTES:
            raise OSError(errno.EINVAL)
        self.advertisement = b"" if interval_us is None else bytes(adv_data)

    def gatts_register_services(self, services: "Any") -> "list[list[int]]":
        """A service takes one handle, a characteristic two, and one that notifies three."""
        self._require_on()
        handle = _FIRST_HANDLE
        registered = []
        for service, characteristics in services:
            handle += 1
            for uuid, flags in characteristics:
                handle += 2
                self.handles[uuid.number], self.values[handle] = handle, b""
                if flags & FLAG_NOTIFY:
                    handle += 1
                    self.handles[_CLIENT_CONFIGURATION], self.values[handle] = handle, bytes(2)
            self.layout.append((service.number, [(u.number, f) for u, f in characteristics]))
            registered.append([self.handles[uuid.number] for uuid, _ in characteristics])
        return registered

    def gatts_read(self, handle: int) -> bytes:
        return self.values.get(handle, b"")

    def gatts_write(self, handle: int, value: "Any") -> None:
        self._require_on()
        if handle not in self.values:
            raise OSError(errno.EINVAL)
        self.values[handle] = bytes(memoryview(value))

    def gatts_notify(self, connection: int, handle: int, value: bytes) -> None:
        """As on the chip, it is cut to size and goes out whether the phone has asked or not."""
        self._require_on()
        if connection != _CONNECTION or not self.connected:
            raise OSError(errno.ENOTCONN)
        if self.fault == "busy":
            raise OSError(errno.ENOMEM)
        self.received.append(hexlify(value[:_VALUE_BYTES]).decode())

    def link_up(self, connected: bool) -> None:
        self.connected = connected
        self.advertisement = b""
        if self._handler:
            self._handler(_CONNECTED if connected else _DISCONNECTED, (_CONNECTION, 1, bytes(6)))

    def _require_on(self) -> None:
        if not self.on:
            raise OSError(errno.ENODEV)


_radio = _Radio()


def BLE() -> _Radio:
    return _radio


def fit(setup: "dict[str, Any]", config: "dict[str, Any]") -> None:
    sys.modules["bluetooth"] = sys.modules[__name__]
    bluetooth_fault(setup.get("bluetooth_fault", ""))


@link.command
def bluetooth_fault(fault: str) -> None:
    """`dead` does not start, `busy` takes no notification, and an empty string works."""
    _radio.fault = fault


@link.command
def phone_scan() -> str:
    """The advertisement, if there is one. Here and below, bytes are in hex."""
    return hexlify(_radio.advertisement).decode()


@link.command
def phone_connect() -> "dict[str, object]":
    """Returns the name, and each service's characteristics with their flags."""
    if not _radio.advertisement:
        raise OSError(errno.ETIMEDOUT)
    _radio.link_up(True)
    return {"name": _radio.name, "services": _radio.layout}


@link.command
def phone_disconnect() -> None:
    _radio.link_up(False)


@link.command
def phone_read(uuid: int) -> str:
    return hexlify(_radio.values[_radio.handles[uuid]]).decode()


@link.command
def phone_write(uuid: int, value: str) -> None:
    _radio.values[_radio.handles[uuid]] = unhexlify(value)


@link.command
def phone_notifications() -> "list[str]":
    """Those since the last call."""
    received, _radio.received = _radio.received, []
    return received
