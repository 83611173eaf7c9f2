"""The radio's ways on a real board: what outlasts a soft reset, what hangs, and what is missing."""

import json

import pytest

from tests.support.brokers import free_port
from tests.support.network import WIFI, on_broker, send_newest, wait_until

JOINED = "ctx.services.wifi.connected"
BLUETOOTH = {"bluetooth": {"enabled": True}}


def station(meter, expression):
    return meter.run("import network; station = network.WLAN()", expression)


def soft_reset(meter, config=None):
    """With a config, as `picohrv configure` does."""
    if config is not None:
        (meter.flash / "config.json").write_text(json.dumps(config), encoding="utf-8")
    meter.call("reset")
    meter.wait(0.1)
    meter.until("Measure HR", 30)
    meter.wait(6)


@pytest.fixture
def at_home(new_meter):
    meter = new_meter(WIFI, access_point=WIFI["wifi"])
    wait_until(meter, JOINED, 5)
    return meter


def test_a_soft_reset_keeps_a_link_that_is_still_the_right_one(at_home):
    soft_reset(at_home)
    assert station(at_home, "station.isconnected(), station.joins") == [True, 1]


@pytest.mark.parametrize(
    ("change", "fault"),
    [({"ssid": "Work"}, "No such network"), ({"password": "mistyped"}, "Wrong password")],
)
def test_new_keys_are_tried_at_once(at_home, change, fault):
    soft_reset(at_home, {"wifi": WIFI["wifi"] | change})
    assert at_home.probe(f"{JOINED}, ctx.services.wifi.fault") == [False, fault]


def test_a_link_that_another_program_made_is_not_taken_for_ours(at_home):
    station(at_home, "station._offered.insert(0, 'Theirs')")
    soft_reset(at_home)
    assert station(at_home, "station.config('ssid'), station.joins") == ["Home", 2]


def test_a_meter_that_no_longer_has_wifi_leaves_the_network(at_home):
    soft_reset(at_home, {})
    assert station(at_home, "station.active(), station.isconnected()") == [False, False]


def test_a_link_that_carries_nothing_is_renewed_and_an_idle_one_is_not(at_home):
    at_home.wait(300)
    assert station(at_home, "station.joins") == 1
    at_home.call("go_deaf")
    at_home.wait(210)
    assert at_home.run("from board import air", "air.carries()")
    assert station(at_home, "station.joins") == 2


def test_a_network_on_which_nothing_ever_answers_is_rejoined_ever_more_seldom(new_meter):
    meter = new_meter(WIFI, wifi="dropping")
    meter.wait(1000)
    assert station(meter, "station.joins") == 3  # at the start, and after 3 and 6 more minutes


def test_a_broker_s_answers_keep_a_link_that_has_no_name_server(new_meter, broker):
    meter = new_meter(on_broker(broker.port), boot=False)
    meter.run("from board import datagrams; datagrams.Datagrams.sendto = lambda *_: 0")
    meter.wait(230)
    assert meter.probe("ctx.services.publisher.connected")
    assert station(meter, "station.joins") == 1


def test_the_radio_stays_awake_while_the_page_is_on_and_only_then(new_meter):
    config = WIFI | {"web": {"enabled": True, "port": free_port()}}
    meter = new_meter(config, wifi_quirk="loses sleepers")
    wait_until(meter, JOINED, 5)
    station(meter, "station._doze.set(300_000)")  # as if five minutes had passed
    meter.wait(0.4)
    assert meter.run("from board import air", "air.carries()")
    meter.run("from firmware.net import wifi; wifi.leave()")  # the driver's default comes back
    meter.wait(3)
    assert station(meter, "station.joins, station.config('pm') == station.PM_NONE") == [2, True]
    meter.select("Settings")
    meter.select("Web page")
    meter.press()
    meter.select("Switch off")
    meter.wait(1)
    assert station(meter, "station.config('pm') == station.PM_PERFORMANCE")


def test_channel_13_is_found_once_the_country_is_set(new_meter):
    meter = new_meter(WIFI, access_point={"channel": 13})
    meter.wait(6)
    assert meter.probe("ctx.services.wifi.fault") == "No such network"
    soft_reset(meter, {"wifi": WIFI["wifi"] | {"country": "fi"}})
    assert station(meter, "station.isconnected(), network.country()") == [True, "FI"]


def test_a_network_that_gives_no_address_is_named(new_meter):
    meter = new_meter(WIFI, wifi_quirk="gives no address")
    wait_until(meter, "ctx.services.wifi.fault == 'No address'", 25)


@pytest.mark.parametrize("config", [WIFI, BLUETOOTH])
def test_ctrl_c_as_the_radio_starts_stops_the_meter_and_leaves_the_radio_whole(new_meter, config):
    meter = new_meter(config, boot=False)
    meter.call("ctrl_c_as_the_radio_starts")
    meter.wait(5)
    assert meter.console.split() == ["KeyboardInterrupt", ">>>"]
    soft_reset(meter)
    assert meter.probe(JOINED) if config is WIFI else meter.call("phone_scan")


@pytest.mark.parametrize("board", ["pico", "pico2"])
def test_with_no_radio_the_meter_says_so_once_and_works_offline(new_meter, board):
    config = on_broker(free_port()) | BLUETOOTH | {"web": {"enabled": True}}
    meter = new_meter(config, board=board, boot=False)
    meter.until("No radio", 5)
    meter.until("Measure HR", 15)
    for _ in range(40):
        meter.wait(0.5)
        assert meter.screen.highlighted == "Measure HR"
    meter.analyse()
    assert len(meter.history()) == 1
    meter.hold()
    send_newest(meter)
    meter.until("No radio", 5)


def test_with_no_radio_nothing_is_said_until_settings_ask_for_one(new_meter):
    meter = new_meter(board="pico", boot=False)
    meter.wait(2)
    assert meter.screen.highlighted == "Measure HR"
    for entry in ("Bluetooth", "Web page"):
        meter.select("Settings")
        meter.select(entry)
        assert "No radio" in meter.text
        meter.hold()
    assert not (meter.flash / "config.json").exists()
    meter.select("About")
    meter.turn(9)
    assert "Wi-Fi No radio" in meter.text
