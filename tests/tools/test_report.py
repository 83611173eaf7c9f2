import json
import re
from datetime import datetime, timedelta
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from picohrv.cli import app
from picohrv.saved.days import daily
from picohrv.saved.export import as_csv, as_json, as_rr
from picohrv.saved.history import History, Record
from picohrv.saved.report import report_page

HOSTILE = '"><script>alert(1)</script><img src=x>'


def measured(day, rmssd_ms=40, hour=7, **more):
    time = (datetime(2026, 11, 1, hour) + timedelta(day)).astimezone().isoformat()
    fields = {"v": 1, "id": day, "kind": "analysis", "time": time, "ppi_ms": [800, 840, 810]}
    return Record(fields | {"rmssd_ms": rmssd_ms, "mean_hr_bpm": 60} | more)


def rendered(*records):
    return report_page(History(list(records), []))


def words(html):
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]*>", " ", html, flags=re.DOTALL).split())


def test_the_command_writes_a_page_and_counts_torn_lines(tmp_path):
    lines = [json.dumps(measured(day, 30 + day).fields) for day in range(10)]
    (tmp_path / "history.txt").write_text("\n".join([*lines, '{"v":1,"i']), encoding="utf-8")
    out = tmp_path / "report.html"
    outcome = CliRunner().invoke(app, ["report", "--flash", str(tmp_path), "--out", str(out)])
    assert outcome.exit_code == 0
    text = words(out.read_text(encoding="utf-8"))
    assert "10 measurements, 1 Nov 2026 to 10 Nov 2026; 1 unreadable line left out" in text
    assert "Latest, 10 Nov RMSSD 39 ms" in text
    assert "7-day mean RMSSD 36 ms" in text


def test_only_dated_resting_measurements_make_a_trend():
    others = [{"kind": "breathe"}, {"kind": "monitor", "run": 3}, {"run": 3}, {"time": None}]
    records = [measured(0, 99, hour=6, **other) for other in others]
    assert [day.rmssd_ms for day in daily([*records, measured(0, 40)])] == pytest.approx([40])
    assert "No trends yet" in words(rendered(*records))


@pytest.mark.parametrize(
    ("days", "latest_ms", "verdict"),
    [(4, 40, "3 more days"), (10, 41, "Within your usual"), (10, 20, "Well below your usual")],
)
def test_the_latest_day_is_set_against_the_baseline(days, latest_ms, verdict):
    assert verdict in words(rendered(*map(measured, range(days)), measured(days, latest_ms)))


def test_a_monitor_run_is_one_entry():
    html = rendered(measured(0), *(measured(1, hour=h, kind="monitor", run=2) for h in range(8)))
    assert html.count("<details>") == 2
    assert "Monitor, 8 results" in words(html)


def test_breathe_figures_and_alerts_are_shown():
    run = [measured(1, kind="monitor", run=2, **more) for more in ({}, {"alert": "high"})]
    text = words(rendered(measured(0, kind="breathe", swing_bpm=18.24, in_step_pct=93), *run))
    assert "Swing 18.2 bpm In step 93 %" in text
    assert "Monitor, 2 results, high rate alert" in text


def test_it_fits_a_phone_and_an_entry_opens(page):
    page.set_viewport_size({"width": 320, "height": 640})
    page.set_content(rendered(*map(measured, range(40)), measured(40, kind="w" * 500)))
    page.locator("summary").first.click()
    assert page.get_by_role("img", name="Poincare plot").first.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_an_empty_history_says_so():
    assert "No measurements yet" in words(rendered())


def test_stored_text_stays_text_and_nothing_is_loaded():
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.extend([tag, *dict(attributes)])
    keys = ("id", "kind", "time", "run", "rmssd_ms", "ppi_ms", "duration_s", "day")
    records = [Record(measured(1).fields | {key: HOSTILE}) for key in keys]
    records += [measured(day, tags=[HOSTILE, HOSTILE[2:]][: day - 2]) for day in range(3, 9)]
    records += map(measured, range(9, 15))
    parser.feed(rendered(*records, measured(2, kubios={"readiness": HOSTILE})))
    assert "svg" in tags
    assert not {"script", "img", "link", "src", "href"} & set(tags)


scalars = (
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False)
)
values = st.recursive(scalars | st.text(max_size=5), lambda inner: st.lists(inner, max_size=3))
changes = st.dictionaries(
    st.sampled_from([*measured(0).fields, "gaps", "run", "kubios", "day", "tags"]), values
)


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(st.lists(changes, min_size=1, max_size=3))
def test_any_value_in_any_field_is_coped_with(edits):
    records = [measured(day, 40 + day % 3) for day in range(9)]
    records += [Record(measured(9 + day).fields | edit) for day, edit in enumerate(edits)]
    assert f"{len(records)} measurements" in rendered(*records)
    assert len(as_csv(records).split("\r\n")) == len(records) + 2
    assert len(json.loads(as_json(records))) == len(records)
    assert all(as_rr(record) for record in records if record.runs)


def test_results_with_only_a_day_count_and_guests_do_not():
    mornings = [measured(day, time=None) for day in range(9)]
    for day, each in enumerate(mornings, 1):
        each.fields["day"] = f"2026-11-{day:02}"
    text = words(rendered(*mornings, measured(9, 5, guest=True)))
    assert "Within your usual range RMSSD was 40 ms on 9 Nov" in text
    assert "Tue 10, 07:00 Analysis guest" in text and "Mon 9 Analysis" in text


def test_the_verdict_has_notes_a_colour_and_a_sign_by_its_meaning(page):
    looks = set()
    for rmssd_ms in (60, 47, 40, 35, 20):
        last = [
            measured(day, rmssd_ms, mean_hr_bpm=70 if day == 32 else 60) for day in (30, 31, 32)
        ]
        page.set_content(rendered(*map(measured, range(30)), *last))
        colour = page.locator(".verdict").evaluate("card => getComputedStyle(card).borderLeftColor")
        looks.add((colour, page.locator(".verdict span").inner_text()))
    assert [len(set(each)) for each in zip(*looks, strict=True)] == [4, 5]
    notes = ["Low for 3 days in a row", "Rest HR 10 bpm above usual"]
    assert page.locator(".verdict li").all_inner_texts() == notes


def test_tagged_days_are_compared_once_there_are_enough():
    plain = [measured(day, 50 + day % 3) for day in range(9)]
    beer = [measured(10 + day, 30, tags=["alcohol"], mean_hr_bpm=66) for day in range(5)]
    gym = [measured(20 + day, 35 + 5 * day, tags=["training"]) for day in range(5)]
    html = rendered(*plain, *beer[:4])
    assert "Not yet: alcohol (4)" in words(html) and "<table>" not in html
    assert html.count('class="tagged"') == 2 * 4
    text = words(rendered(*plain, *beer))
    assert "alcohol 5 days 30 against 51 ms clearly lower 66 against 60 bpm clearly higher" in text
    assert "training 5 days 44 against 51 ms no clear" in words(rendered(*plain, *gym))
    assert "Tags" not in words(rendered(*plain))
