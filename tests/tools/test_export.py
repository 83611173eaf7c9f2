import csv
import json
import os
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.cli import app
from picohrv.reading import read_trace
from pulsecore.hrv import figures
from tests.support.fake_board import fake_board
from tests.support.systems import posix_only

STEADY = [round(ppi, 1) for ppi in synthetic.intervals(30)]
# The meter saw the pulses' shapes and kept these swings, which a second screening would not.
SWINGING = [*STEADY[:15], 600.5, 1250.0, *STEADY[15:]]


def record(number, ppi_ms=STEADY, gaps=(), **more):
    head = {"v": 1, "id": number, "kind": "analysis", "time": "2026-12-21T07:02:11Z"}
    return head | figures(ppi_ms, gaps) | {"ppi_ms": ppi_ms, "gaps": list(gaps)} | more


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("flash").mkdir()


def export(form, *lines, out="out"):
    text = "\n".join(line if isinstance(line, str) else json.dumps(line) for line in lines)
    Path("flash/history.txt").write_text(text, encoding="utf-8")
    arguments = ["export", "--format", form, "--out", out, "--flash", "flash"]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def rows():
    with open("out", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_json_keeps_every_key_and_names_the_lines_left_out():
    records = [record(1, time=None), record(2, future={"a": [1]})]
    outcome = export("json", records[0], '{"v":1,"id":', "[1]", record(9, v=2), records[1], '{"v')
    assert json.loads(Path("out").read_text(encoding="utf-8")) == records
    assert [line.split(":")[1][-6:] for line in outcome.stderr.splitlines()] == [
        f"line {number}" for number in (2, 3, 4, 6)
    ]
    assert outcome.exit_code == 0


def test_csv_has_a_row_for_each_record():
    export("csv", record(1, kubios={"readiness": 62.5}, pns_index=-0.3), {"id": 2, "time": None})
    first, second = rows()
    assert (first["pns_index"], first["kubios_readiness"]) == ("-0.3", "62.5")
    assert float(first["rmssd_ms"]) == record(1)["rmssd_ms"]
    assert {key: value for key, value in second.items() if value} == {"id": "2"}


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1+1", "@SUM(A1)", " \t=1", "a;=1", "a\r=1", "\uff1d1"]
)
def test_no_cell_becomes_a_formula(text):
    export("csv", record(1, kind=text, rmssd_ms=text, kubios={"level": text}, **{text: 1}))
    (row,) = rows()
    for cell in (row["kind"], row["rmssd_ms"], row["kubios_level"], *row):
        assert cell[0] == "'" or cell[0].isalnum()
        assert not set(cell) & set(";\t\r\n")


@pytest.mark.parametrize(
    ("ppi_ms", "gaps"),
    [
        (STEADY, []),
        (SWINGING, []),
        (SWINGING, [[3, 1650], [4, 900], [20, 0]]),
        (STEADY, [[10, 45_000]]),
        ([500.0, 520.0, 512.0] * 200, []),
    ],
)
def test_analyze_gives_the_saved_figures_from_an_rr_file(ppi_ms, gaps):
    export("rr", record(7, ppi_ms, gaps))
    (file,) = Path("out").iterdir()
    assert {len(line.split()) for line in file.read_text(encoding="utf-8").splitlines()} == {
        2 if gaps else 1
    }
    result = json.loads(CliRunner().invoke(app, ["analyze", str(file), "--json"]).stdout)["result"]
    assert result == result | figures(ppi_ms, gaps)


def test_rr_names_are_safe_and_distinct_and_damaged_intervals_are_left_out():
    twins = [record(1, time="../../x", kind="../y")] * 3
    damaged = [record(2) | part for part in ({"ppi_ms": ["x"]}, {"gaps": [[1]]}, {"ppi_ms": None})]
    outcome = export("rr", *twins, *damaged)
    names = {file.name for file in Path("out").iterdir()}
    assert names == {f"0001_undated{twin}.nn.txt" for twin in ("", "-2", "-3")}
    assert "left out 3" in outcome.stderr


