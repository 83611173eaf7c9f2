import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from picohrv import hearts, synthetic
from picohrv.cli import app
from picohrv.validation.methods import Detection
from picohrv.validation.peers import course_rule
from picohrv.validation.reference import Reference, find_sets
from picohrv.validation.scores import compare, summarise
from picohrv.validation.tallies import list_cases, tally
from tests.pulsecore.listening import missed

# 100 s of intervals that are 0.98 and 1.02 s in turn, so that RMSSD is 40 ms.
TRUE_S = np.arange(100) + 0.5 + 0.01 * (-1) ** np.arange(100)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(["rest/a", "rest/b", "later/c"]):
        trace = synthetic.pulse(65, seed=seed, breaths_per_min=15)
        Path(name).parent.mkdir(exist_ok=True)
        Path(f"{name}.txt").write_text(trace.text(), encoding="utf-8")
        np.savetxt(f"{name}.beats", np.array(trace.beats_s) - 0.25, "%.4f")
    np.savetxt("later/c.breaths", np.arange(1, 65, 4), "%.1f")


def run(*arguments):
    return CliRunner().invoke(app, ["validate", *arguments], catch_exceptions=False)


def rows(*arguments):
    return [json.loads(line) for line in run(*arguments, "--json").stdout.splitlines()]


def score(found_s=TRUE_S, rmssd_ms=(), true_s=TRUE_S, skips_s=(), folder="rest", ok=None):
    skips_s = np.reshape(skips_s, (-1, 2))
    reference = Reference(Path(folder, "a.txt"), true_s, skips_s, np.zeros(0))
    ok = np.ones(len(found_s), bool) if ok is None else ok
    return summarise([compare(Detection(found_s + 0.3, ok, list(rmssd_ms)), reference, 100)])


def test_f1_counts_missed_extra_and_distant_beats():
    found_s = TRUE_S.copy()
    found_s[20] += 0.14
    found_s[30] += 0.16
    found_s = np.sort([*np.delete(found_s, [40, 41]), 60.0, TRUE_S[70] + 0.1])
    # Of the 93 beats from 5 to 98 s, 3 are missed, and 3 found ones are false.
    assert score(found_s)["f1_pct"] == pytest.approx(100 * 90 / 93, abs=1e-3)


def test_the_ends_and_skipped_spans_do_not_count():
    assert score(np.delete(TRUE_S, [0, 4, 50, 51, 99]), skips_s=[50, 52])["f1_pct"] == 100


def test_limits_are_those_of_accepted_intervals():
    found_s = TRUE_S + 0.002 * (-1) ** np.arange(100)
    found_s[50] += 0.1
    ok = ~np.isin(np.arange(100), [50, 51])
    assert score(found_s, ok=ok)["limits_ms"] == pytest.approx(1.96 * 4, abs=0.01)


def test_windows_are_reported_wrong_or_refused():
    scores = score(rmssd_ms=[59, None, 61])
    assert (scores["error_ms"], scores["rmssd_bias_ms"]) == (20, 20)
    assert scores["wrong_pct"] == pytest.approx(100 / 3, abs=1e-3)
    assert scores["reported_pct"] == pytest.approx(200 / 3, abs=1e-3)


def test_made_sets_are_held_to_tighter_bounds():
    assert score(rmssd_ms=[43.9, 44.1], folder="made-still")["wrong_pct"] == 50


def test_windows_with_a_doubtful_or_irregular_reference_are_left_out():
    scores = score(rmssd_ms=[99, 99, 41], true_s=np.delete(TRUE_S, 10), skips_s=[40, 41])
    assert (scores["windows"], scores["error_ms"]) == (1, 1)


def test_in_a_healthy_set_every_window_counts_and_the_wide_ones_are_told_apart():
    Path("young").mkdir()
    np.savetxt("young/a.beats", np.cumsum([0.7, 0.7, 1.2] * 38), "%.3f")
    Path("young/a.txt").touch()
    [reference] = find_sets([Path("young")])["young"]
    detection = Detection(reference.beats_s, reference.beats_s > 0, [400, None, 290])
    scores = summarise([compare(detection, reference, 100)])
    assert (scores["windows"], scores["wide_right_pct"]) == (3, pytest.approx(100 / 3, abs=1e-3))
    assert not find_sets([Path("rest")])["rest"][0].every_window
    assert find_sets([Path("rest")], every_window=True)["rest"][0].every_window


