import json
import re
from itertools import count
from pathlib import Path

import pytest
from typer.testing import CliRunner

from picohrv.cli import app
from picohrv.device import Folder
from picohrv.errors import UserError
from picohrv.saved.history import Record
from picohrv.saved.restore import restore_records
from tests.support.fake_board import fake_board
from tests.support.results import lines, record, window

SAMPLES = Path(__file__).parents[1] / "formats"


def morning(day, number=None, **changes):
    """Its RMSSD tells which day's it is."""
    return record(day, rmssd_ms=day, **changes) | {"id": number or day}


BACKUP = [morning(day) for day in range(1, 6)]
SINCE = [morning(10, 1), morning(11, 2, kubios={"readiness": 50}), morning(12, 3)]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("flash").mkdir()


def put(name, text):
    Path(name).write_bytes(text.encode())


def restore(backup, *more):
    put("backup", backup if isinstance(backup, str) else json.dumps(backup))
    arguments = ["restore", "backup", *(more if "--port" in more else ("--flash", "flash", *more))]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def saved(*keys):
    records = [json.loads(line) for line in Path("flash/history.txt").read_bytes().splitlines()]
    return [tuple(each.get(key) for key in keys) for each in records] if keys else records


def files():
    return {file.name: file.read_bytes() for file in Path("flash").iterdir()}


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("history-v1*.txt")), ids=lambda p: p.name)
@pytest.mark.parametrize("exported", [True, False])
def test_a_history_or_its_export_comes_back_whole_and_only_once(sample, exported):
    text = sample.read_text(encoding="utf-8")
    records = [json.loads(line) for line in text.splitlines()]
    backup = records if exported else text
    assert f"Restored {len(records)} of {len(records)}" in restore(backup).stdout
    assert saved() == records
    before = files()
    assert "Restored 0 of" in restore(backup).stdout
    assert files() == before


def test_older_results_go_before_those_of_a_new_board():
    put("flash/history.txt", lines(SINCE))
    assert "3 of the meter's own got a new id" in restore(BACKUP).stdout
    assert saved() == BACKUP + [each | {"id": at} for at, each in enumerate(SINCE, 6)]
    before = files()
    restore(BACKUP)
    assert files() == before


def test_a_deleted_result_gets_its_place_back_and_changed_ones_stay_changed():
    changed = [morning(1, tags=["ill"]), morning(2, guest=True), morning(4), morning(5)]
    put("flash/history.txt", lines(changed))
    restore([morning(1), morning(2, time=None), morning(3), morning(4), morning(4)])
    assert saved() == [*changed[:2], morning(3), *changed[2:]]


def test_like_figures_on_other_days_and_undated_twins_are_results_of_their_own():
    put("flash/history.txt", lines([record(1, time=None, day="2026-01-02")]))
    undated = [record(number, time=None, rmssd_ms=9) for number in (2, 3)]
    for _ in range(2):
        restore([record(1, time=None, day="2026-01-01"), *undated])
        assert [day for (day,) in saved("day")] == ["2026-01-01", None, None, "2026-01-02"]


def test_a_new_id_is_none_that_the_meter_ever_gave():
    put("flash/history.txt", lines([morning(10, 1)]))
    put("flash/history.id", '{"v":1,"last_id":40}')
    restore(BACKUP)
    assert saved("id")[-1] == (41,)


def test_monitor_runs_stay_whole_and_apart():
    def run(day):
        return [window(day + at, run=1) | {"id": 1 + at} for at in range(2)]

    put("flash/history.txt", lines(run(10)))
    restore(run(1))
    assert saved("id", "run") == [(1, 1), (2, 1), (3, 3), (4, 3)]


def test_lines_that_the_meter_cannot_read_are_kept():
    strange = 'not json\n{"v":2,"id":9}\n{"v":1,"id'
    put("flash/history.txt", lines(SINCE) + strange)
    restore(BACKUP)
    assert Path("flash/history.txt").read_bytes().endswith(strange.encode() + b"\n")


def test_a_torn_line_of_the_backup_is_named_and_the_rest_restored():
    outcome = restore(lines(BACKUP) + '{"v":1,"id":6,"ki')
    assert "line 6" in outcome.stderr
    assert saved() == BACKUP


