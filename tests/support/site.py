"""A simulated meter that serves its page on loopback, and plain clients for it."""

import http.client
import re
import socket
import threading
from contextlib import contextmanager
from pathlib import Path

from websockets.sync.client import connect

from tests.support.brokers import free_port
from tests.support.network import WIFI

_BROWSERS = Path(__file__).parents[1] / "formats" / "browsers-v1.json"


class Site:
    def __init__(self, new_meter, enabled=True, more=None, **options):
        self.port = free_port()
        self.host = f"127.0.0.1:{self.port}"
        self.cookie = ""
        config = WIFI | {"web": {"enabled": enabled, "port": self.port}} | (more or {})
        self.meter = new_meter(config, **options)
        self.wait_for_wifi()

    def wait_for_wifi(self):
        while not self.meter.probe("ctx.services.wifi and ctx.services.wifi.connected"):
            self.meter.wait(0.2)
        self.meter.wait(0.3)

    @contextmanager
    def running(self):
        """Time passes on the meter during the block, which must leave `meter` itself alone."""
        done = threading.Event()

        def run():
            while not done.is_set():
                self.meter.wait(0.02)

        thread = threading.Thread(target=run)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def request(self, method, path, body=None, **headers):
        """The response, with its `body` read."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=10)
        with self.running():
            connection.request(method, path, body, {"Cookie": self.cookie} | headers)
            response = connection.getresponse()
            response.body = response.read()
        connection.close()
        return response

    def open_socket(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=10)

    def status_for(self, request):
        with self.open_socket() as client, self.running():
            client.sendall(request)
            return int(client.makefile("rb").readline().split()[1])

    def handshake(self, more=""):
        """The bytes that open a live view."""
        return (
            f"GET /live HTTP/1.1\r\nHost: {self.host}\r\nCookie: {self.cookie}\r\n{more}"
            "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Key: a2V5\r\n\r\n"
        ).encode()

    def shown_code(self):
        self.meter.until("Pair a browser", 6)
        return re.search(r"\d{6}", self.meter.text)[0]

    def pair(self):
        self.request("POST", "/code")
        paired = self.request("POST", "/pair", self.shown_code())
        self.cookie = paired.headers["Set-Cookie"].split(";")[0]
        self.meter.until("Paired", 2)
        self.meter.press()
        return paired

    def viewer(self):
        with self.running():
            return connect(
                f"ws://{self.host}/live",
                additional_headers={"Cookie": self.cookie},
                proxy=None,
                close_timeout=0,
                max_queue=None,
            )

    def skip(self, seconds):
        """Age the code and the lock. While the page is served, the clock runs at real speed."""
        self.meter.run(f"for _ in range({seconds}): ctx.services.web.pairing.tick()")


def paired_site(new_meter, history="", **options):
    """It knows the browser in the sample of `browsers.json`."""
    files = {"browsers.json": _BROWSERS.read_text(encoding="utf-8"), "history.txt": history}
    site = Site(new_meter, files=files, **options)
    site.cookie = "picohrv=sample"
    return site
