"""The page's routes, and who may use them."""

import asyncio
import json

import network
from micropython import const

from firmware.net.web import http
from firmware.net.web.live import Feed
from firmware.net.web.pairing import Pairing
from firmware.net.web.server import Server
from firmware.net.web.viewer import Viewer
from firmware.store import files, history

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.context import Context
    from firmware.net.web.http import Reply, Request

_PAGE = __file__.rsplit("/", 1)[0] + "/page/"
_KINDS = {"html": "text/html", "css": "text/css", "js": "application/javascript"}
_COOKIE = "picohrv"
_COOKIE_S = const(400 * 86400)  # the longest that browsers allow
_MOST_VIEWERS = const(3)  # of the chip's five connections, one is for requests and one for MQTT
_PIECE_BYTES = const(2800)  # with its headers, under half of the memory that the sockets share
_BETWEEN_INVITATIONS_S = const(10)


def start(ctx: "Context") -> "asyncio.Task[None]":
    site = ctx.services.web = Site(ctx)
    return ctx.spawn(site.run)


class Site:
    def __init__(self, ctx: "Context") -> None:
        self.pairing = Pairing()
        self.feed = Feed(ctx.pulse)
        self.problem = ""  # why it does not listen
        self._ctx = ctx
        self._wifi = ctx.services.network
        self._port = ctx.config["web"]["port"]
        self._quiet_s = 0

    @property
    def address(self) -> "str | None":
        """What to type into a browser, or None while there is no Wi-Fi."""
        ip = self._wifi.address
        return ip if not ip or self._port == 80 else f"{ip}:{self._port}"

    async def run(self) -> None:
        pulse = self._ctx.pulse
        server = Server(self._answer)
        self._ctx.services.web = self
        pulse.listeners.append(self.feed)
        try:
            await self._wifi.joined()
            await self._listen(server)
            while True:
                await asyncio.sleep(1)
                server.tick()
                self.pairing.tick()
                self._save_browsers()
                self._quiet_s = max(0, self._quiet_s - 1)
                if self.feed.viewers:
                    self._greet()
        finally:
            self._ctx.services.web = None
            server.close()
            pulse.listeners.remove(self.feed)
            self.pairing.save()

    async def _listen(self, server: Server) -> None:
        while True:
            try:
                await server.listen(self._port)
                self.problem = ""
                return
            except OSError:
                if not self.problem:
                    self.problem = f"Port {self._port} is not free. Change web.port in config.json."
                    self._ctx.notify("No web page", self.problem)
            await asyncio.sleep(5)

    def _save_browsers(self) -> None:
        """Not while the sampler runs, since a write to flash stops its interrupt."""
        if not self._ctx.pulse.running:
            self.pairing.save()

    def _greet(self) -> None:
        """Tell the viewers that the meter is there, even when it is not measuring."""
        self.feed.history = self._history_tag()
        self.feed.publish()

    async def _answer(self, request: "Request") -> "Reply | None":
        host = request.headers.get("host", "").lower()
        name = network.hostname().lower()
        # Another name may be a foreign site's, which its owner has pointed at the meter.
        if host.split(":")[0] not in (self._wifi.address, name, name + ".local", "localhost"):
            return http.text(403, "Use the address that the meter shows")
        origin = "http://" + host
        if request.headers.get("origin", origin) != origin:
            return http.text(403, "Other sites may not use the meter")
        route = request.route
        if route == "GET /" or route.startswith("GET /page/"):
            return _file(route.split("/")[-1] or "index.html")
        if route == "POST /code":
            return self._show_code()
        if route == "POST /pair":
            return self._pair(request.body)
        key = request.cookie(_COOKIE)
        if not self.pairing.knows(key):
            return http.text(401, "Pair this browser first")
        if route == "POST /unpair":
            return self._unpair(key)
        if route == "GET /history":
            return self._history(request)
        if route == "GET /live":
            return await self._live(request, key)
        return http.text(404, "Not found")

    def _show_code(self) -> "Reply":
        self.pairing.offer()
        if self.pairing.code and not self._quiet_s:
            self._quiet_s = _BETWEEN_INVITATIONS_S
            self.pairing.asked = True
        return self._pairing_state(200)

    def _pair(self, code: bytes) -> "Reply":
        if not self.pairing.code:
            return self._pairing_state(410)
        key = self.pairing.redeem(code)
        self._save_browsers()
        return _setting_key(key, _COOKIE_S) if key else self._pairing_state(403)

    def _pairing_state(self, status: int) -> "Reply":
        wait_s = self.pairing.locked_s
        if wait_s:
            return http.data(429, {"wait_s": wait_s}, f"Retry-After: {wait_s}\r\n")
        return http.data(status, {"tries_left": self.pairing.tries_left})

    def _unpair(self, key: str) -> "Reply":
        self.pairing.forget(key)
        self._save_browsers()
        return _setting_key("", 0)

    def _history_tag(self) -> str:
        """Differs after every save, update and deletion, and starts with the file's size."""
        saved = self._ctx.history
        edits = f"-{saved.edits}" if saved.edits else ""
        return f"{files.size(history.PATH)}-{saved.next_id}{edits}"

    def _history(self, request: "Request") -> "Reply":
        """One piece of the file. Nothing stays open, so it may be rewritten between pieces."""
        size = files.size(history.PATH)
        try:
            end = min(size, int(request.query.get("before", size)))
        except ValueError:
            return http.text(400, "before must be a number of bytes")
        piece = b""
        if end > 0:
            with open(history.PATH, "rb") as file:
                piece = file.read(end - file.seek(max(0, end - _PIECE_BYTES)))
        zone = self._ctx.local_time.zone
        terms = json.dumps(zone.terms if zone else [0, 0, []])
        return http.text(200, piece, f'ETag: "{self._history_tag()}"\r\nZone: {terms}\r\n')

    async def _live(self, request: "Request", key: str) -> "Reply | None":
        viewers = self.feed.viewers
        if "sec-websocket-key" not in request.headers:
            return http.text(400, "This route is a WebSocket")
        if len(viewers) >= _MOST_VIEWERS:
            return http.text(503, "The meter has too many viewers")
        viewer = Viewer(request)
        viewers.append(viewer)
        try:
            self._greet()
            await viewer.relay(lambda: self.pairing.knows(key))
        finally:
            viewers.remove(viewer)
        return None


def _file(name: str) -> "Reply":
    try:
        with open(f"{_PAGE}{name}.gz", "rb") as file:
            content = file.read()
        kind = _KINDS[name.split(".")[-1]]
    except (OSError, KeyError):
        return http.text(404, "Not found")
    return 200, content, f"Content-Type: {kind}\r\nContent-Encoding: gzip\r\n"


def _setting_key(key: str, seconds: int) -> "Reply":
    cookie = f"{_COOKIE}={key}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Strict"
    return http.text(204, "", f"Set-Cookie: {cookie}\r\n")
