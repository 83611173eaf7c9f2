"""The page in headless Chromium, served by a simulated meter."""

import csv
import io
import json
import math
import random
import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from picohrv.device.folder import Folder
from picohrv.saved import export
from picohrv.saved.days import daily, latest_verdict
from picohrv.saved.history import load_history
from pulsecore.trends import Baseline
from tests.support import results
from tests.support.site import Site, paired_site

expect.set_options(timeout=20_000)


def visit(page, site):
    if site.cookie:
        name, value = site.cookie.split("=")
        page.context.add_cookies([{"name": name, "value": value, "url": f"http://{site.host}"}])
    with site.running():
        page.goto(f"http://{site.host}")
        expect(page.locator("#connection")).to_have_text(re.compile("Connected|Not paired"))


def days_ago(days):
    return f"{datetime.now(UTC) - timedelta(days=days):%Y-%m-%dT%H:%M:%SZ}"


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_bytes().decode()


def test_pair_watch_a_pulse_lose_the_meter_and_find_it_again(page, new_meter):
    site = Site(new_meter)
    meter = site.meter
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.set_viewport_size({"width": 320, "height": 640})
    visit(page, site)
    code = site.shown_code()
    with site.running():
        page.fill("#code", f"{(int(code) + 1) % 10**6:06}")
        expect(page.get_by_text("Wrong code. 4 tries left.")).to_be_visible()
        page.fill("#code", code)
        expect(page.get_by_text("No results yet")).to_be_visible()
        expect(page.locator("#signal")).to_have_text("Not measuring")

    meter.hold()
    meter.start("Measure HR")
    with site.running():
        expect(page.locator("#signal")).to_have_text("Good signal")
        expect(page.locator("#bpm")).to_have_text(re.compile(r"^[67]\d$"))
        expect(page.locator("#rates .line")).to_have_attribute("d", re.compile("L"))
        page.wait_for_function("() => document.getElementById('heart').getAnimations().length")
    ink = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean)"
    assert page.locator("#wave").evaluate(ink)
    assert page.evaluate("document.documentElement.scrollWidth") == 320

    meter.power_off()
    expect(page.locator("#connection")).to_have_text("Reconnecting")
    expect(page.locator("#bpm")).to_be_hidden()
    meter.restart()
    with site.running():
        expect(page.locator("#connection")).to_have_text("Connected")
        page.get_by_text("Unpair this browser").click()
        expect(page.get_by_text("Pair this browser", exact=True)).to_be_visible()
    assert all(url.startswith(f"http://{site.host}/") for url in requested)


def test_trends_are_the_meters_and_follow_its_history(page, new_meter):
    rmssd_ms = {day: round(42 + 9 * math.sin(day * 1.7)) for day in range(40)}
    records = [
        results.record(day + 1, rmssd_ms=value, time=days_ago(41 - day))
        for day, value in rmssd_ms.items()
    ]
    records += [results.window(50 + at, 50, rmssd_ms=90, time=days_ago(0)) for at in range(3)]
    records += [results.record(60, kind="breathe", rmssd_ms=99, time=days_ago(0))]
    records += [results.record(61, time=None)]
    site = paired_site(new_meter, results.lines(records))
    visit(page, site)
    usual = Baseline(rmssd_ms, 39)
    rows = page.locator("summary")
    with site.running():
        words = f"{rmssd_ms[39]} ms · usually {usual.ms(-1):.0f} to {usual.ms(1):.0f}"
        expect(page.locator("#rmssd .figure")).to_have_text(words)
    page.get_by_role("button", name="All").click()
    assert page.locator("#rmssd .dots").get_attribute("d").count("M") == 40
    expect(rows.nth(0)).to_contain_text("No date")
    expect(rows.nth(2)).to_contain_text("Monitor · 3 results")
    rows.nth(2).click()
    expect(page.get_by_role("img", name="RMSSD through the run")).to_be_visible()

    pieces = []
    page.on("request", lambda request: pieces.append(request.url))
    site.meter.run(f"ctx.keep({results.record(62, rmssd_ms=77)})")
    with site.running():
        expect(page.locator("#rmssd .figure")).to_contain_text("77 ms")
    assert len(pieces) <= 2  # the rest is known
    site.meter.run("ctx.history.delete('id', 2)")
    with site.running():
        expect(page.locator("#rmssd .dots")).to_have_attribute("d", re.compile("^(M[^M]+){40}$"))
    assert json.loads(downloaded(page, "JSON")) == site.meter.history()


