"""The simulator's page: it shows the meter as it runs in real time, and takes the knob's input."""

import json
import os
import queue
import threading
import time
from base64 import b64encode
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from picohrv.errors import UserError
from picohrv.sim import knob
from picohrv.sim.meter import Meter
from picohrv.sim.process import Halted
from picohrv.sim.setting import Setting

_FRAME_S = 1 / 30
_KNOB = {
    "forward": knob.detents(1),
    "back": knob.detents(-1),
    "down": knob.push(True, 20_000),
    "up": knob.push(False, 30_000),
    "hold": knob.click(800),
}
_FINGERS = ("on", "off", "moving")
_CLOCK = "clock/"  # and then what `--clock` takes, or nothing for this computer's time


class Page(ThreadingHTTPServer):
    """Listens on loopback only."""

    allow_reuse_address = os.name != "nt"  # Windows would let two simulators share a port

    def __init__(self, port: int) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.inputs: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.changed = threading.Condition()
        self.view = ""
        self.setting: Setting | None = None
        self._problem = ""

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.server_port}/"

    def run(
        self, meter: Meter, each_frame: Callable[[], None], setting: Setting | None = None
    ) -> None:
        """Until Ctrl-C. As on a board, the watchdog starts the meter again."""
        self.setting = setting or Setting(meter.flash, kept=True)
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()
        try:
            self._keep_time(meter, each_frame, self.setting)
        finally:
            self.shutdown()  # on Windows, closing the socket under that thread raises an error

    def _keep_time(self, meter: Meter, each_frame: Callable[[], None], setting: Setting) -> None:
        finger = "on"
        due = time.monotonic()
        while True:
            try:
                while not self.inputs.empty():
                    action = self.inputs.get()
                    if action in _FINGERS:
                        meter.finger(finger := action)
                    elif action in _KNOB:
                        meter.call("work_knob", _KNOB[action])
                    else:
                        self._start_anew(meter, setting, action)
                        meter.finger(finger)
                began_s = meter.time_s
                meter.wait(_FRAME_S)
            except Halted as halt:
                if str(halt) != "watchdog":
                    raise
                meter.power_on()
                meter.finger(finger)
                continue
            self._publish(meter, setting, finger)
            each_frame()
            due = max(due + meter.time_s - began_s, time.monotonic() - 0.5)
            time.sleep(max(0, due - time.monotonic()))

    def _start_anew(self, meter: Meter, setting: Setting, action: str) -> None:
        try:
            if action == "demo":
                setting.add_demo()
            else:
                setting.choose_clock(action.removeprefix(_CLOCK) or None)
        except UserError as error:
            self._problem = str(error)
        else:
            self._problem = ""
            setting.power_on(meter)

    def _publish(self, meter: Meter, setting: Setting, finger: str) -> None:
        view = {
            "frame": b64encode(meter.screen.frame).decode(),
            "dimmed": meter.screen.dimmed,
            "text": meter.text,
            "led": meter.state["led"],
            "finger": finger,
            "demo": setting.shows_demo,
            "problem": self._problem,
        }
        with self.changed:
            self.view = json.dumps(view)
            self.changed.notify_all()


class _Handler(BaseHTTPRequestHandler):
    server: Page

    def do_GET(self) -> None:
        if not self._from_own_page():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path == "/":
            self._begin("text/html; charset=utf-8")
            self.wfile.write(Path(__file__).with_name("page.html").read_bytes())
        elif self.path == "/view":
            self._stream_views()
        elif self.path == "/report" and self.server.setting:
            self._begin("text/html; charset=utf-8")
            self.wfile.write(self.server.setting.report().encode(errors="replace"))
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        action = unquote(self.path.removeprefix("/input/"))
        if not self._from_own_page():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif action in (*_KNOB, *_FINGERS, "demo") or action.startswith(_CLOCK):
            self.server.inputs.put(action)
            self._begin("text/plain")
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def _from_own_page(self) -> bool:
        """Other sites in the same browser must not see the display or work the knob."""
        host = self.headers.get("Host", "")
        own_origin = self.headers.get("Origin") in (None, f"http://{host}")
        return own_origin and host.partition(":")[0] in ("127.0.0.1", "localhost")

    def _begin(self, content_type: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", content_type)
        self.send_header("Cache-Control", "no-store")
        self.end_headers()

    def _stream_views(self) -> None:
        self._begin("text/event-stream")
        sent = ""
        while True:
            with self.server.changed:
                while self.server.view == sent:
                    self.server.changed.wait()
                sent = self.server.view
            try:
                self.wfile.write(f"data: {sent}\n\n".encode())
            except ConnectionError:
                return