def write_list(labels, ppi_ms):
    Path("lists").mkdir(exist_ok=True)
    np.savetxt("lists/a.rr", ppi_ms, "%.1f", header="RR (ms)", comments="")
    Path("lists/a.labels").write_text(labels, "utf-8")
    return Path("lists/a.rr")


def test_a_lists_windows_are_scored_by_their_labels():
    ppi_ms = np.diff(np.arange(152) + 0.01 * (-1) ** np.arange(152)) * 999
    ppi_ms[44:46] = 600, 1398
    path = write_list("N" * 45 + "E" + "N" * 40 + "F" * 35 + "N" * 10 + "O" + "N" * 20, ppi_ms)
    cases = list_cases(path, {"told": lambda _: [49, 51, 40, 40, 40]})
    assert [(row["kind"], row["windows"], row["wrong_pct"]) for row in tally("lists", cases)] == [
        ("healthy", 1, 0),
        ("ectopic", 1, 100),
        ("AF", 1, 100),
    ]


def test_lists_and_clips_are_scored_beside_the_peers_and_in_the_report():
    ppi_ms = synthetic.intervals(60)
    ppi_ms[20:22] = ppi_ms[20] - 300, ppi_ms[21] + 300
    write_list("N" * 21 + "E" + "N" * (len(ppi_ms) - 21), ppi_ms)
    Path("clips").mkdir()
    Path("clips/sinus_1.txt").write_text(synthetic.pulse(10).text(), "utf-8")
    uneven = hearts.fibrillation(10, np.random.default_rng(0)).ppi_ms.tolist()
    Path("clips/af_1.txt").write_text(synthetic.pulse(10, ppi_ms=uneven).text(), "utf-8")
    found = rows("lists", "clips", "--peers", "--report", "both.html")
    wrong = {(row["kind"], row["method"]): row["wrong_pct"] for row in found}
    assert (wrong["ectopic", "picohrv"], wrong["ectopic", "unscreened"]) == (0, 100)
    assert wrong["healthy", "NeuroKit2 Kubios"] == 0
    assert (wrong["AF", "picohrv"], wrong["AF", "HeartPy"]) == (0, 100)
    assert "NeuroKit2 Kubios" in Path("both.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("labels", "ppi_ms", "message"),
    [
        ("NNN", [800] * 3, "for each of 4 beats"),
        ("NNVN", [800] * 3, "letters N, E, F and O"),
        ("NNNN", [0.8] * 3, "intervals in ms"),
    ],
)
def test_a_broken_list_is_named_with_its_fault(labels, ppi_ms, message):
    result = run(str(write_list(labels, ppi_ms)))
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())


def test_synthetic_hearts_need_no_data_and_meet_the_targets(monkeypatch):
    monkeypatch.setattr("picohrv.commands.validate.have_peers", lambda: False)
    found = {(row["set"], row.get("kind")): row for row in rows("--synthetic")}
    for name in ("synthetic-healthy", "synthetic-hobby"):
        targets = {"error_ms": 7, "wrong_pct": 2, "reported_pct": 92, "wide_right_pct": 85}
        assert not missed(found[name, None], targets), name
    for name in ("synthetic-lists", "synthetic-uneven"):
        assert found[name, "ectopic"]["wrong_pct"] <= 10 and found[name, "AF"]["wrong_pct"] <= 5
    assert found["synthetic-lists", "ectopic"]["reported_pct"] >= 75
    assert not missed(found["synthetic-lists", "healthy"], {"wrong_pct": 1.5, "reported_pct": 92})


def test_finding_nothing_scores_nothing():
    scores = score(np.zeros(0), [None] * 3)
    assert (scores["f1_pct"], scores["limits_ms"], scores["reported_pct"]) == (0, None, 0)


