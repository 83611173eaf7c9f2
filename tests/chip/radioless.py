"""The host's side of `radioless_mpy.py`: it notes the chip's figures, and is Kubios over TLS."""

import ast
import json
import re
import ssl
import time
from array import array
from contextlib import suppress
from pathlib import Path

import pytest
import trustme

from picohrv import synthetic, tree
from picohrv.chip.kit import Kit
from picohrv.sources import FIRMWARE_ROOT
from tests.support.kubios import KEYS, REPLY, response

HOST = "192.0.2.1"
CONFIG = {
    "wifi": {"ssid": "Home"},
    "mqtt": {"host": HOST},
    "kubios": KEYS | {"token_url": f"https://{HOST}/token", "analyze_url": f"https://{HOST}/"},
    "clock": {"zone": "EET-2EEST,M3.5.0/3,M10.5.0/4", "server": HOST},
}

BALLAST_BYTES = 11 * 1024

_KNOB_PUSH = 12
_RAM, _STACK_END, _STACK_TOP = 0x2000_0000, 0x4_0000, 0x4_2000
_RADIO_STACK_BYTES = 1600  # what an incoming mDNS reply adds, at any moment
_HERE = Path(__file__).parent


class Radioless(Kit):
    """`heap` gives the least free bytes at each named moment, and the most in one block."""

    def __init__(
        self,
        image,
        changes=None,
        key=trustme.KeyType.RSA,
        pulse_s=140,
        files=None,
        ballast=BALLAST_BYTES,
    ):
        config = CONFIG | (changes or {})
        self.heap = {}
        self.free_at_menu = []
        self.published = []  # the first part of each topic
        self._announcements = 8 if config["mqtt"] else 0
        self.least_in_tls = 1 << 20
        self.longest_stall_ms = 0
        self.restarts = 0
        self._context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        root = trustme.CA(key_type=key)
        issuer = root.create_child_ca(key_type=key)
        issuer.issue_cert(HOST, key_type=key).configure_cert(self._context)
        source = (_HERE / "radioless_mpy.py").read_bytes()
        files = (files or {}) | {
            "main.py": b"import radioless\nradioless.run(%d, %d)" % (time.time(), ballast),
            "radioless.mpy": tree.compile_module("radioless.py", source),
            "config.json": json.dumps(config).encode(),
            "browsers.json": (_HERE.parent / "formats" / "browsers-v1.json").read_bytes(),
            "trace.bin": array("H", synthetic.pulse(pulse_s).samples).tobytes(),
            "ca.der": ssl.PEM_cert_to_DER_cert(root.cert_pem.bytes().decode()),
        }
        super().__init__(image, tree.installed() | files)

    def boot(self):
        self.wait_for_text("Measure HR", 6)
        self._paint_stack()
        self.run_until(lambda: self.published.count("homeassistant") >= self._announcements, 6)
        self.run(0.5)

    def open(self, entry):
        """From the menu."""
        labels = re.findall(
            r'\("([A-Z].*)", "', (FIRMWARE_ROOT / "firmware/menu.py").read_text("utf-8")
        )
        self.turn(labels.index(entry) - labels.index(self.screen.highlighted))
        self.run(0.1)
        self.press()

    def measure(self, entry):
        self.open(entry)
        self.wait_for_text("Press to start", 12)  # it may pause services, restart and start them
        self.press()

    def leave(self):
        """Hold the knob, and wait until the menu has settled."""
        visits = len(self.free_at_menu)
        self.hold()
        self.run_until(lambda: len(self.free_at_menu) > visits, 8)
        self.run(0.1)
        assert "picohrv" in self.screen.text, self.screen.text
        self._check_stack()

    def outcome(self, within_s, ends=("RMSSD", "Retry", "No result", "memory")):
        """The text of the screen that ends a measurement."""
        deadline_s = self.seconds + within_s
        while not any(end in self.screen.text for end in ends):
            assert self.seconds < deadline_s, self.screen.text
            self.run(0.25)
        self.run(0.05)
        print(" ".join(self.screen.text.split()))
        print(f"least in TLS {self.least_in_tls}, longest stall {self.longest_stall_ms} ms")
        self._check_stack()
        return self.screen.text

    def hold(self):
        for level, seconds in ((False, 0.9), (True, 0.05)):
            self.mcu.gpio[_KNOB_PUSH].set_input_value(level)
            self.run(seconds)

    def step(self, *longest):
        super().step(*longest)
        output = self.console.output
        while end := output.find(b"\n") + 1:
            verb, _, argument = output[:end].decode().strip().partition(" ")
            verb = "restart" if argument == "soft reboot" else verb
            if not hasattr(self, f"_on_{verb}"):
                for _ in range(100):  # for the rest of a traceback
                    super().step()
                pytest.fail(output.decode())
            del output[:end]
            getattr(self, f"_on_{verb}")(argument)

    def _paint_stack(self):
        in_use = self.mcu.core.registers[13] - _RAM
        self.mcu.sram[_STACK_END:in_use] = b"\xa5" * (in_use - _STACK_END)

    def _check_stack(self):
        untouched = re.match(b"\xa5*", bytes(self.mcu.sram[_STACK_END:_STACK_TOP])).end()
        print(f"deepest stack {_STACK_TOP - _STACK_END - untouched} bytes")
        assert untouched >= _RADIO_STACK_BYTES

    def _on_heap(self, argument):
        moment, *figures = ast.literal_eval(argument)
        print(f"{moment}: {figures[0]} bytes free, {figures[1]} in one block", flush=True)
        if moment.startswith("menu"):
            self.free_at_menu.append(figures[0])
        self.heap[moment] = min(figures, self.heap.get(moment, figures))

    def _on_published(self, topic):
        self.published.append(topic.split("/")[0])

    def _on_restart(self, _):
        self.restarts += 1
        print("restart", flush=True)

    def _on_stall(self, ms):
        self.longest_stall_ms = int(ms)

    def _on_connect(self, _):
        self._inward, self._outward = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._server = self._context.wrap_bio(self._inward, self._outward, server_side=True)

    def _on_write(self, argument):
        free, data = argument.split()
        self.least_in_tls = min(self.least_in_tls, int(free))
        self._inward.write(bytes.fromhex(data))
        with suppress(ssl.SSLError):  # it waits for more, or the meter has given up
            if (request := self._server.read(4096)).startswith(b"POST"):
                for_token = request.startswith(b"POST /token")
                self._server.write(response({"access_token": "x" * 900} if for_token else REPLY))

    def _on_read(self, count):
        self.console.input += self._outward.read(int(count)).hex().encode() + b"\n"
