import json
import socket
import time

import pytest

from tests.support.brokers import HOST, free_port
from tests.support.network import WIFI, assert_knob_answers, wait_until

JOINED = "ctx.services.wifi.connected"


def network_page(meter):
    meter.select("About")
    meter.turn(9)
    text = meter.text
    meter.hold()
    return text


def test_without_a_config_no_network_code_is_loaded(meter):
    meter.wait(3)
    loaded = meter.run("import sys", "list(sys.modules)")
    assert not [name for name in loaded if name.startswith(("firmware.net", "firmware.zone"))]


def test_it_joins_sets_the_clock_and_joins_again_with_ever_longer_pauses(new_meter):
    meter = new_meter(WIFI, clock_set=False)
    meter.wait(0.6)
    apart = meter.probe("list(ctx.icons['wifi'])")
    meter.until(":", 4)
    assert abs(meter.run("import time", "time.time()") - time.time()) < 30
    assert meter.probe("list(ctx.icons['wifi'])") != apart
    assert "Wi-Fi 127.0.0.1" in network_page(meter)

    meter.call("set_wifi", "out of range")
    meter.wait(30)
    early = meter.run("import network", "network.WLAN().joins")
    assert "No such network" in network_page(meter)
    assert meter.probe("list(ctx.icons['wifi'])") == apart
    meter.wait(120)
    assert early >= 4 and 2 <= meter.probe("network.WLAN().joins") - early <= 4
    meter.call("set_wifi", "up")
    wait_until(meter, JOINED, 65)


def test_a_link_that_drops_everything_delays_the_clock_and_nothing_else(new_meter):
    meter = new_meter(WIFI, clock_set=False, wifi="dropping")
    wait_until(meter, JOINED, 3)
    for _ in range(10):
        assert_knob_answers(meter)
    assert ":" not in meter.text
    meter.call("set_wifi", "up")
    meter.until(":", 30)


@pytest.mark.parametrize("quirk", ["fails to start", "refuses at first"])
def test_it_joins_in_spite_of_a_passing_fault(new_meter, quirk):
    meter = new_meter(WIFI, wifi_quirk=quirk)
    meter.wait(6)
    assert "Wi-Fi 127.0.0.1" in network_page(meter)


def test_an_access_point_that_hangs_up_is_taken_for_a_wrong_password(new_meter):
    meter = new_meter(WIFI, wifi_quirk="hangs up", access_point={"password": "another"})
    meter.wait(6)
    assert "Wi-Fi Wrong password" in network_page(meter)


def test_a_broker_without_wifi_is_out_of_reach_but_the_simulator_lends_a_network(new_meter):
    config = {"mqtt": {"host": HOST, "port": free_port()}}
    board, simulator = new_meter(config, lend_wifi=False), new_meter(config)
    assert "Wi-Fi Not set up Broker No Wi-Fi" in " ".join(network_page(board).split())
    simulator.wait(3)
    assert "Wi-Fi 127.0.0.1" in network_page(simulator)
    assert "A board needs wifi.ssid" in simulator.console


def test_an_escaped_password_is_read_as_it_was_meant(new_meter):
    password = "å\"ß'\\ud83d 🔑 €"
    config = json.dumps({"wifi": {"ssid": "Home", "password": password}})
    meter = new_meter(files={"config.json": config})
    assert bytes(meter.probe("list(ctx.config['wifi']['password'].encode())")) == password.encode()


def test_a_name_server_s_answer_is_read_with_care(meter):
    meter.run("""
        from firmware.net.datagram import first_address
        whole = bytes.fromhex(
            "1234 8180 0001 0002 0000 0000 016103636f6d00 0001 0001"
            "c00c 0005 0001 0000003c 0004 0162c00e"
            "0162c00e 0001 0001 0000003c 0004 c0000207".replace(" ", "")
        )
    """)
    assert meter.probe("first_address(whole)") == "192.0.2.7"
    assert not meter.probe("any([first_address(whole[:cut]) for cut in range(len(whole))])")


class TestTheSimulatedSockets:
    @pytest.fixture
    def listener(self):
        with socket.create_server((HOST, 0)) as listener:
            listener.setblocking(False)
            yield listener

    def joined(self, new_meter, **kubios):
        meter = new_meter(WIFI | {"kubios": kubios})
        wait_until(meter, JOINED, 3)
        meter.run("import socket, time\nsock = socket.socket()")
        return meter

    def test_reach_only_what_the_config_names(self, new_meter, listener):
        meter = self.joined(new_meter)
        with pytest.raises(RuntimeError, match="OSError"):
            meter.run(f"sock.connect({listener.getsockname()})")
        with pytest.raises(RuntimeError, match="OSError"):
            meter.run("socket.getaddrinfo('localhost', 80)")
        with pytest.raises(BlockingIOError):
            listener.accept()

    def test_listen_on_loopback_whatever_is_asked(self, new_meter):
        port = free_port()
        self.joined(new_meter).run(f"sock.bind(('0.0.0.0', {port})); sock.listen(1)")
        socket.create_connection((HOST, port)).close()
        with pytest.raises(OSError):
            socket.create_connection(("127.0.0.2", port), 1)

    def test_share_five_connections_and_block_once_their_memory_is_used_up(
        self, new_meter, listener
    ):
        port = listener.getsockname()[1]
        meter = self.joined(new_meter, token_url=f"http://{HOST}:{port}/")
        meter.run("others = [socket.socket() for _ in range(4)]")
        with pytest.raises(RuntimeError, match=r"OSError\(12"):
            meter.run("socket.socket()")
        meter.run(f"""
            import asyncio
            from board import air
            async def fill():
                global blocked_ms
                for each in (sock, others[0]):
                    each.connect(("{HOST}", {port}))
                    each.setblocking(False)
                air.set_wifi("dropping")
                assert sock.write(bytes(9000)) == 6400 and sock.write(b"more") is None
                began = time.ticks_ms()
                try:
                    others[0].write(bytes(1000))
                except OSError:
                    blocked_ms = time.ticks_diff(time.ticks_ms(), began)
            asyncio.create_task(fill())
        """)
        meter.wait(12)
        assert meter.probe("blocked_ms") == 10_000

    def test_let_time_and_interrupts_go_on_while_they_block(self, new_meter, listener):
        port = listener.getsockname()[1]
        meter = self.joined(new_meter, token_url=f"http://{HOST}:{port}/")
        meter.run(f"""
            import asyncio
            from board import finger
            async def block():
                global failure
                sock.settimeout(0.2)
                sock.connect(("{HOST}", {port}))
                with ctx.pulse:
                    try:
                        sock.read(1)
                    except OSError as error:
                        failure = str(error)
            asyncio.create_task(block())
        """)
        meter.wait(1)
        assert "ETIMEDOUT" in meter.probe("failure")
        assert 50 <= meter.probe("finger.samples_taken") <= 53
