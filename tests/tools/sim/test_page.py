import re
import subprocess
import sys
import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

SOON = {"timeout": 20_000}


@pytest.fixture
def url(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # a simulator that is killed cannot tidy up
    command = [sys.executable, "-m", "picohrv", "sim", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as simulator:
        yield re.search(r"http://127\.0\.0\.1:\d+/", simulator.stdout.readline())[0]
        assert simulator.poll() is None
        simulator.kill()


def test_mouse_keyboard_led_and_finger(url, page):
    def shows(text):
        expect(page.locator("#display")).to_have_attribute("aria-label", re.compile(text), **SOON)

    page.goto(url)
    shows("Measure HR")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    shows("Analysis 30 s")
    page.keyboard.press("Escape")
    shows("History")

    page.hover("#knob")
    page.mouse.wheel(0, -100)
    page.click("#knob")
    shows("Heart rate")
    page.click("#knob")
    shows("6\\d bpm")
    page.wait_for_function("document.querySelector('#led.lit')", **SOON)
    pixels = page.evaluate("[...display.getContext('2d').getImageData(0, 0, 128, 64).data]")
    assert 400 < pixels[3::4].count(255) < 3000
    page.get_by_role("button", name="Off").click()
    shows("No finger")
    page.click("#knob", delay=900)
    shows("History")


@pytest.mark.parametrize("header", [{"Origin": "http://other.example"}, {"Host": "other.example"}])
def test_other_sites_cannot_work_the_knob(url, header):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(urllib.request.Request(url + "input/down", b"", header))


def test_the_page_offers_the_demo_the_clock_and_the_report(url, page):
    display = page.locator("#display")
    page.goto(url)
    page.get_by_label("Date and time").fill("2019-05-04T06:41")
    page.get_by_role("button", name="At", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("cannot set the clock", **SOON)
    page.get_by_label("Date and time").fill("2027-05-04T06:41")
    page.get_by_role("button", name="At", exact=True).click()
    expect(display).to_have_attribute("aria-label", re.compile("picohrv 06:41"), **SOON)
    expect(page.locator("#made-up")).to_be_hidden()
    page.get_by_role("button", name="made-up month").click()
    expect(page.locator("#made-up")).to_be_visible(**SOON)
    page.get_by_role("button", name="With no clock").click()
    expect(display).to_have_attribute("aria-label", re.compile("picohrv\nMeasure HR"), **SOON)
    page.goto(url + "report")
    expect(page.locator("header")).to_contain_text("to 3 May 2027")