BAD = {
    "holds no results": "id,kind\n1,analysis\n",
    "no results. Give": "[]",
    "cut off": json.dumps(BACKUP)[:-40],
    "not valid JSON": "[" * 100_000,
    "entry 2 is not a result": json.dumps([morning(1), {"v": 1, "id": 2, "rmssd_ms": "x"}]),
    "entry 1 is not a result": json.dumps([morning(1, 10**11)]),
    "another version": lines([morning(1), morning(2, v=2)]),
    "12 KB a result": json.dumps([morning(1, note="x" * 13_000)]),
    "4 MB": " " * 4_200_000,
}


@pytest.mark.parametrize("complaint", BAD)
def test_a_bad_file_is_named_and_changes_nothing(complaint):
    put("flash/history.txt", lines(SINCE))
    before = files()
    outcome = restore(BAD[complaint])
    assert (outcome.exit_code, files()) == (2, before)
    assert complaint in outcome.stderr


def test_more_than_the_meter_holds_is_refused_with_the_day_from_which_it_fits():
    years = [morning(day) for day in range(1, 900)]
    put("flash/history.txt", lines([morning(900, 1)]))
    before = files()
    outcome = restore(years)
    assert (outcome.exit_code, files()) == (2, before)
    assert restore(years, "--since", re.search(r"--since (\S+)", outcome.stderr)[1]).exit_code == 0
    assert 250 * 1024 < len(files()["history.txt"]) <= 256 * 1024
    assert saved("rmssd_ms")[-2:] == [(899,), (900,)]


def test_a_board_is_restored_and_a_pulled_cable_loses_nothing():
    put("flash/history.txt", lines(SINCE))
    backup = [morning(day - 60, day) for day in range(1, 50)]
    with fake_board(Path("flash").resolve(), unplug_after=12_000) as port:
        assert restore(backup, "--port", port).exit_code == 2
    assert saved() == SINCE
    with fake_board(Path("flash").resolve()) as port:
        assert restore(backup, "--port", port).exit_code == 0
    assert saved("id") == [(number,) for number in range(1, 53)]


class Cut(Folder):
    def __init__(self, writes):
        super().__init__(Path("flash"))
        self.writes = writes

    def write(self, path, content):
        if not self.writes:
            raise UserError("cut")
        self.writes -= 1
        super().write(path, content)


WOULD_SEND = """
from firmware.store import history, outbox, records
box, sent = outbox.Outbox(history.History()), []
while found := box.first():
    sent.append([records.decode(found[1])["rmssd_ms"], found[2]])
    box.delivered(found[0], found[2])
"""


@pytest.mark.parametrize("sent", [0, 1, 3])
def test_after_a_cut_at_any_write_the_meter_sends_only_what_was_waiting(new_meter, sent):
    meter = new_meter(flash=Path("flash"))
    backup = [Record(morning(day, kubios={"readiness": 1})) for day in (1, 2, 3, 4, 20)]
    replies = [2] if sent < 3 else []
    waiting = [[day, False] for day in (10, 11, 12)[sent:]] + [[11, True]] * len(replies)
    for writes in count():
        put("flash/history.txt", lines(SINCE))
        put("flash/outbox.json", json.dumps({"v": 1, "sent": sent, "kubios": replies}))
        device = Cut(writes)
        try:
            restore_records(device, backup)
            break
        except UserError:
            assert saved("rmssd_ms") == [(10,), (11,), (12,)]
            assert meter.run(WOULD_SEND, "sent") == waiting
        restore_records(Folder(Path("flash")), backup)
        assert meter.run(WOULD_SEND, "sent") == waiting
        assert len(saved()) == 8
    assert writes > 1
    assert meter.run(WOULD_SEND, "sent") == waiting
    assert saved("id") == sorted(set(saved("id")))


def test_the_limits_are_the_meters(meter):
    from picohrv.saved.lines import LIMIT_BYTES

    assert meter.run("from firmware.store import history", "history.LIMIT_BYTES") == LIMIT_BYTES
