"""Kubios's analysis of a record: by REST if there are keys, and otherwise through the proxy."""

from firmware.addresses import of_proxy
from firmware.net.faults import NO_RADIO, NOT_SET_UP, Fault
from firmware.net.kubios.reply import analysis_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.config import Config
    from firmware.context import Context
    from firmware.net.kubios.reply import Json
    from firmware.store.records import Record

_KEYS = ("client_id", "client_secret", "api_key")


def lacking(config: "Config") -> "str | None":
    """What the config needs before Kubios can be asked."""
    missing = [key for key in _KEYS if not config["kubios"][key]]
    if not config["wifi"]["ssid"]:
        return "Wi-Fi"
    if len(missing) == len(_KEYS):
        return None if of_proxy(config)[0] else "Kubios keys or a broker"
    return missing[0] if missing else None


def uses_tls(config: "Config") -> bool:
    kubios, mqtt = config["kubios"], config["mqtt"]
    if kubios["client_id"]:
        return not all(kubios[url].startswith("http:") for url in ("token_url", "analyze_url"))
    return mqtt["tls"] and of_proxy(config)[0] == mqtt["host"]


async def analyse(ctx: "Context", record: "Record") -> "Json":
    """The `analysis` part of the reply. Every failure is a Fault."""
    if not ctx.services.has_radio:
        raise Fault(NO_RADIO, "This board, or its MicroPython, has none.")
    if lack := lacking(ctx.config):
        raise Fault(NOT_SET_UP, f"Add {lack} with picohrv configure.")
    await ctx.services.network.join_now()
    intervals = [round(ms) for ms in record["ppi_ms"]]
    request = {"type": "RRI", "data": intervals, "analysis": {"type": "readiness"}}
    if ctx.config["kubios"]["client_id"]:
        from firmware.net.kubios.rest import ask
    else:
        from firmware.net.kubios.proxy import ask
    return analysis_of(await ask(ctx, request))
