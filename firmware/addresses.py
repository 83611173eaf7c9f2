"""Keys, host names, URLs and topics as the config spells them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def is_token(text: str) -> bool:
    """Whether this is printable ASCII with no spaces, and so safe in a request."""
    return all(" " < character < "\x7f" for character in text)


def is_host(text: str) -> bool:
    """Whether this is a name or an IPv4 address, with no scheme or port."""
    labels = text.split(".")
    if all(label.isdigit() for label in labels):
        return is_token(text) and len(labels) == 4 and all(int(label) < 256 for label in labels)
    spelt = is_token(text) and all(c.isalpha() or c.isdigit() or c in "-_." for c in text)
    return spelt and len(text) < 254 and all(0 < len(label) < 64 for label in labels)


def is_topic(text: str) -> bool:
    """Whether a broker takes a message on this topic."""
    return 0 < len(text) <= 200 and text[0] != "$" and all(c >= " " and c not in "+#" for c in text)


def is_url(text: str) -> bool:
    try:
        return bool(split_url(text))
    except ValueError:
        return False


def split_url(url: str) -> "tuple[bool, str, int, str]":
    """Whether it takes TLS, the host, the port and the path. Raises ValueError."""
    scheme, rest = url.split("://", 1)
    place, _, path = rest.partition("/")
    host, _, digits = place.partition(":")
    secure = scheme == "https"
    port = int(digits) if digits else 443 if secure else 80
    if not (is_token(url) and (secure or scheme == "http") and is_host(host) and 0 < port < 65536):
        raise ValueError
    return secure, host, port, "/" + path


def of_proxy(config: "dict[str, dict[str, Any]]") -> "tuple[str, int]":
    """The Kubios proxy is on the user's own broker, unless the config says otherwise."""
    kubios, mqtt = config["kubios"], config["mqtt"]
    host = kubios["proxy_host"]
    return host or mqtt["host"], kubios["proxy_port"] or (1883 if host else mqtt["port"])
