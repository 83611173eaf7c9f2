"""Files in the forms that apps, loggers and sketches write, each with its right answer."""

import json
import os
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from picohrv.cli import app

FOLDER = Path(
    os.getenv("PICOHRV_USER_FILES") or Path(__file__).parents[3] / "shared" / "user-files"
)
LISTED = FOLDER / "cases.json"
CASES = json.loads(LISTED.read_bytes()) if LISTED.is_file() else []

pytestmark = pytest.mark.skipif(not CASES, reason="needs ../shared/user-files")


def cases(use):
    chosen = [case for case in CASES if case.get("use", "analyze").startswith(use)]
    return pytest.mark.parametrize("case", chosen, ids=lambda case: case["file"])


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@cases("analyze")
def test_the_right_figures_or_the_cause(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x").write_bytes((FOLDER / case["file"]).read_bytes())
    outcome = run("analyze", "x", "--json", *case.get("args", ()))
    line = json.loads(outcome.stdout or "{}")
    if (result := line.get("result")) and (figures := case.get("figures")):
        for key in ("mean_hr_bpm", "rmssd_ms"):
            assert result[key] == pytest.approx(figures[key], abs=figures["slack"])
    else:
        assert "message" in case, outcome.stderr
        assert re.search(case["message"], outcome.stderr + (line.get("refused") or ""))
        assert not result or "FIT" in line["reading"]


@cases("the value of configure --zone")
def test_a_zone(case, tmp_path):
    zone = (FOLDER / case["file"]).read_text(encoding="utf-8")
    assert re.search(case["message"], run("configure", "--flash", tmp_path, "--zone", zone).stderr)


@cases("config.json")
def test_a_config(case, tmp_path, new_meter):
    content = (FOLDER / case["file"]).read_bytes()
    config = tmp_path / "config.json"
    config.write_bytes(content)
    for command in (
        ("configure", "--flash", tmp_path, "--zone", "UTC"),
        ("analyze", "x", "--config", config),
    ):
        assert re.search(case["message"], run(*command).stderr)
    meter = new_meter(files={"config.json": content}, boot=False)
    meter.until("Check the config", 3)
    assert re.search(case["message"], "error: " + " ".join(meter.text.split()))
