import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from tests.support.light import light_csv

REFERENCES = (98, 94, 90, 85, 80)


@pytest.fixture(autouse=True)
def clips(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("clips").mkdir()
    for reference in REFERENCES:
        text = light_csv((112 - reference) / 30, seconds=5, seed=reference)
        Path(f"clips/a_spo2-{reference}_hr-70.csv").write_text(text, encoding="utf-8")
    Path("clips/no-finger_spo2-97.csv").write_text(
        light_csv(1, seconds=5, depth=0), encoding="utf-8"
    )
    Path("plain.csv").write_text(light_csv(0.5, seconds=5), encoding="utf-8")


def run(*arguments):
    return CliRunner().invoke(app, ["calibrate", *arguments], catch_exceptions=False)


def test_recovers_the_curve():
    fit = json.loads(run("clips", "--json").stdout)
    assert (fit["intercept"], fit["slope"]) == pytest.approx((112, -30), abs=0.7)
    assert fit["reported_pct"] == 83.3
    assert "5 of 6 clips" in run("clips").stdout


def test_each_clip_is_predicted_without_itself():
    fit = json.loads(run("clips", "plain.csv=87", "--json").stdout)
    assert fit["clips"][-1]["predicted"] == pytest.approx(97, abs=0.5)
    errors = [clip["predicted"] - clip["reference"] for clip in fit["clips"] if clip["ratio"]]
    assert fit["leave_one_out_rms"] == pytest.approx(np.sqrt(np.mean(np.square(errors))), abs=0.05)


@pytest.mark.parametrize("where", [["--config", "config.json"], ["--flash", "."]])
def test_saving_keeps_the_other_keys(where):
    Path("config.json").write_text(
        '{"wifi": {"ssid": "home"}, "spo2": {"slope": -1}}', encoding="utf-8"
    )
    fit = json.loads(run("clips", "--json", *where).stdout)
    curve = {key: fit[key] for key in ("intercept", "slope")}
    assert json.loads(Path("config.json").read_text(encoding="utf-8")) == {
        "wifi": {"ssid": "home"},
        "spo2": curve,
    }


def test_a_broken_config_is_left_alone():
    Path("config.json").write_text('{"wifi": ', encoding="utf-8")
    assert "not valid JSON" in run("clips", "--config", "config.json").stderr
    assert Path("config.json").read_text(encoding="utf-8") == '{"wifi": '


def relabelled(references):
    pairs = zip(REFERENCES, references, strict=True)
    return [f"clips/a_spo2-{old}_hr-70.csv={new}" for old, new in pairs]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plain.csv"], "no reference"),
        (["plain.csv=9"], "not within 50 to 100"),
        (["plain.csv=97"] * 5, "needs 4 different clips"),
        (relabelled([97, 97, 98, 98, 97]), "must span"),
        (relabelled(REFERENCES[::-1]), "swapped"),
    ],
)
def test_no_curve_from_too_little(arguments, message):
    outcome = run(*arguments)
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_meets_the_target_on_real_clips(data):
    fit = json.loads(run(str(data / "oximetry"), "--rate", "64", "--json").stdout)
    assert fit["leave_one_out_rms"] <= 3
    assert fit["reported_pct"] >= 80
