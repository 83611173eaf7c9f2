"""`--clock` and `--demo`."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from tests.support.results import mornings


@pytest.fixture
def run(new_meter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, arguments)


@pytest.mark.parametrize(
    ("clock", "title"),
    [
        ("2027-03-01T07:15", "picohrv 07:15"),
        ("2027-03-01T07:15Z", "picohrv 09:15"),
        ("unset", "picohrv"),
    ],
)
def test_the_clock_at_power_on(run, clock, title):
    Path("mine.json").write_bytes(b'{"clock": {"zone": "EET-2"}}')
    done = run("sim", "--config", "mine.json", "--clock", clock, "--script", "until Kubios; text")
    assert done.stdout.splitlines()[0] == title


@pytest.mark.parametrize("clock", ["soon", "2019-01-01", ""])
def test_a_bad_clock_is_refused(run, clock):
    done = run("sim", "--clock", clock, "--script", "press")
    assert done.exit_code == 2 and "2026-12-24T07:00" in done.stderr


def test_the_demo_is_a_marked_month_up_to_yesterday_and_can_be_started_again(run):
    for day in ("2027-03-01", "2027-06-10"):
        done = run("sim", "--demo", "--flash", "board", "--clock", day, "--script", "wait 0")
        assert done.exit_code == 0 and "made up" in done.stderr
    records = [json.loads(line) for line in Path("board/history.txt").read_bytes().splitlines()]
    assert [records[at]["time"][:10] for at in (0, -1)] == ["2027-05-11", "2027-06-09"]
    assert all(each["demo"] for each in records)
    run("report", "--flash", "board")
    report = Path("report.html").read_text(encoding="utf-8")
    assert all(part in report for part in ("Made-up results", "your usual range", "<table>"))


@pytest.mark.parametrize("history", [mornings(1), '{"v":2}'], ids=["real", "unreadable"])
def test_made_up_results_never_get_among_real_ones(run, history):
    Path("board").mkdir()
    Path("board/history.txt").write_bytes(history.encode())
    Path("mine.json").write_bytes(b"{}")
    done = run("sim", "--demo", "--flash", "board", "--config", "mine.json", "--script", "press")
    assert done.exit_code == 2 and "leaves it alone" in done.stderr
    run("sim", "--demo", "--flash", "demo", "--script", "wait 0")
    assert "made-up" in run("restore", "demo/history.txt", "--flash", "board").stderr
    assert [file.read_bytes() for file in Path("board").iterdir()] == [history.encode()]
