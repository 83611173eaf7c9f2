"""MQTT on loopback: a real broker, a reader, the course's proxy, and a link that misbehaves."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

import paho.mqtt.client as paho

HOST = "127.0.0.1"
_SEARCH = os.environ["PATH"] + os.pathsep + "/usr/sbin"
MOSQUITTO = shutil.which("mosquitto", path=_SEARCH)

_AMQTT = """
import asyncio, sys
from amqtt.broker import Broker
async def main():
    listeners = {"default": {"type": "tcp", "bind": sys.argv[1]}}
    plugins = {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}}
    await Broker({"listeners": listeners, "plugins": plugins}).start()
    await asyncio.Event().wait()
asyncio.run(main())
"""


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


def eventually(holds, seconds=20):
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


class Broker:
    """Mosquitto, or else amqtt. `guarded_port` takes a login and TLS, with Mosquitto only."""

    def __init__(self, folder, login=None, certificate=None):
        self.port, self.guarded_port = free_port(), free_port()
        self._readers = []
        command = [sys.executable, "-c", _AMQTT, f"{HOST}:{self.port}"]
        if MOSQUITTO:
            command = [MOSQUITTO, "-c", self._configure(folder, login, certificate)]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        try:
            eventually(self._listens, 120)  # amqtt is slow to start on a busy Windows
        except BaseException:
            self.close()
            raise

    def _configure(self, folder, login, certificate):
        lines = ["user root", "per_listener_settings true", "set_tcp_nodelay true"]
        lines += [f"listener {self.port} {HOST}", "allow_anonymous true"]
        lines += [f"listener {self.guarded_port} {HOST}", f"allow_anonymous {not login}".lower()]
        if login:
            tool = shutil.which("mosquitto_passwd", path=_SEARCH)
            subprocess.run([tool, "-c", "-b", folder / "logins", *login], check=True)
            lines.append(f"password_file {folder / 'logins'}")
        if certificate:
            certificate.private_key_and_cert_chain_pem.write_to_path(folder / "broker.pem")
            lines += [f"{key} {folder / 'broker.pem'}" for key in ("certfile", "keyfile")]
        (folder / "mosquitto.conf").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return folder / "mosquitto.conf"

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0

    def reader(self, topic="#", hear=None):
        self._readers.append(Reader(self.port, topic, hear))
        return self._readers[-1]

    def proxy(self, dialect, answer):
        """Answers each request with `answer`, after some messages that are not for the asker."""
        prefix = {"id": "kubios-", "mac": "kubios/"}[dialect]

        def hear(client, message):
            wrong = {"status": "ok", "analysis": {"pns_index": 9, "sns_index": 9}}
            for payload in (
                json.dumps({dialect: "someone else", "data": wrong}),
                json.dumps({"data": wrong}),
                b"\xff not JSON",
                "[" + "0," * 10_000 + "0]",
                json.dumps({dialect: json.loads(message.payload)[dialect], "data": answer}),
            ):
                client.publish(prefix + "response", payload)

        return self.reader(prefix + "request", hear)

    def close(self):
        self._process.kill()
        self._process.wait()
        for reader in self._readers:
            reader.client.disconnect()
            reader.client.loop_stop()


class Reader:
    def __init__(self, port, topic, hear):
        self.messages = []
        subscribed = threading.Event()

        def on_message(client, _, message):
            if not paho.topic_matches_sub(topic, message.topic):
                return  # amqtt hands a new client what is retained for any other
            self.messages.append(message)
            if hear:
                hear(client, message)

        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        self.client.on_message = on_message
        self.client.on_subscribe = lambda *_: subscribed.set()
        self.client.connect(HOST, port)
        self.client.subscribe(topic, qos=1)
        self.client.loop_start()
        assert subscribed.wait(20)

    def payloads(self, topic):
        return [m.payload for m in self.messages if paho.topic_matches_sub(topic, m.topic)]

    def json(self, topic, count=0):
        """The messages on a topic, once there are at least `count`."""
        eventually(lambda: len(self.payloads(topic)) >= count)
        return [json.loads(payload) for payload in self.payloads(topic)]


class Relay:
    """Stands before a broker. From the next result on, a `fault` spoils what passes.

    `never acknowledges`: the broker gets the result, but nothing comes back.
    `dies`: the connection ends in the middle of the result.
    """

    def __init__(self, broker_port):
        self.fault = None
        self.struck = threading.Event()
        self._broker_port = broker_port
        self._listener = socket.create_server((HOST, 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                meter = self._listener.accept()[0]
                broker = socket.create_connection((HOST, self._broker_port))
                muted = threading.Event()
                for ends in ((meter, broker), (broker, meter)):
                    threading.Thread(target=self._pass, args=(*ends, muted), daemon=True).start()

    def _pass(self, source, target, muted):
        with source, suppress(OSError):
            while data := source.recv(65536):
                if self.fault and b"/result\x00" in data:
                    muted.set()
                    dies = self.fault == "dies"
                    target.sendall(data[:-100] if dies else data)
                    self.struck.set()
                    if dies:
                        break
                elif not muted.is_set():
                    target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)
