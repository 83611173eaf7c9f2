"""What a phone receives, decoded by Bumble's own Bluetooth stack."""

import json

import pytest
from bumble import gatt
from bumble.core import UUID, AdvertisingData
from bumble.profiles.heart_rate_service import HeartRateService

from picohrv import synthetic

ON = {"bluetooth": {"enabled": True}}

_NOTE_BEATS = """
from firmware.pulse import Listener
class Notes(Listener):
    beats = []
    def on_beat(self, beat): self.beats.append(beat.ppi_ms)
ctx.pulse.listeners.append(Notes())
"""


def number(uuid):
    return int.from_bytes(uuid.to_bytes(), "little")


def read(meter, uuid):
    return bytes.fromhex(meter.call("phone_read", number(uuid)))


def subscribe(meter):
    meter.wait(1.1)
    meter.call("phone_connect")
    descriptor = gatt.GATT_CLIENT_CHARACTERISTIC_CONFIGURATION_DESCRIPTOR
    meter.call("phone_write", number(descriptor), "0100")


def received(meter):
    decode = HeartRateService.HeartRateMeasurement.from_bytes
    return [decode(bytes.fromhex(value)) for value in meter.call("phone_notifications")]


def intervals_ms(measurements):
    return [rr * 1000 for measurement in measurements for rr in measurement.rr_intervals or ()]


def found_ms(meter):
    return pytest.approx([ppi for ppi in meter.probe("Notes.beats") if ppi], abs=0.5)


def test_it_is_off_until_switched_on_in_settings(meter):
    assert meter.call("phone_scan") == ""
    meter.select("Settings")
    meter.select("Bluetooth")
    meter.select("Switch on")
    meter.until("picohrv 2b21", 2)
    assert json.loads(meter.read("config.json"))["bluetooth"]["enabled"]
    subscribe(meter)
    meter.until("Connected", 2)
    meter.press()
    meter.select("Switch off")
    assert "Bluetooth off" in meter.text
    assert not json.loads(meter.read("config.json"))["bluetooth"]["enabled"]
    received(meter)
    meter.wait(3)
    assert (meter.call("phone_scan"), received(meter)) == ("", [])


def test_it_presents_itself_as_a_heart_rate_sensor_on_a_finger(new_meter):
    meter = new_meter(ON)
    meter.wait(1)
    seen = AdvertisingData.from_bytes(bytes.fromhex(meter.call("phone_scan")))
    services = seen.get(AdvertisingData.COMPLETE_LIST_OF_16_BIT_SERVICE_CLASS_UUIDS)
    assert services == [gatt.GATT_HEART_RATE_SERVICE]
    assert seen.get(AdvertisingData.COMPLETE_LOCAL_NAME) == "picohrv 2b21"
    assert seen.get(AdvertisingData.APPEARANCE).category.name == "HEART_RATE_SENSOR"

    found = dict(meter.call("phone_connect")["services"])
    assert {UUID.from_16_bits(uuid): flags for uuid, flags in found[number(services[0])]} == {
        gatt.GATT_HEART_RATE_MEASUREMENT_CHARACTERISTIC: gatt.Characteristic.Properties.NOTIFY,
        gatt.GATT_BODY_SENSOR_LOCATION_CHARACTERISTIC: gatt.Characteristic.Properties.READ,
    }
    location = read(meter, gatt.GATT_BODY_SENSOR_LOCATION_CHARACTERISTIC)
    assert list(location) == [HeartRateService.BodySensorLocation.FINGER]
    assert read(meter, gatt.GATT_MANUFACTURER_NAME_STRING_CHARACTERISTIC) == b"picohrv"


@pytest.mark.parametrize("screen", ["Measure HR", "Analysis"])
def test_every_interval_is_sent_once_for_the_app_to_screen(new_meter, screen):
    one_premature = [800, 820, 840, 810] * 4 + [500, 1130] + [800, 820, 840, 810] * 6
    meter = new_meter(ON, trace=synthetic.pulse(32, ppi_ms=one_premature))
    meter.run(_NOTE_BEATS)
    subscribe(meter)
    meter.start(screen)
    meter.wait(26)
    meter.press()
    meter.wait(2)
    measurements = received(meter)
    assert intervals_ms(measurements) == found_ms(meter)
    assert len(intervals_ms(measurements)) > 20
    uneven = [ppi for ppi in intervals_ms(measurements) if not 790 < ppi < 850]
    assert uneven == pytest.approx([500, 1130], abs=10)
    assert measurements[10].heart_rate == pytest.approx(73, abs=2)


def test_contact_and_rate_follow_the_finger(new_meter):
    def latest():
        last = received(meter)[-1]
        return last.sensor_contact_detected, last.heart_rate > 0

    meter = new_meter(ON)
    subscribe(meter)
    meter.wait(2)
    assert latest() == (False, False)
    meter.start("Measure HR")
    meter.wait(8)
    assert latest() == (True, True)
    meter.finger("off")
    meter.wait(7)
    assert latest() == (False, False)


def test_intervals_wait_for_a_busy_radio_and_then_fit_the_payload(new_meter):
    meter = new_meter(ON, trace=synthetic.pulse(20, bpm=120, rmssd_ms=10))
    meter.run(_NOTE_BEATS)
    subscribe(meter)
    meter.call("bluetooth_fault", "busy")
    meter.start("Measure HR")
    meter.wait(14)
    meter.press()
    meter.call("bluetooth_fault", "")
    meter.wait(5)
    measurements = received(meter)
    assert max(len(measurement.rr_intervals or ()) for measurement in measurements) == 9
    assert intervals_ms(measurements) == found_ms(meter)


def test_after_a_disconnect_the_next_app_finds_it_and_gets_nothing_old(new_meter):
    meter = new_meter(ON)
    subscribe(meter)
    meter.start("Measure HR")
    meter.wait(8)
    assert meter.call("phone_scan") == ""
    meter.call("phone_disconnect")
    received(meter)
    meter.wait(1.1)
    meter.call("phone_connect")
    meter.wait(5)
    assert received(meter) == []
    meter.call("phone_disconnect")
    subscribe(meter)
    meter.wait(1.1)
    assert len(received(meter)[0].rr_intervals or ()) <= 2


def test_a_dead_radio_is_reported_and_the_meter_goes_on(new_meter):
    meter = new_meter(ON, boot=False, bluetooth_fault="dead")
    meter.until("The radio does not answer", 5)
    meter.start("Measure HR")
    meter.until("bpm", 8)
