import json
from datetime import datetime, timedelta
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from picohrv import synthetic
from picohrv.errors import UserError
from picohrv.reading import Intervals, Kind, Trace, read

PPI = [round(ppi) for ppi in synthetic.intervals(25, bpm=62, rmssd_ms=50)]
ENDS = list(accumulate(PPI))
seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    def open_content(content, **options):
        path = tmp_path_factory.getbasetemp() / "list.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, **options)

    return open_content


def lines(template, head=""):
    start = datetime(2026, 3, 4, 23, 59, 50)
    return head + "".join(
        template.format(ms=ms, s=ms / 1000, end=end / 1000, at=start + timedelta(0, 0, 0, end), n=n)
        + "\n"
        for n, (ms, end) in enumerate(zip(PPI, ENDS, strict=True))
    )


FORMS = {
    "ms": lines("{ms}"),
    "seconds": lines("{s}"),
    "decimal commas": lines("{s:.3f}").replace(".", ","),
    "decimal commas in ms": lines("{ms:.1f}", "RR\n").replace(".", ","),
    "quoted decimal commas": lines('"{s:.3f}"').replace(".", ","),
    "thousands": lines("{ms:,}"),
    "thousands with points": lines("{ms:,}").replace(",", "."),
    "units": lines("{ms} ms"),
    "trailing commas": lines("{ms},"),
    "one line": ",".join(map(str, PPI)),
    "one line with spaces": "RR intervals\n" + " ".join(map(str, PPI)) + "\n",
    "one line of decimal commas": "; ".join(f"{ms / 1000:.3f}" for ms in PPI).replace(".", ","),
    "one line with a label": "RR: " + " ".join(map(str, PPI)),
    "JSON list": str(PPI),
    "title": lines("{ms}", "Morning, 4 March 2026\n\nRR interval (ms)\n"),
    "named column": lines(
        "{at:%Y-%m-%dT%H:%M:%S.%f};61;{ms}", "Phone timestamp;HR;RR-interval [ms]\n"
    ),
    "clock past midnight": lines("{at:%H:%M:%S},{ms},at rest", "time,ibi,note\n"),
    "counted": lines("{n},{ms}"),
    "time and interval": lines("{end:.3f} {s:.3f}"),
    "semicolons": lines("{end:.3f};{s:.3f}", "Zeit;RR\n").replace(".", ","),
    "cut off": lines("{ms}") + "9",
    "cut off in the decimals": lines("{s:.3f}") + "0.9",
    "cut off between columns": lines("{end},{ms}", "time,rr\n") + "99.1",
    "summary row": lines("{n};{ms}", "n;RR\n") + ";\nMean;968\n",
    "JSON object": json.dumps({"type": "RRI", "data": PPI, "analysis": {"type": "readiness"}}),
    "tuple": f"rr = {tuple(PPI)}",
    "microseconds": lines("{ms}000", "rr_us\n"),
    "times named after the intervals": lines("{end},{ms}", "RR time (s),RR interval (ms)\n"),
    "time last": lines("{ms},{at:%Y-%m-%dT%H:%M:%S.%f}", "rr,time\n"),
    "labels with decimal commas": lines("RR: {s:.3f}").replace(".", ","),
    "serial log": lines("BPM: 62, IBI: {ms} ms"),
    "Polar HRM": lines("{ms}", "[Params]\nInterval=238\n[HRZones]\n190\n171\n[HRData]\n"),
    "stamped every 5 s": "time;ppi\n"
    + "".join(f"10:00:{end // 5000 * 5 + 5:02};{ms}\n" for ms, end in zip(PPI, ENDS, strict=True)),
    "stamped in minutes": lines("{at:%d/%m/%Y %H:%M},{ms}", "time,rr\n"),
    "rows of ECG between": lines("{end},0.1,{ms}\n{end},0.2\n{end},0.3", "time,ecg,rr,marker\n"),
    "footer": lines("{ms}") + "End of recording\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_list(opened, form):
    recording = opened(FORMS[form])
    assert (recording.ppi_ms, recording.gaps) == (PPI, [])


@seeded
@given(
    ppi_ms=st.lists(st.integers(300, 1999), min_size=12, max_size=40, unique=True),
    in_seconds=st.booleans(),
    comma=st.booleans(),
    head=st.sampled_from(
        ["", "rr\n", "Exported on 4 March\n\nIBI\n", "# strap 2\n", "Ruhe Übung\n"]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n", " \r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    final=st.booleans(),
)
def test_any_spelling_gives_the_same_list(
    opened, ppi_ms, in_seconds, comma, head, end, encoding, final
):
    ppi_ms += [ppi_ms[-1]]
    values = [f"{ms / 1000:.3f}" if in_seconds else str(ms) for ms in ppi_ms]
    body = "\n".join(values).replace(".", "," if comma else ".")
    text = (head + body + "\n" * final).replace("\n", end)
    assert opened(text.encode(encoding)).ppi_ms == ppi_ms


@seeded
@given(
    form=st.sampled_from(sorted(FORMS)),
    edits=st.lists(st.tuples(st.integers(0, 300), st.integers(0, 200), st.binary(max_size=4))),
)
def test_damage_gives_a_list_or_a_message(opened, form, edits):
    content = FORMS[form].encode()
    for place, length, junk in edits:
        content = content[:place] + junk + content[place + length :]
    try:
        assert opened(content).duration_s >= 0
    except UserError as error:
        assert "list.txt: " in str(error)


@pytest.mark.parametrize("stamp", ["end", "start"])
def test_a_jump_in_time_is_a_gap(opened, stamp):
    times = ENDS if stamp == "end" else [0, *ENDS]
    rows = [f"{time / 1000}\t{ms}\n" for time, ms in zip(times, PPI, strict=False)]
    recording = opened("".join(rows[:10] + rows[12:]))
    assert (recording.ppi_ms, recording.gaps) == (PPI[:10] + PPI[12:], [[10, sum(PPI[10:12])]])


@pytest.mark.parametrize("row", ["{},62,{}", "{};62;{}", '{},62,"[{}]"'])
@pytest.mark.parametrize("separator", [" ", ",", "|"])
def test_a_straps_packets_hold_none_one_or_several(opened, row, separator):
    ppi_ms = PPI + [ms - 300 for ms in PPI]
    packets = [[] for _ in range(sum(ppi_ms) // 1000 + 1)]
    for ms, end in zip(ppi_ms, accumulate(ppi_ms), strict=True):
        packets[end // 1000].append(str(ms))
    head = row[2].join(["time", "hr", "rr"])
    rows = [row.format(second, separator.join(packet)) for second, packet in enumerate(packets)]
    recording = opened("\n".join([head, *rows, ""]))
    assert (recording.ppi_ms, recording.gaps) == (ppi_ms, [])


def test_three_decimals_after_a_comma_are_no_second_interval(opened):
    rows = [f"{n};{ms},{n * 37 % 10}00\n" for n, ms in enumerate(PPI)]
    expected = [ms + n * 37 % 10 / 10 for n, ms in enumerate(PPI)]
    assert opened("".join(["n;rr\n", *rows])).ppi_ms == expected


def test_a_gap_shows_among_rough_stamps(opened):
    rows = [f"10:00:{end // 1000:02},{ms}\n" for ms, end in zip(PPI, ENDS, strict=True)]
    [[index, missing_ms]] = opened("".join(rows[:10] + rows[15:])).gaps
    assert (index, missing_ms) == (10, pytest.approx(sum(PPI[10:15]), abs=1000))


def test_bluetooths_unit_is_converted_where_it_is_named(opened):
    assert opened("RR (1/1024 s)\n1024\n768\n896\n").ppi_ms == [1000, 750, 875]


def test_a_days_list_on_one_line_under_a_title(opened):
    assert opened("RR\n" + ", ".join(map(str, PPI * 2500))).ppi_ms == PPI * 2500


def test_a_dropout_is_a_gap(opened):
    recording = opened("\n".join(map(str, [*PPI[:5], 9000, *PPI[5:9], 0, *PPI[9:]])))
    assert (recording.ppi_ms, recording.gaps) == (PPI, [[5, 9000], [9, 1]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("0,812," * 20, "line 1: commas mark both"),
        ("rr\n", "line 1: no numbers"),
        ("800\n810\n8l5\n820\n", "line 3: '8l5' is not a number"),
        ("800\n810\n#VALUE!\n820\n", "line 3: '#VALUE!' is not a number"),
        ("800\n810\ninf\n820\n", "line 3: 'inf' is not a number"),
        ("time,rr\n0.8,8OO\n1.6,810\n2.4,820\n", "line 2: '8OO' is not a number"),
        ("time,rr\n0.8,800\n1.6,810,5\n2.4,820\n", "line 3: .* has 3 columns"),
        ("rr\n800\n-810\n820\n", "line 3: an interval is negative"),
        ("rr\n72\n71\n73\n", "line 2: values like 72 .* are not intervals"),
        (lines("{end},{ms}") * 2, f"line {len(PPI) + 1}: the time goes backwards"),
        (lines("{ms},{ms}", "left,right\n"), r"several columns: 1 \(left\), 2 \(right\)"),
        (lines("{end},62", "time,HR (bpm)\n"), "holds heart rates"),
        (lines("{ms},{ms},{ms}", "mean_ppi_ms,rmssd_ms,sdnn_ms\n"), "holds HRV results"),
        ("IBI\n" + "800\n" * 200 + "820\n" * 200, "repeats each interval"),
        (f"t = {ENDS}; rr = {PPI}", "line 1: holds 2 lists"),
        (json.dumps([{"rr": PPI * 2}] * 3), "holds 3 lists"),
        ('{"v":1,"id":1,"kind":"analysis"}\n', "a meter's history"),
        (b"PK\x03\x04" + bytes(50), "workbook"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
)
def test_faults_are_named(opened, content, message):
    with pytest.raises(UserError, match=message):
        opened(content)


@pytest.mark.parametrize(("bpm", "rmssd_ms", "breaths"), [(60, 60, 6), (75, 15, 14), (160, 4, 30)])
def test_a_long_bare_list_is_not_taken_for_samples(opened, bpm, rmssd_ms, breaths):
    ppi_ms = synthetic.intervals(3000, bpm, rmssd_ms, breaths)
    assert isinstance(opened("\n".join(f"{ms:.0f}" for ms in ppi_ms)), Intervals)


def test_deep_paced_breathing_is_not_taken_for_a_slow_trace(opened):
    ppi_ms = synthetic.intervals(300, bpm=65, rmssd_ms=70, breaths_per_min=6)
    assert isinstance(opened("\n".join(f"{ms:.0f}" for ms in ppi_ms)), Intervals)


@pytest.mark.parametrize("seconds", [12, 60])
@pytest.mark.parametrize("bpm", [45, 70, 130])
def test_a_bare_25_hz_trace_is_not_taken_for_intervals(opened, bpm, seconds):
    samples = np.array(synthetic.pulse(seconds, bpm=bpm).samples)[::10] // 64
    assert isinstance(opened("\n".join(map(str, samples))), Trace)


def test_a_long_list_under_the_rate_of_its_ecg(opened):
    ppi_ms = [round(ms) for ms in synthetic.intervals(600)]
    assert opened("\n".join(map(str, ["ECG sampling rate: 1000 Hz", *ppi_ms]))).ppi_ms == ppi_ms


def test_a_rate_that_is_given_for_a_list_is_noted(opened):
    assert "read as intervals" in opened(FORMS["ms"], rate=100).notes[0]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"hum": 0.05, "level": 0.55},
        {"amplitude": 0, "level": 0.5},
        {"amplitude": 0, "level": 0.7},
    ],
)
def test_ten_bit_samples_are_not_taken_for_intervals(opened, options):
    text = "\n".join(map(str, np.array(synthetic.pulse(20, **options).samples) // 64))
    assert isinstance(opened(text), Trace)
    assert isinstance(opened(text, kind=Kind.INTERVALS), Intervals)
