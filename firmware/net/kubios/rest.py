"""Kubios Cloud's own interface: a token, then the analysis."""

import json
from binascii import b2a_base64

from firmware.addresses import is_token
from firmware.net.faults import BAD_REPLY, KEYS_REFUSED, Fault
from firmware.net.kubios import http
from firmware.net.kubios.reply import parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.net.kubios.reply import Json

TOKEN_URL = "https://kubioscloud.auth.eu-west-1.amazoncognito.com/oauth2/token"
_ANALYZE_URL = "https://analysis.kubioscloud.com/v2/analytics/analyze"


async def ask(ctx: "Context", request: "Json") -> object:
    url = ctx.config["kubios"]["analyze_url"] or _ANALYZE_URL
    for _ in range(2):
        if not ctx.services.kubios_token:
            ctx.services.kubios_token = await new_token(ctx)
        status, body = await http.post(ctx, url, _signed(ctx, url, request))
        if status in (401, 403):
            ctx.services.kubios_token = ""
        if status != 401:
            break
    if status in (401, 403):
        raise Fault(KEYS_REFUSED, "Check the API key.")
    return _content(status, body)


def _signed(ctx: "Context", url: str, request: "Json") -> bytes:
    headers = {
        "Authorization": "Bearer " + ctx.services.kubios_token,
        "X-Api-Key": ctx.config["kubios"]["api_key"],
        "Content-Type": "application/json",
    }
    return http.request_of(url, headers, json.dumps(request))


async def new_token(ctx: "Context") -> str:
    keys = ctx.config["kubios"]
    login = b2a_base64(f"{keys['client_id']}:{keys['client_secret']}".encode()).decode()
    headers = {
        "Authorization": "Basic " + login.strip(),
        "Content-Type": "application/x-www-form-urlencoded",
    }
    quoted = [
        c if c.isalpha() or c.isdigit() or c in "-_." else "%%%02X" % ord(c)
        for c in keys["client_id"]
    ]
    form = "grant_type=client_credentials&client_id=" + "".join(quoted)
    url = keys["token_url"] or TOKEN_URL
    status, body = await http.post(ctx, url, http.request_of(url, headers, form))
    if status in (400, 401, 403):  # OAuth answers an unknown client with 400
        raise Fault(KEYS_REFUSED, "Check the client id and secret.")
    token = _content(status, body).get("access_token")
    if not (isinstance(token, str) and token and is_token(token)):
        raise Fault(BAD_REPLY, "It holds no token.")
    return token


def _content(status: int, body: bytes) -> "Json":
    if status == 429:
        raise Fault(BAD_REPLY, "Kubios is busy (429). Wait a minute.")
    if status != 200:
        raise Fault(BAD_REPLY, "Kubios answered with error %d." % (status % 1000))
    content = parse(body)
    if content is None:
        raise Fault(BAD_REPLY, "It is not JSON.")
    return content