@pytest.mark.parametrize(("form", "folder"), [("csv", "."), ("rr", "out")])
def test_the_raw_recording_is_collected_with_its_gaps(form, folder):
    samples = synthetic.pulse(4).samples
    head = {"v": 1, "time": None, "invert": False, "samples": 1000, "gaps": [[400, 25]]}
    Path("flash/recording.bin").write_bytes(json.dumps(head).encode() + b"\n" + samples.tobytes())
    export(form)
    trace = read_trace(next(Path(folder).glob("recording-*.txt")))
    assert (list(trace.blocks()), trace.notes) == ([samples[:400], 25, samples[400:]], [])


def test_a_damaged_recording_does_not_stop_the_export():
    Path("flash/recording.bin").write_bytes(b"{")
    assert "damaged" in export("csv", record(1)).stderr
    assert len(rows()) == 1


def test_the_first_format_is_read_from_a_board():
    sample = Path(__file__).parents[1] / "formats" / "history-v1.txt"
    shutil.copy(sample, "flash/history.txt")
    with fake_board(Path("flash").resolve()) as port:
        CliRunner().invoke(app, ["export", "--out", "out.json", "--port", port])
    saved = [json.loads(line) for line in sample.read_text(encoding="utf-8").splitlines()]
    assert json.loads(Path("out.json").read_text(encoding="utf-8")) == saved


def test_an_empty_history_gives_a_header():
    assert "Wrote 0" in export("csv").stdout
    assert Path("out").read_text(encoding="utf-8").startswith("id,kind,time,")


@pytest.mark.parametrize(
    ("form", "out"), [("csv", "flash"), ("csv", "flash/history.txt"), ("rr", "a")]
)
def test_a_bad_target_is_explained_and_nothing_is_lost(form, out):
    Path("a").write_text("mine", encoding="utf-8")
    assert export(form, record(1), out=out).exit_code == 2
    assert json.loads(Path("flash/history.txt").read_text(encoding="utf-8")) == record(1)
    assert Path("a").read_text(encoding="utf-8") == "mine"


def test_day_tags_and_guest_have_columns_and_tags_stay_text():
    export(
        "csv", record(1, time=None, day="2026-12-23", tags=["=1+1", "ill"], guest=True), record(2)
    )
    shown = [[row[key] for key in ("local_time", "day", "tags", "guest")] for row in rows()]
    assert shown == [
        ["", "2026-12-23", "'=1+1, ill", "true"],
        ["2026-12-21 07:02:11", "2026-12-21", "", ""],
    ]


@pytest.mark.parametrize(
    ("zone", "local"),
    [
        ("AEST-10AEDT,M10.1.0,M4.1.0/3", "2026-12-22 07:00:00"),
        ("<-0330>3:30", "2026-12-21 16:30:00"),
        ("nonsense", "2026-12-21 20:00:00"),
        (None, "2026-12-21 20:00:00"),
    ],
)
@posix_only
def test_times_and_days_are_the_meters_whatever_the_computers_zone(zone, local):
    if zone:
        Path("flash/config.json").write_bytes(json.dumps({"clock": {"zone": zone}}).encode())
    Path("flash/history.txt").write_bytes(
        json.dumps(record(1, time="2026-12-21T20:00:00Z")).encode()
    )
    command = [sys.executable, "-m", "picohrv", "export", "--out", "out", "--flash", "flash"]
    subprocess.run(command, env=os.environ | {"TZ": "JST-9"}, check=True)
    assert [(row["local_time"], row["day"]) for row in rows()] == [(local, local[:10])]


def test_a_workbook_is_a_real_one_with_dates_numbers_and_no_formula():
    export("xlsx", record(1, tags=["=1+1", "a\x00"], guest=True, kind="#N/A"), out="a.xlsx")
    assert CliRunner().invoke(app, ["export", "--out", "b.XLSX", "--flash", "flash"]).exit_code == 0
    for name in ("a.xlsx", "b.XLSX"):
        cells = {head.value: cell for head, cell in load_workbook(name).active.columns}
        assert cells["rmssd_ms"].value == record(1)["rmssd_ms"]
        assert cells["local_time"].value == datetime(2026, 12, 21, 7, 2, 11)
        assert (cells["tags"].value, cells["guest"].value) == ("=1+1, a ", True)
        assert cells["tags"].data_type == cells["kind"].data_type == "s"


@pytest.mark.parametrize("out", ["a.xlsx", "a.xls", "a.ods"])
def test_csv_is_not_written_under_a_workbooks_name(out):
    assert export("csv", record(1), out=out).exit_code == 2
    assert not Path(out).exists()
