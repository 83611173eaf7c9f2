"""Lists of beats as apps, loggers and sketches write them, and files that hold none."""

import json
import re

import numpy as np
import pytest
from typer.testing import CliRunner

from picohrv.analysis import analyse
from picohrv.cli import app
from picohrv.errors import UserError
from picohrv.reading import read
from tests.support import exports
from tests.support.exports import table

PPI = exports.heart(bpm=95, rmssd_ms=25, seconds=90)
ENDS = np.cumsum(PPI)
BEATS = [(int(end), int(ms)) for end, ms in zip(ENDS, PPI, strict=True)]
PACKETS = [(end, [int(ms) for ms in packet]) for end, packet in exports.packets(PPI)]
ISO = dict(exports.EXACT_CLOCKS)["Zeitstempel"]
DIAL = dict(exports.EXACT_CLOCKS)["at"]


@pytest.fixture
def opened(tmp_path):
    def open_content(content, **options):
        (tmp_path / "x").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(tmp_path / "x", **options)

    return open_content


def each(template, head=""):
    def line(n, end, ms):
        more = {"s": f"{ms / 1000:.3f}", "t": f"{end / 1000:.3f}", "hr": round(60_000 / ms)}
        return template.format(n=n, end=end, ms=ms, iso=ISO(end), at=DIAL(end), **more)

    return head + "".join(line(n, *beat) + "\n" for n, beat in enumerate(BEATS))


