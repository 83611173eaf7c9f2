import pytest
from typer.testing import CliRunner

from picohrv.bench import targets
from picohrv.cli import app

ON_THE_LINE = {
    "us_per_sample": 25,
    "bytes_per_sample": 0,
    "free_heap_bytes": 110_000,
    "digital_free_heap_bytes": 110_000,
    "network_free_heap_bytes": 45_000,
    "network_largest_block_bytes": 17_000,
    "boot_s": 2.5,
    "wave_fps": 25,
    "knob_ms": 50,
    "short_result_s": 1,
    "results_s": 2.5,
}


@pytest.mark.parametrize(
    ("changes", "course_us", "missed"),
    [
        ({}, 125, []),
        ({}, 124, ["speed_up"]),
        ({"free_heap_bytes": 109_999, "knob_ms": 50.001}, 125, ["free_heap_bytes", "knob_ms"]),
    ],
)
def test_a_missed_target_is_named(changes, course_us, missed):
    summary = targets.summary(ON_THE_LINE | changes, {"us_per_sample": course_us})
    assert summary["missed"] == missed


def test_it_needs_one_thing_to_measure_on(tmp_path):
    (tmp_path / "other.uf2").write_bytes(b"not an image")
    for arguments, words in (
        ([], "either"),
        (["--image", str(tmp_path / "other.uf2")], "other.uf2"),
    ):
        done = CliRunner().invoke(app, ["bench", *arguments])
        assert done.exit_code == 2 and words in done.stderr
