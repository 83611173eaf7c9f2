"""A board as version 0.1.0 left it opens whole.

That version's simulator made it: a result of each kind, one with no time, one deleted, six results
and a reply that wait for the broker, a recording and a paired browser.
"""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from tests.support.network import RESULTS, drain
from tests.support.site import Site

FOLDER = Path(__file__).parents[1] / "formats" / "board-0.1.0"
FILES = {path.name: path.read_bytes() for path in FOLDER.iterdir()}
RECORDS = [json.loads(line) for line in FILES["history.txt"].splitlines()]


def picohrv(*arguments):
    done = CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


@pytest.fixture
def site(new_meter, broker):
    """With the ports that are free today."""

    def upgraded(page, **options):
        config = json.loads(FILES["config.json"]) | {"web": page["web"]}
        config["mqtt"]["port"] = broker.port
        return new_meter(config, files=FILES, **options)

    reader = broker.reader()
    site = Site(upgraded)
    site.reader, site.cookie = reader, "picohrv=sample"
    return site


def test_the_meter_sends_what_was_waiting_and_lets_the_browser_in(site):
    drain(site.meter)
    sent = site.reader.json(RESULTS, 6)
    assert [{k: v for k, v in each.items() if k != "device"} for each in sent] == RECORDS[1:]
    assert [reply["kubios"] for reply in site.reader.json("kubios", 1)] == [RECORDS[2]["kubios"]]
    assert FILES["history.txt"].endswith(site.request("GET", "/history").body)
    assert site.meter.probe("ctx.notices") == []


def test_the_meter_shows_all_of_it_and_changes_none(new_meter):
    meter = new_meter(files=FILES)
    meter.select("History")
    undated, breathe, _, second, first = (
        f"RMSSD {record['rmssd_ms']:.1f} ms" for record in [RECORDS[6], *RECORDS[3::-1]]
    )
    for shown in (undated, "Run of 2 min", breathe, "RMSSD 51.3 ms", second, first):
        meter.press()
        meter.until(shown, 1)
        meter.press()
        meter.turn(1)
    meter.hold()
    meter.select("Record")
    meter.until("Saved recording 24 Dec 2026", 1)
    meter.hold()
    assert {name: (meter.flash / name).read_bytes() for name in FILES} == FILES
    meter.start("Analysis")
    meter.until("RMSSD")
    assert meter.history()[:-1] == RECORDS and meter.history()[-1]["id"] == 9


def test_the_host_exports_reports_and_restores_it(tmp_path):
    picohrv("export", "--flash", FOLDER, "--out", tmp_path / "all.json")
    assert json.loads((tmp_path / "all.json").read_bytes()) == RECORDS
    [trace] = tmp_path.glob("recording-*.txt")
    samples = [line for line in trace.read_bytes().splitlines() if line.isdigit()]
    assert 2 * len(samples) == len(FILES["recording.bin"].partition(b"\n")[2])
    picohrv("report", "--flash", FOLDER, "--out", tmp_path / "report.html")
    picohrv("restore", tmp_path / "all.json", "--flash", tmp_path / "new")
    lines = (tmp_path / "new" / "history.txt").read_bytes().splitlines()
    assert sorted(map(json.loads, lines), key=lambda record: record["id"]) == RECORDS