def test_one_recording_is_aligned_and_scored():
    [row] = rows("later/c.txt")
    assert row["recordings"][0]["lag_s"] == pytest.approx(0.25, abs=0.03)
    assert (row["f1_pct"], row["reported_pct"], row["windows"]) == (100, 100, 2)
    assert row["limits_ms"] < 1.5 and row["breaths_error"] < 0.3
    assert not Path("validation.html").exists()


def test_each_folder_is_a_set_in_the_table_and_in_the_report():
    result = run(".")
    assert result.exit_code == 0
    assert [line.split()[:3] for line in result.stdout.splitlines()[3:5]] == [
        ["later", "picohrv", "100.00"],
        ["rest", "picohrv", "100.00"],
    ]
    assert "and 2 more: assuming 250 Hz" in result.stderr
    report = Path("validation.html").read_text("utf-8")
    assert report.count("data:image/png") == 2 and "b.txt" in report


def test_a_sweep_scores_each_value():
    np.savetxt("rest/a.txt", synthetic.pulse(65, breaths_per_min=15, noise=0.02).samples, "%d")
    strict, usual = rows("rest/a.txt", "--set", "distortion=0,90")
    assert (strict["method"], strict["reported_pct"]) == ("distortion=0", 0)
    assert (usual["method"], usual["reported_pct"]) == ("distortion=90", 100)


def test_peers_run_beside_it():
    scores = {row["method"]: row["f1_pct"] for row in rows("rest/a.txt", "--peers")}
    assert len(scores) == 6
    assert min(scores[name] for name in ("HeartPy", "NeuroKit2 unscreened")) > 95


def test_the_course_rule_misses_a_peak_below_the_last_seconds_tenth():
    samples = np.zeros(1250)
    samples[[100, 350, 600, 850, 1100]] = 100, 95, 80, 90, 90
    assert course_rule(samples)[0].tolist() == [350, 850, 1100]


@pytest.mark.parametrize(
    ("beats", "skip", "encoding"),
    [
        ("1.5\r\n2.25\r\n\r\n3.125", "1.5 2.5", "utf-16"),
        ("Time (s)\n1,5\n2,25\n3,125\n", "from;to\n1,5;2,5", "utf-8-sig"),
        ("# ECG\n1.5,\n2.25,\n3.125 # last\n", "1.5,2.5", "utf-8"),
    ],
)
def test_references_are_read_as_people_save_them(beats, skip, encoding):
    Path("rest/a.beats").write_bytes(beats.encode(encoding))
    Path("rest/a.skip").write_bytes(skip.encode(encoding))
    [reference] = find_sets([Path("rest/a.txt")])["rest"]
    assert reference.beats_s.tolist() == [1.5, 2.25, 3.125]
    assert reference.skips_s.tolist() == [[1.5, 2.5]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.beats", "1\n2\nx\n4", "a.beats, line 3: expected a time"),
        ("a.beats", "1\n2\nnan\n4", "a.beats, line 3: expected a time"),
        ("a.beats", "0.8\n0.82\n0.79", "times must rise"),
        ("a.beats", "800\n1600\n2400", "not in seconds"),
        ("a.beats", "3601\n3602\n3603", "go on to 3603 s"),
        ("a.beats", "", "fewer than 3 beats"),
        ("a.skip", "5", "a.skip, line 1: expected two times"),
        ("a.skip", "5 2", "ends before it starts"),
        ("a.txt", "800\n820\n790\n810\n", "holds intervals"),
    ],
)
def test_a_broken_file_is_named_with_its_fault(name, content, message):
    Path("rest", name).write_text(content, encoding="utf-8")
    result = run("rest")
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere", "no such file"),
        ("", "use --synthetic"),
        ("rest/a.beats", "name the trace"),
        ("rest --set speed=1", "settings are distortion"),
        ("rest --set distortion=low", "whole numbers"),
        ("rest --report rest/a.txt", "needs an .html name"),
        ("rest --rate 1000", "check --rate"),
    ],
)
def test_a_wrong_argument_is_explained(arguments, message):
    result = run(*arguments.split())
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())
