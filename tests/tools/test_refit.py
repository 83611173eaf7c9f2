"""The parts of the fit. A whole one takes minutes, and the recordings."""

from array import array

import numpy as np
from typer.testing import CliRunner

from picohrv import hearts
from picohrv.analysis.judges import QuickJudge
from picohrv.cli import app
from picohrv.fitting import examples, networks, rhythms, waves
from picohrv.fitting.lessons import SYNTHETIC, Lesson
from picohrv.fitting.records import FOLDS, find_records
from picohrv.fitting.teaching import teach
from pulsecore.listed import judged, unjudged
from pulsecore.network import ONE, log_odds


def test_the_packed_network_gives_what_the_fitted_one_does():
    random = np.random.default_rng(0)
    matrices = [random.normal(0, 0.4, shape) for shape in ((30, 8), (8, 1))]
    biases, centre = [random.normal(0, 1, 8), np.array([-0.7])], random.uniform(80, 170, 30)
    rows = random.integers(256, size=(50, 30))
    hidden = np.maximum(0, (rows - centre) / ONE @ matrices[0] + biases[0])
    names = {}
    exec(networks.source([networks.packed(matrices, biases, centre)], "tests"), names)
    odds = log_odds(names["NETWORKS"][0], [array("H", row) for row in rows.tolist()])
    assert np.abs(np.array(odds) / ONE - (hidden @ matrices[1] + biases[1])[:, 0]).max() < 0.15


def test_a_small_fit_learns_to_leave_premature_beats_out():
    random = np.random.default_rng(1)
    made = [examples.of_list(rhythms.synthetic(random)) for _ in range(120)]
    taught = teach([Lesson(cut, None, SYNTHETIC) for one in made for cut in one.cuts(random)])
    heart = hearts.with_premature(hearts.healthy(30, random, 70, 0.08), random, 0.3, every=15)
    beats = unjudged(heart.ppi_ms.tolist())
    judged(beats, QuickJudge(networks=taught))
    assert [beat.ok for beat in beats[1:]] == heart.are("N").tolist()


def test_a_rhythm_keeps_its_times_in_another_persons_pulses():
    random = np.random.default_rng(2)
    steady = hearts.healthy(40, random, 62, 0.03)
    donor = waves.cut_up(*waves.played(steady, random, None), steady.are("N"))
    heart = hearts.healthy(40, random, 60, 0.3)
    wave, true_s = waves.played(heart, random, donor)
    errors_ms = examples.of_wave(30_000 + wave / 2, true_s, heart.labels).errors_ms[2:]
    assert len(errors_ms) > 30 and np.median(errors_ms) < 3


def test_no_person_is_in_two_folds(data):
    folds = {}
    for record in find_records(data):
        if record.set.startswith(("young", "capnobase")):
            person = record.path.stem[0] if record.set.startswith("young") else record.path.stem
            folds.setdefault(person, set()).add(record.fold)
    assert all(len(inside) == 1 for inside in folds.values())
    assert len({min(folds[person]) for person in folds if len(person) == 1}) == FOLDS


def test_a_folder_without_the_recordings_is_explained(tmp_path):
    result = CliRunner().invoke(app, ["refit", str(tmp_path)])
    assert result.exit_code == 2 and "no recordings" in " ".join(result.stderr.split())
