"""Follows a meter's way onto the network, step by step, and says where it ends and what to mend."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from typing import Any

from picohrv.checkup import Finding
from picohrv.configuring.draft import KUBIOS_KEYS
from picohrv.configuring.rules import firmware
from picohrv.device import Board

Network = tuple[bytes, int, int, bool]
"""Its name, channel and strength in dBm, and whether it wants a password."""
Settings = Mapping[str, Any]

_STEP_S = 120  # TLS tries each of its roots in turn
_WEAK_DBM = -80
_FAULTS = firmware("net.faults")
_TLS_REMEDIES = {
    _FAULTS.NO_CLOCK: "Certificates need the date: mend the time first.",
    _FAULTS.BAD_CERTIFICATE: (
        "Give the host as its certificate names it, and an issuer of your own with "
        "`picohrv configure --ca FILE`."
    ),
    _FAULTS.NO_MEMORY: "Unplug the board, plug it in and try again.",
}


def examine_network(board: Board) -> Iterator[Finding]:
    """Past the address every step is tried, since a network may have a broker and no internet."""
    board.reset()  # TLS needs the heap
    board.load("doctor_network")
    settings = board.evaluate("settings()")
    if not (yield from _join(board, settings)):
        return
    uses_proxy = not settings["keys"] and settings["proxy"][0]
    kubios_host = settings["token_host"] if settings["keys"] else settings["proxy"][0]
    hosts = dict.fromkeys((settings["time_server"], settings["broker"][0], kubios_host))
    for host in hosts:
        if host and not host.replace(".", "").isdigit():
            yield _judge_name(host, *_attempt(board, f"look_up({host!r})"))
    yield _judge_time(settings["time_server"], _attempt(board, "set_clock()")[1])
    if settings["broker"][0]:
        yield from _try_broker(board, settings)
    if settings["keys"]:
        yield _try_token(board, settings)
    elif uses_proxy and settings["proxy"] != settings["broker"]:
        yield _try_proxy(board, *settings["proxy"])


def judge_scan(networks: Sequence[Network], settings: Settings) -> Finding:
    ssid = settings["ssid"]
    ours = [network for network in networks if network[0] == ssid.encode()]
    if ours:
        _, channel, dbm, _ = max(ours, key=lambda network: network[2])
        weak = ". That is weak: move nearer if the link drops." if dbm < _WEAK_DBM else ""
        return Finding("network", True, f"{ssid!r} is on channel {channel}, at {dbm} dBm{weak}")
    names = {network[0].decode(errors="replace") for network in networks}
    alike = sorted(name for name in names if name.strip().lower() == ssid.strip().lower())
    if alike:
        advice = f"There is {alike[0]!r}: spaces and capitals count in wifi.ssid."
    else:
        advice = "Check wifi.ssid, and that the network is near and on 2.4 GHz, not only 5 GHz."
        if not settings["country"]:
            advice += " Channels 12 and 13 need `picohrv configure --wifi-country CODE`."
    return Finding("network", False, f"{ssid!r} is not among the {len(networks)} seen. {advice}")


def _attempt(board: Board, step: str) -> tuple[Any, str, str]:
    value, cause, detail = board.evaluate(f"attempt({step})", _STEP_S)
    return value, cause, detail


def _fault(part: str, *sentences: str) -> Finding:
    return Finding(part, False, " ".join(filter(None, sentences)))


def _join(board: Board, settings: Settings) -> Generator[Finding, None, bool]:
    networks, cause, _ = _attempt(board, "scan()")
    if cause:
        yield _fault(
            "radio",
            "it does not start. Unplug the board, plug it in and try again.",
            "If there is no W in the board's name it has no radio, whatever its MicroPython says.",
        )
        return False
    seen = judge_scan(networks, settings)
    address, cause, _ = _attempt(board, "join()")
    joined = cause in ("", _FAULTS.NO_ADDRESS)
    if joined and not seen.ok:
        seen = Finding("network", True, f"{settings['ssid']!r} hides its name")
    yield seen
    if joined:
        yield Finding("joining", True, "the network lets the meter in")
    elif seen.ok or cause == _FAULTS.WRONG_PASSWORD:
        locks = {network[3] for network in networks if network[0] == settings["ssid"].encode()}
        yield _fault("joining", _why_not_joined(cause, locks, settings["has_password"]))
    if address:
        yield Finding("address", True, address)
    elif joined:
        yield _fault(
            "address",
            "the network gives none. Check that the router's DHCP is on, has addresses left,",
            "and does not keep to a list of known devices.",
        )
    return bool(address)


def _why_not_joined(cause: str, locks: set[bool], has_password: bool) -> str:
    if locks == {not has_password}:
        wanted = "is open, so clear" if has_password else "wants a password, so set"
        return f"the network {wanted} wifi.password with `picohrv configure`."
    kinds = "It must offer WPA2 with one shared password: not WPA3 alone, nor a login as eduroam's."
    if cause == _FAULTS.WRONG_PASSWORD:
        return f"the network refuses the password. Set it with `picohrv configure`. {kinds}"
    return f"the network does not let the meter in. Move nearer. {kinds}"


def _judge_name(host: str, address: str | None, cause: str, detail: str) -> Finding:
    if not cause:
        return Finding("name", True, f"{host} is {address}")
    if detail:
        return _fault("name", f"{host} is not known. Check its spelling, or give its IPv4 address.")
    return _fault(
        "name",
        f"no name server answers for {host}. Check that the network reaches the internet with no",
        "sign-in page, or give an IPv4 address.",
    )


def _judge_time(server: str, cause: str) -> Finding:
    if not cause:
        return Finding("time", True, f"set from {server}")
    return _fault(
        "time",
        f"no answer from {server}. The network may block UDP port 123: set clock.server to its own",
        "time server, or set the clock in Settings.",
    )


def _try_broker(board: Board, settings: Settings) -> Iterator[Finding]:
    host, port = settings["broker"]
    _, cause, detail = _attempt(board, f"log_in('picohrv', {host!r}, {port})")
    place = f"{host}:{port} {'with' if settings['tls'] else 'without'} TLS"
    if cause not in ("", _FAULTS.LOGIN_REFUSED):
        remedy = _TLS_REMEDIES.get(cause) or (
            "Check mqtt.host, mqtt.port and mqtt.tls, and that the broker takes connections from "
            "other machines: Mosquitto does only with a `listener` line."
        )
        yield _fault("broker", f"{place}: {cause.lower()}.", detail, remedy)
        return
    yield Finding("broker", True, f"answers at {place}")
    who = f"as {settings['user']!r}" if settings["user"] else "with no user name"
    if cause:
        remedy = "Set mqtt.user and mqtt.password with `picohrv configure`."
        yield _fault("login", f"refused {who}.", remedy)
    else:
        yield Finding("login", True, f"accepted {who}")


def _try_token(board: Board, settings: Settings) -> Finding:
    if missing := [path for path in KUBIOS_KEYS if path.split(".")[1] not in settings["keys"]]:
        return _fault("Kubios", f"add {' and '.join(missing)} with `picohrv configure`.")
    _, cause, detail = _attempt(board, "fetch_token()")
    if not cause:
        return Finding("Kubios", True, "gives a token. Only an analysis tries the API key.")
    remedy = _TLS_REMEDIES.get(cause) or (
        "Set them with `picohrv configure`."
        if cause == _FAULTS.KEYS_REFUSED
        else "Check kubios.token_url, and that the network is online with no sign-in page."
    )
    return _fault("Kubios", f"{settings['token_host']}: {cause.lower()}.", detail, remedy)


def _try_proxy(board: Board, host: str, port: int) -> Finding:
    _, cause, detail = _attempt(board, f"log_in('kubios', {host!r}, {port})")
    if not cause:
        return Finding("Kubios", True, f"the proxy's broker answers at {host}:{port}")
    remedy = _TLS_REMEDIES.get(cause, "Check kubios.proxy_host and kubios.proxy_port.")
    return _fault("Kubios", f"the proxy at {host}:{port}: {cause.lower()}.", detail, remedy)
