"""The computer's time zone, and the Wi-Fi country that `configure` proposes."""

import json

import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from picohrv.configuring import place
from picohrv.configuring.rules import zone_rule


@pytest.fixture
def configure(tmp_path, monkeypatch):
    monkeypatch.setattr(place, "computers_zone", lambda: "Europe/Helsinki")

    def run(*arguments, answers=None):
        typed = answers and "".join(f"{answer}\n" for answer in answers)
        result = CliRunner().invoke(app, ["configure", "--flash", str(tmp_path), *arguments], typed)
        saved = tmp_path / "config.json"
        wifi = json.loads(saved.read_bytes())["wifi"] if saved.exists() else {}
        return wifi.get("country"), result.output

    return run


@pytest.mark.parametrize(
    ("zone", "country"),
    [
        ("europe/helsinki", "FI"),
        ("Europe/Oslo", "NO"),  # whose clock is Berlin's
        ("America/New York", "US"),
        ("Asia/Calcutta", "IN"),
        ("Africa/Kigali", ""),  # the driver has no table for it
        ("UTC", ""),
        ("+02:00", ""),
    ],
)
def test_a_zone_s_country(zone, country):
    assert place.country_of(zone) == country


@pytest.mark.parametrize(
    ("answer", "country"), [([""], "AU"), (["nz"], "NZ"), (["-"], None), ([], None)]
)
def test_the_interview_proposes_the_zone_s_country(configure, answer, country):
    saved, shown = configure(answers=["Home", "", "", "", "Australia/Sydney", *answer])
    assert saved == country
    assert "[AU]" in shown and "Saved" in shown


@pytest.mark.parametrize(("zone", "proposed"), [("Europe/Helsinki", True), ("Asia/Tokyo", False)])
def test_a_stored_zone_has_the_computer_s_country_if_it_is_the_computer_s(
    configure, zone, proposed
):
    configure("--wifi-ssid", "Home", "--zone", zone_rule(zone))
    assert ("[FI]" in configure(answers=[""] * 6)[1]) == proposed


def test_with_flags_it_is_only_proposed_and_a_chosen_one_stays(configure):
    saved, shown = configure("--wifi-ssid", "Home", "--zone", "Europe/London")
    assert (saved, "--wifi-country GB" in shown) == (None, True)
    assert configure("--wifi-country", "uk")[0] == "GB"
    saved, shown = configure("--zone", "Europe/Paris")
    assert (saved, "country" in shown) == ("GB", False)
    assert "does not list" in configure("--wifi-country", "RW")[1]


@pytest.mark.parametrize("code", ["Finland", "F", "F1", "ä", "ÅÄ"])
def test_a_country_is_two_letters(configure, code):
    saved, shown = configure("--wifi-country", code)
    assert (saved, "two letters" in shown) == (None, True)


def test_a_computer_whose_zone_has_no_name_gives_its_offset(monkeypatch):
    def nameless():
        raise LookupError

    monkeypatch.setattr(place.tzlocal, "get_localzone_name", nameless)
    assert zone_rule(place.computers_zone()).startswith("<")
