"""The simulated part against the datasheet, by way of the bus alone."""

import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from tests.support.light import light_csv

BUS = """
from board import clock
from machine import I2C, Pin
bus = I2C(1, sda=Pin(14), scl=Pin(15))
def put(register, *values):
    bus.writeto(0x57, bytes((register,) + values))
def get(register, count=1):
    return list(bus.readfrom_mem(0x57, register, count))
def level():
    return int.from_bytes(bytes(get(7, 3)), "big") & 0x3FFFF
"""
RED_AND_INFRARED_AT_100_HZ = "put(0x0A, 0x27); put(0x0C, 31, 31); put(9, 3)"


@pytest.fixture
def part(new_meter):
    meter = new_meter(boot=False, sensor="max30102", sensor_clock_error=0)
    meter.run(BUS)
    return meter


def test_it_powers_up_idle_with_its_id_and_a_flag_that_a_read_clears(part):
    assert part.run("clock.advance(99_000)", "get(0xFF), get(0), get(0), get(4, 3)") == [
        [0x15],
        [1],
        [0],
        [0, 0, 0],
    ]


def test_the_overflow_counter_saturates_and_a_read_clears_it(part):
    part.run(RED_AND_INFRARED_AT_100_HZ)
    assert part.run("clock.advance(105_000)", "get(4, 3)") == [10, 0, 0]
    assert part.run("clock.advance(300_000)", "get(4, 3)") == [0, 8, 0]
    assert part.run("clock.advance(900_000)", "get(4, 3)") == [0, 31, 0]
    assert part.run("get(7, 6)", "get(5, 2)") == [0, 1]


def test_a_rate_that_the_pulse_width_forbids_is_lowered(part):
    assert part.run("put(0x0A, 0x17); put(9, 3); clock.advance(51_000)", "get(4)") == [20]
    assert part.probe("get(0x0A)") == [0x0F]


def test_the_write_pointer_can_be_set_only_once_there_is_a_mode(part):
    assert part.run("put(4, 7)", "get(4)") == [0]
    assert part.run("put(9, 0x83); put(4, 7)", "get(4)") == [7]


def test_the_level_follows_current_and_range_and_saturates(part):
    part.finger("off")
    measure = "put(0x0A, {}); put(0x0C, {}); put(9, 2); clock.advance(30_000); put(4, 0, 0, 0)"
    levels = [
        part.run(measure.format(*setting) + "; clock.advance(30_000)", "level()")
        for setting in ((0x27, 100), (0x27, 200), (0x47, 200))
    ]
    assert levels == pytest.approx([levels[0], 2 * levels[0], levels[0]], rel=0.02)
    part.finger("on")
    assert part.run(measure.format(0x27, 255) + "; clock.advance(30_000)", "level()") == 0x3FFFF


def test_shutdown_stops_it_and_reset_clears_it(part):
    part.run(RED_AND_INFRARED_AT_100_HZ + "; clock.advance(55_000); put(9, 0x83)")
    assert part.run("clock.advance(99_000)", "get(4) + get(0x0C)") == [5, 31]
    assert part.run("put(9, 0x40)", "get(4) + get(9) + get(0x0C)") == [0, 0, 0]


def test_a_trace_of_red_and_infrared_fits_a_digital_sensor(tmp_path):
    trace = tmp_path / "light.csv"
    trace.write_text(light_csv(0.8, seconds=15), encoding="utf-8")
    script = "select Oxygen; press; until SpO2; text"
    ran = CliRunner().invoke(app, ["sim", "--trace", str(trace), "--rate=250", "--script", script])
    assert ran.exit_code == 0, ran.output
    assert "90 % SpO2" in ran.output