def test_stored_text_stays_text_and_downloads_match_export(page, new_meter):
    markup = '<img src=x onerror="document.title=1">'
    with_gap = results.record(4) | {"gaps": [[12, 1650]]}
    history = results.lines(
        [
            results.record(1, kind=markup, time=markup, note="=1+1"),
            results.record(2, kind="kubios", kubios={"readiness": 61.5, "note": '@a;"b",\tä'}),
            results.record(3, kind={"toString": 1}, time={"toString": 1}, sdnn_ms=markup)
            | {"ppi_ms": [markup], "gaps": 7},
        ]
    )
    site = paired_site(new_meter, history + '{"v":1,"id":\nnull\n' + results.lines([with_gap]))
    visit(page, site)
    with site.running():
        expect(page.locator("summary")).to_have_count(4)
    for row in page.locator("summary").all()[1:]:
        row.click()
    expect(page.get_by_text("Kubios readiness")).to_be_visible()
    expect(page.locator("summary").last).to_contain_text(markup)
    assert page.locator("img").count() == 0

    saved = load_history(Folder(site.meter.flash)).records

    def table(text):
        rows = csv.DictReader(io.StringIO(text.removeprefix("\ufeff")))
        return [{key: cell.removesuffix(".0") for key, cell in row.items()} for row in rows]

    on_the_page = table(downloaded(page, "Download CSV"))
    assert on_the_page[0]["note"] == "'=1+1"
    assert on_the_page == table(export.as_csv(saved))

    for row in page.locator("summary").all():
        row.click()
    pairs = page.get_by_role("img", name="Poincaré plot").locator(".dots").get_attribute("d")
    assert pairs.count("M") == len(with_gap["ppi_ms"]) - 2
    assert downloaded(page, "Download intervals") == export.as_rr(saved[-1])


SYDNEY = {"clock": {"zone": "AEST-10AEDT,M10.1.0,M4.1.0/3"}}


def test_the_page_and_the_report_agree_on_every_day_and_verdict(page, new_meter):
    """Across the start of summer time, with mornings on the day before in UTC."""
    chance = random.Random(2)
    records = []
    for number in range(1, 150):
        time = datetime(2026, 8, 1, 13, 30, tzinfo=UTC) + timedelta(
            hours=number // 2 * 24 + number % 2
        )
        low = 50 < number < 54 or number > 128
        figures = {
            "rmssd_ms": round(chance.gauss(30 if low else 60, 6) * 2) / 2,
            "mean_hr_bpm": chance.gauss(70 if low else 58, 3),
        }
        other = chance.choice(
            [{}] * 8 + [{"guest": True}, {"time": None, "day": f"{time:%Y-%m-%d}"}]
        )
        records.append(
            results.record(number, **figures | {"time": f"{time:%Y-%m-%dT%H:%M:%SZ}"} | other)
        )
    site = paired_site(new_meter, results.lines(records), more=SYDNEY)
    visit(page, site)
    with site.running():
        expect(page.locator("#latest")).to_be_visible()
    on_the_page = page.evaluate("""() => {
        const days = dailyResults(saved.records);
        return [...days].map(([day, record]) => {
            const { words, notes, usual } = verdictOn(days, record);
            return [new Date(day * DAY_MS).toISOString().slice(0, 10), words, notes, usual ?? null];
        });
    }""")
    days = daily(load_history(Folder(site.meter.flash)).records)
    verdicts = [latest_verdict(days[: at + 1]) for at in range(len(days))]
    assert on_the_page == [
        [day.date.isoformat(), each.words, each.notes, each.usual_ms and list(each.usual_ms)]
        for day, each in zip(days, verdicts, strict=True)
    ]
    assert len({each.standing for each in verdicts}) >= 5
    assert all(any(part in "".join(each.notes) for each in verdicts) for part in ("7+", "Rest"))


def test_a_result_comes_to_the_top_with_its_verdict_and_follows_changes(page, new_meter):
    markup = "<img src=x>"
    earlier = [results.record(day, rmssd_ms=85, time=days_ago(12 - day)) for day in range(1, 11)]
    earlier[0] = results.record(1, rmssd_ms=85, time=None, day=days_ago(11)[:10], tags=[markup])
    site = paired_site(new_meter, results.lines(earlier))
    page.set_viewport_size({"width": 320, "height": 640})
    visit(page, site)
    site.meter.run(f"kept = {results.record(0, rmssd_ms=41)}; ctx.keep(kept)")
    with site.running():
        expect(page.locator("#verdict")).to_have_text("Well below your usual range")
    expect(page.locator("#latest")).to_contain_text("41 ms")
    assert page.locator("#latest").bounding_box()["y"] < page.locator("#live").bounding_box()["y"]
    assert page.locator("#rmssd .hole").get_attribute("d").count("M") == 1

    site.meter.run("ctx.amend(kept, {'guest': True})")
    with site.running():
        expect(page.locator("#verdict")).to_have_text("Guest: not in your trends")
    page.get_by_role("button", name="Show more").click()
    same_size = markup.replace("x", "y")
    site.meter.run(f"ctx.amend(ctx.history.find(1), {{'tags': [{same_size!r}]}})")
    with site.running():
        expect(page.locator("summary").last).to_contain_text(same_size)
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 320