def packed(template, head="", between=" ", value="{ms}", pad=()):
    def line(end, packet):
        values = [value.format(ms=ms, s=ms / 1000) for ms in packet] + list(pad[len(packet) :])
        return template.format(between.join(values), iso=ISO(end), t=end // 1000, hr=90 + end % 7)

    return head + "".join(line(*packet) + "\n" for packet in PACKETS)


def times(template, head=""):
    ends = [1234, *(ENDS + 1234)]
    return head + "".join(
        template.format(ms=e, s=e / 1000, at=DIAL(e), iso=ISO(e)) + "\n" for e in ends
    )


KUBIOS = (
    "HRV ANALYSIS RESULTS - 04-Mar-2025 07:10:00\nKubios HRV Standard 3.5\n\nParameters\n"
    "  Interpolation rate: 4 Hz\n  RR data sampling rate: 1000 Hz\n"
    "Time-Domain Results,\n  Mean RR  (ms):, 631.2,\n  RMSSD (ms):, 25.0,\n\n"
    "RR INTERVAL DATA and SPECTRUM ESTIMATES\n\n ,SAMPLE 1,,,,,\n ,RR Data,,FFT spectrum,,AR,\n"
    " ,Time,RR interval,Frequency,PSD,Frequency,PSD\n ,(s),(s),(Hz),(ms^2/Hz),(Hz),(ms^2/Hz)\n"
    + each(" ,{t},{s},{n}.5,{hr}.25,{n}.5,{hr}.75")
    + "".join(f" ,,,{n}.5,1.25,{n}.5,0.75\n" for n in range(200, 400))
)
FORMS = {
    **{
        f"under {title!r}": each("{ms}", f"{title}\n")
        for title in (
            "Start time 07:00",
            "# 5 minutes, 300 seconds",
            "Morning time",
            "RMSSD: 25 ms",
        )
    },
    "named as a time": each("{ms}", "Time (ms)\n"),
    "beside a breathing rate": each("1{hr:.0f}.5,{ms},14.{n}", "temp,IBI,RR\n"),
    "beside running results": each("{iso},{ms},2{hr},{hr}", "time,RR,rMSSD,pNN50\n"),
    "beside their rate, unnamed": each("{hr} {ms}"),
    "VU-AMS": each("{n}\t{end}\t{ms}\t1", "Nr\tR-peak time\tibi_ms\tLabel\n"),
    "clock in minutes": table(["t", "rr"], [(f"{end / 60_000:.6f}", ms) for end, ms in BEATS]),
    "clock in samples": table(["sample", "RR (ms)"], [(end // 4, ms) for end, ms in BEATS]),
    "under a title of results": each("{ms}", "Morning, mean RR 631\n"),
    "stamps that step back often": table(
        ["t", "ppi"], [(ISO(end - 3500 * (i // 20)), ms) for i, (end, ms) in enumerate(BEATS)]
    ),
    "counts by a title": each("{ms}0", "# intervals in samples, fs=10000\n"),
    "counts beside sample numbers": each("{end}0,{ms}0", "# fs 10000\nsample,RR\n"),
    "a count of rows is no unit": each("{ms}", "RR intervals (160 samples)\n"),
    "packets under no known name": packed('{iso},"{}"', "When,Gaps\n", ","),
    "events of two sources": each("{t},HR,{hr},watch\n{t},RR,{ms},strap", "t,type,value,source\n"),
    "serial lines with chatter": each("IBI: {ms}").replace("\nIBI", "\nRMSSD: 31.2\nIBI", 1),
    "beside remarks": table(
        ["rr", "state", "device battery"],
        [(ms, ("rest", "interval")[i // 80], 99 - i // 50) for i, ms in enumerate(PPI)],
    ),
    "Empatica": each("{t},{s}", "1741071600.000000, IBI\n"),
    "packets with no header": packed("{iso};{hr};{}", between=","),
    "packets under Excel's sep": packed('{iso},{hr},"{}"', "sep=,\n", ","),
    "packets that spill": packed("{iso},{hr},{}", between=","),
    "packets alone": packed("{}", "RR\n"),
    "packets in seconds, quoted": packed('{t},"{}",{hr}', "t,RR,bpm\n", ";", "{s}"),
    "packets with decimal commas": packed("{t};{}", "t;RR\n", " ", "{s}").replace(".", ","),
    "packets as Python lists": packed('{iso},{hr},"[{}]"', "time,hr,rr_list\n", ", ", "{ms}.0"),
    "packets over columns": packed("{t},{},{hr}", "t,RR_1,RR_2,RR_3,hr\n", ",", pad=[""] * 3),
    "packets over columns of 0": packed("{t};{}", "t;ibi0;ibi1;ibi2\n", ";", pad=["0"] * 3),
    "packets, padded": packed("{}", "hrv.time\n", "|", "{s}", ["65.535"] * 5),
    "packets, padded, in cells": packed("{}", "", ",", pad=["65535"] * 5),
    "packets, padded, a line each": packed("{}", "", "\n", pad=["65535"] * 5),
    "packets, padded with None": packed('{t},"({})"', "n,rr\n", ", ", "{s}", ["None"] * 5),
    "packets in a serial log": packed("HR: {hr} RR: {}", between=", "),
    "packets in JSON Lines": packed('{{"t": "{iso}", "hr": {hr}, "rr": [{}]}}', between=","),
    "events": each("{iso};HR;{hr}\n{iso};RR;{ms}\n{iso};battery;88", "when;type;val\n"),
    "events with no header": each("{end},acc,1,2,3\n{end},ibi,{ms}"),
    "events with text": each("{iso},IBI,{ms}\n{iso},Sensor,Polar H10", "time,name,reading\n"),
    "FIT as CSV": packed(
        'Data,1,record,timestamp,"1{t}",s,heart_rate,"{hr}",bpm,\nData,0,hrv,time,"{}",s,,,,',
        "Type,Local Number,Message,Field 1,Value 1,Units 1,Field 2\nDefinition,0,hrv,time,5,,\n",
        "|",
        "{s}",
        ["65.535"] * 5,
    ),
    "FIT": exports.fit_file(PPI),
    "FIT with no records": exports.fit_file(PPI, timed=False),
    "FIT, cut off": exports.fit_file(PPI)[:-1],
    "serial lines": each("Beat!\nHeart rate = {hr} bpm\nInterval = {ms} ms", "Starting...\n"),
    "serial lines with no marks": each("IBI {ms}\nBPM {hr}"),
    "serial lines with times": each("{at} -> BPM: {hr}\n{at} -> IBI: {ms}"),
    "serial lines among samples": each("512\n530\n{hr}0\nIBI: {ms}"),
    "serial lines, bare": each("{ms}\nBPM: {hr}"),
    "PulseSensor": each("S512\nS530\nB{hr}\nQ{ms}"),
    "Python dicts": each("{{'hr': {hr}, 'rr': {ms}}}"),
    "JSON columns": json.dumps({"t": ENDS.tolist(), "rr": PPI.tolist(), "tags": ["a", "b", "c"]}),
    "JSON pairs": json.dumps(BEATS),
    "JSON, nested": json.dumps([{"t": end, "heart": {"ibi": ms}} for end, ms in BEATS], indent=2),
    "JSON values": json.dumps({"rrIntervals": [{"value": ms, "ok": True} for _, ms in BEATS]}),
    "JSON events": each('{{"type": "hr", "value": {hr}}}\n{{"type": "rr", "value": {ms}}}'),
    "JSON Lines of two shapes": each('{{"t": {end}, "hr": {hr}}}\n{{"t": {end}, "rr": {ms}}}'),
    "Suunto's JSON": json.dumps(
        {"DeviceLog": {"Samples": [{"HR": 1.5}] * 500, "R-R": {"Data": PPI.tolist()}}}
    ),
    "Kubios": KUBIOS,
    "Kubios with decimal commas": KUBIOS.replace(",", ";").replace(".", ","),
    "beat times in ms": times("{ms}", "R peaks\n"),
    "beat times with decimal commas": times("{s:.3f}", "Time\n").replace(".", ","),
    "beat times of day": times("{at}"),
    "beat times with dates": times("{iso}", "beat\n"),
    "beat times with heights": times("{s};1.{ms}", "peak time;height (mV)\n").replace(
        ";1.", ";41."
    ),
    "beat times in samples": "# fs = 2000\n" + "\n".join(map(str, 2 * np.append(0, ENDS))),
    "beat times from rdann": times("  {at}  {ms}  N  0  0  0"),
    "counts under their rate": each("{ms}0", "Sampling rate: 10000 Hz\nIBI [samples]\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_heart(opened, form):
    found = opened(FORMS[form])
    assert (found.ppi_ms, found.gaps, found.flagged) == (PPI.tolist(), [], frozenset())


BAD = {20, 21, 60}


@pytest.mark.parametrize(
    ("name", "sound", "bad", "also_next"),
    [
        ("blockerBit", 0, 1, False),
        ("Artifact", "False", "True", False),
        ("is_valid", "yes", "no", False),
        ("skin contact", 1, 0, False),
        ("Sensor", "Contact", "No contact", False),
        ("signal quality", "good", "poor", False),
        ("ectopic", 0, 1, True),
        ("", "N", "V", True),
        ("beat type", "Normal", "PVC", True),
        ("note", "", "A", True),
        ("status", 0, 3, True),
    ],
)
@pytest.mark.parametrize("container", ["commas", "JSON Lines"])
def test_what_a_file_says_of_its_beats(opened, container, name, sound, bad, also_next):
    rows = [(end, ms, bad if i in BAD else sound) for i, (end, ms) in enumerate(BEATS)]
    found = opened(exports.CONTAINERS[container](["t", "rr", name], rows))
    assert found.ppi_ms == PPI.tolist()
    assert found.flagged == BAD | {i + also_next for i in BAD}
    assert f"{len(found.flagged)} flagged in column 3" in found.account


@pytest.mark.parametrize("screen", [True, False])
def test_flagged_intervals_stay_out_of_the_figures(opened, screen):
    flagged = range(40, 70)
    rows = [
        (ms + (i in flagged) * (i % 2 * 60 - 30), int(i in flagged)) for i, ms in enumerate(PPI)
    ]
    result = analyse(opened(table(["ppi", "blocker"], rows)), screen=screen).result
    assert result["rmssd_ms"] == pytest.approx(exports.rmssd(PPI, flagged=flagged), abs=0.3)


def test_a_sensor_that_cannot_tell_contact_flags_nothing(opened):
    assert not opened(each("{ms};0;0", "PP-interval;contact;contact supported\n")).flagged


def test_a_label_may_be_that_of_the_beat_which_starts_an_interval(opened):
    ppi = PPI.copy()
    ppi[[30, 31]] += (-60, 60)
    rows = [(ms, "V" if i == 31 else "N") for i, ms in enumerate(ppi)]
    assert opened(table([], rows, " ")).flagged == {30, 31}


def test_annotations_that_are_no_beats_are_passed_over(opened):
    rows = [(end / 1000, "V" if i == 40 else "N") for i, end in enumerate([0, *ENDS])]
    found = opened(table([], [*rows[:10], (rows[9][0] + 0.1, "+"), *rows[10:]], "\t"))
    assert (found.ppi_ms, found.flagged) == (PPI.tolist(), {39, 40})


def test_a_pause_in_a_fit_file_is_a_gap(opened):
    [[_, missing_ms]] = opened(exports.fit_file(PPI, without=range(30, 50))).gaps
    assert missing_ms == pytest.approx(20_000, abs=1500)


DAYS = [(f"2025-03-{day:02}", 900 + day * 37 % 90, 40 + day % 9) for day in range(1, 29)]
RATES = [str(66 + round(5 * np.sin(i / 9)) + i * 7 % 3) for i in range(4000)]
REFUSED = {
    "a diary": (table(["Day", "RR", "sleep"], DAYS), "for each day"),
    "a diary with times": (
        table(["t", "rr"], [(f"{d} 07:0{r % 7}", r) for d, r, _ in DAYS]),
        "averages",
    ),
    "a diary in words": (
        table(["Date", "RR"], [(f"{d[-2:]} Mar 2025", r) for d, r, _ in DAYS]),
        "each day",
    ),
    "a diary since 1970": (
        table([], [(1741200000 + 86400 * i, DAYS[i][1]) for i in range(28)]),
        "each day",
    ),
    "resampled, with no clock": (each("{ms}", "# resampled at 4 Hz\nrr\n"), "resampled evenly"),
    "a diary of means": (table(["avgRR"], [[row[1]] for row in DAYS]), "averages"),
    "five-minute means": (
        table(["min", "IBI"], [(5 * i, 900 + i % 17) for i in range(90)]),
        "averages",
    ),
    "results": (table(["id", "MeanNN", "NN50"], [(7, *row[1:]) for row in DAYS]), "HRV results"),
    "results of people": (each("p{n},{ms},{hr},{hr}", "who,RR,SDNN,RMSSD\n"), "HRV results"),
    "results, a line each": ("Mean RR,860\nSDNN,41\nRMSSD,30\npNN50,9\n", "HRV results"),
    "results with a pulse": (
        each("p{n},{hr},{hr}.5,0.{ms}", "who,pulse,rMSSD,pNN50\n"),
        "HRV results",
    ),
    "results in JSON": ('{"rmssd": 30, "sdnn": 41}', "HRV results"),
    "Kubios with no beats": (
        KUBIOS.split("RR INTERVAL")[0],
        "Kubios export that holds HRV results",
    ),
    "bare heart rates": ("\n".join(RATES), "heart rates"),
    "Empatica's heart rates": ("\n".join(["1741071600.000000", "1.000000", *RATES]), "heart rates"),
    "a pulse a second": (table(["time", "Pulse"], list(enumerate(RATES))), "heart rates"),
    "a workout": (each("{iso},{hr},3.{n},8{hr}", "time,heart_rate,speed,alt\n"), "heart rates"),
    "a sketch's heart rates": (each("BPM: {hr}"), "heart rates"),
    "FIT with no beats": (exports.fit_file(PPI, without=range(999)), "FIT file.*Log HRV"),
    "a damaged FIT": (exports.fit_file(PPI)[:12] + bytes(range(200)), "FIT"),
    "Suunto's XML": (f'<?xml version="1.0"?>\n<sml><R-R><Data>{each("{ms}")}</Data>', "Suunto"),
    "TCX": ('<?xml version="1.0"?>\n<TrainingCenterDatabase>', "original FIT"),
    "other XML": ("<beats>\n" + each("<rr>{ms}</rr>") + "</beats>", "is XML"),
    "a PDF": (b"%PDF-1.7\n" + bytes(99), "is a PDF"),
    "broken JSON": (json.dumps([{"rr": ms} for _, ms in BEATS])[:-9], "not valid JSON"),
    "deep JSON": ("[" * 100_000, "nested too deeply"),
    "one heart, two sensors": (
        table(
            ["t", "rr"], [(ISO(end + by), ms + by) for end, ms in BEATS for by in (0, 1 + ms % 9)]
        ),
        "more than one device",
    ),
    "doubled with no clock": (each("{ms}\n{ms}"), "repeats each interval"),
    "beat times in whole seconds": (times("{s:.0f}", "time\n"), "times or a count|not intervals"),
    "two straps in columns": (each("{end},{ms},{ms}", "t,rr1,rr2\n"), "several columns"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_what_is_not_read_is_named(opened, form):
    content, cause = REFUSED[form]
    with pytest.raises(UserError, match=cause):
        opened(content)


@pytest.mark.parametrize(
    ("content", "flag", "value"),
    [
        (each("{iso},A0:9E,{ms}\n{iso},F1:22,9{hr}", "time,mac,rr\n"), "--only", "a0:9e"),
        (each("{iso},1,{ms}\n{iso},2,9{hr}", "time,subject,rr\n"), "--only", "1"),
        (each("{iso},1,{ms}\n{iso},2,9{hr}", "time,ch,rr\n"), "--only", "1"),
        (each("H10,{ms}\nH9,9{hr}", "sensor,rr\n"), "--only", "H10"),
        (each("{iso},Abstand,{ms}\n{iso},Puls,{hr}", "Zeit,Art,Wert\n"), "--only", "abstand"),
        (each("{iso},Ann,{ms}\n{iso},Bo,9{hr}"), "--only", "Ann"),
        (each("{t},rr,{ms}\n{t},ppi,9{hr}", "t,event,value\n"), "--only", "rr"),
        (each("left IBI: {ms}\nright IBI: 9{hr}"), "--column", "left"),
        (json.dumps({"rr": PPI.tolist(), "nn": PPI[9:].tolist()}), "--column", "rr"),
        (each("{ms}", "RR (samples)\n"), "--rate", "1000"),
        (each("{ms}0", "rr\n"), "--unit", "1/10000"),
        (table(["t", "rr"], [(end // 2, ms) for end, ms in BEATS]), "--unit", "ms"),
        (each("{n},{ms}", "time,rr\n"), "--no-clock", None),
        (each("2025-03-{n},{ms}", "date,rr\n"), "--no-clock", None),
    ],
    ids=lambda value: str(value)[:14],
)
def test_a_refusal_names_a_flag_that_works(tmp_path, content, flag, value):
    (tmp_path / "x").write_text(content, encoding="utf-8")
    command = ["analyze", str(tmp_path / "x"), "--json"]
    refused = CliRunner().invoke(app, command)
    assert refused.exit_code == 2 and flag in refused.stderr
    settled = CliRunner().invoke(app, [*command, flag, *filter(None, [value])])
    assert [beat["ppi_ms"] for beat in json.loads(settled.stdout)["beats"][1:]] == PPI.tolist()


def test_one_line_says_what_was_decided(tmp_path):
    rows = [(ISO(end), round(ms * 1.024)) for end, ms in BEATS for _ in range(2)]
    (tmp_path / "x").write_text(table(["time", "rr"], rows) + "End\n", encoding="utf-8")
    outcome = CliRunner().invoke(app, ["analyze", str(tmp_path / "x"), "--json"])
    line = json.loads(outcome.stdout)["reading"]
    assert outcome.stderr == f"note: {tmp_path / 'x'}: {line}\n"
    said = rf"intervals from column 2 \(rr\), .*1/1024 s by the clock.* {len(PPI)} that repeat"
    assert re.search(said, line)
