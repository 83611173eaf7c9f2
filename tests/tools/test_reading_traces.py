from datetime import datetime, timedelta

import numpy as np
import pytest

from picohrv import synthetic
from picohrv.analysis import analyse
from picohrv.errors import UserError
from picohrv.reading import read_trace

MADE = synthetic.pulse(30)
SAMPLES = np.array(MADE.samples, dtype=int)


@pytest.fixture
def opened(tmp_path):
    def open_lines(lines, name="trace.txt", **options):
        path = tmp_path / name
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return read_trace(path, **options)

    return open_lines


def joined(trace):
    return np.concatenate([block for block in trace.blocks() if not isinstance(block, int)])


def gaps(trace):
    return [block for block in trace.blocks() if isinstance(block, int)]


def at_rate(rate):
    """The made wave, band-limited, as an ADC at `rate` would take it."""
    count = 30 * rate
    return np.fft.irfft(np.fft.rfft(SAMPLES)[: count // 2], count) * count / len(SAMPLES)


def assert_same_beats(trace, within_ms):
    found = [(beat.t_s, beat.ppi_ms) for beat in analyse(trace).beats if beat.ok and beat.t_s > 5]
    nearest = [np.abs(np.array(MADE.beats_s) - t_s).argmin() for t_s, _ in found]
    errors = [ppi - MADE.ppi_ms[index - 1] for index, (_, ppi) in zip(nearest, found, strict=True)]
    assert len(errors) >= 25
    assert np.std(errors) < within_ms


def test_a_meters_recording_passes_untouched(opened):
    long = np.tile(SAMPLES, 8)
    trace = opened(long)
    assert np.array_equal(joined(trace), long)
    assert "assuming 250 Hz" in trace.notes[0]


@pytest.mark.parametrize("rate", [25, 64, 100, 333, 1000])
def test_beat_times_survive_any_rate(opened, rate):
    trace = opened(at_rate(rate).round(1), rate=rate)
    assert len(joined(trace)) == 7500
    assert_same_beats(trace, within_ms=1.5)


def test_a_tone_above_the_new_rate_does_not_fold_into_the_pulse(opened):
    tone = 8000 * np.sin(2 * np.pi * 248 * np.arange(30_000) / 1000)
    clean, noisy = (joined(opened((at_rate(1000) + x).astype(int), rate=1000)) for x in (0, tone))
    assert np.abs(clean.astype(int) - noisy)[20:-20].max() < 20


@pytest.mark.parametrize(
    "rescaled",
    [
        pytest.param(SAMPLES // 256, id="8 bits"),
        pytest.param(SAMPLES // 16, id="12 bits"),
        pytest.param(SAMPLES - 32768, id="signed"),
        pytest.param(SAMPLES // 150 + 30_000, id="faint in 16 bits"),
        pytest.param(SAMPLES * 256, id="24 bits"),
        pytest.param(SAMPLES / 65535 * 3.3, id="volts"),
        pytest.param(SAMPLES * 1e-12, id="tiny"),
        pytest.param(SAMPLES / 50 + 1e6 + np.arange(7500) * 2, id="small on a drifting level"),
    ],
)
def test_any_scale(opened, rescaled):
    assert_same_beats(opened(rescaled), within_ms=2)


@pytest.mark.parametrize("scale", [1, 1 / 64, 3.3 / 65535, 1000])
def test_noise_is_not_blown_up(opened, scale):
    noise = np.array(synthetic.pulse(30, amplitude=0, level=0.5).samples) * float(scale)
    trace = opened(noise)
    assert joined(trace).std() < 150
    assert analyse(trace).refused == "no pulse"


def test_an_upside_down_pulse_is_noted_and_can_be_turned(opened):
    assert "--invert" in opened(65535 - SAMPLES).notes[-1]
    assert np.array_equal(joined(opened(65535 - SAMPLES, invert=True)), SAMPLES)


START = datetime(2026, 3, 4, 23, 59, 45)
STAMPS = {
    "time": lambda t: f"{t:.3f}",
    "Time [ms]": lambda t: round(t * 1000),
    "timer": lambda t: round(t * 1e6),
    "timestamp": lambda t: 1_772_668_800_000 + round(t * 1000),
    "datetime": lambda t: START + timedelta(seconds=t),
    "clock": lambda t: f"{START + timedelta(seconds=t):%H:%M:%S}",
    "time on Windows": lambda t: f"{t // 0.015625 * 0.015625:.3f}",
}


@pytest.mark.parametrize("name", STAMPS)
def test_the_rate_comes_from_a_time_column(opened, name):
    rows = [f"{STAMPS[name](i / 125)},{value}" for i, value in enumerate(SAMPLES[::2])]
    trace = opened([f"{name},value", *rows])
    assert (trace.rate, gaps(trace)) == (pytest.approx(125, rel=0.001), [])


def test_the_rate_comes_from_the_name_a_title_or_the_option(opened):
    assert opened(SAMPLES, "capture01_100Hz.txt").rate == 100
    assert opened(["# Sample rate: 62.5 Hz", *SAMPLES]).rate == 62.5
    assert opened(SAMPLES, "capture01_100Hz.txt", rate=500).rate == 500


@pytest.mark.parametrize(
    ("name", "titles", "rate"),
    [
        ("ppg_1kHz.txt", [], 1000),
        ("notch50Hz_125Hz.txt", [], 125),
        ("a.txt", ["Finger, 125 Hz", "low-pass 40 Hz"], 125),
        ("a.txt", ["Sampling rate: 1,000 Hz"], 1000),
        ("a.txt", ["Sample interval: 8 ms"], 125),
        ("BVP.csv", ["1772608503.00", "64.000000"], 64),
    ],
)
def test_other_ways_to_state_a_rate(opened, name, titles, rate):
    trace = opened([*titles, *SAMPLES // 64], name)
    assert (trace.rate, trace.duration_s) == (rate, len(SAMPLES) / rate)


def test_a_time_that_goes_up_by_one_yields_to_a_stated_rate(opened):
    rows = ["time,value", *timed(range(7500))]
    assert opened(rows, "a_250Hz.csv").rate == 250
    assert "taken as ms" in opened(rows).notes[0]


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("", "Signal:{v},Threshold:550"),
        ("MPY: soft reboot", "({v},)"),
        ("", "b'{v}\\r\\n'"),
        ("", "10:15:{s:06.3f} -> raw={v}"),
        ("", "{bpm},{ibi},{v}"),
        ("BPM,IBI,Signal", "{bpm},{ibi},{v}"),
        ("'Elapsed time','PLETH'", "'0:{s:06.3f}',{v}"),
    ],
)
def test_serial_logs(opened, head, line):
    counts = np.tile(SAMPLES // 64, 2)[:14_000]
    beats = enumerate(zip(counts, np.arange(len(counts)) // 220 % 5, strict=True))
    rows = [line.format(v=v, s=i / 250, bpm=68 - k, ibi=880 + 9 * k) for i, (v, k) in beats]
    trace = opened([head, *rows])
    assert trace.rate == 250
    assert np.array_equal(joined(trace), counts * 64)


@pytest.mark.parametrize("line", [" R[{}] IR[{}] G[0]", "red={}, ir={}, SPO2=97, SPO2Valid=1"])
def test_labelled_light(opened, line):
    trace = opened(line.format(99_000 - v // 60, 78_000 - v // 40) for v in SAMPLES)
    red, infrared = next(trace.light_blocks())
    assert (red[0], infrared[0]) == (99_000 - SAMPLES[0] // 60, 78_000 - SAMPLES[0] // 40)


def test_two_samples_that_ran_together_do_not_upset_the_scale(opened):
    counts = SAMPLES // 64
    trace = opened([*counts[:3000], f"{counts[3000]}{counts[3001]}", *counts[3001:]])
    assert "line 3001: two samples ran together" in trace.notes[-1]
    assert np.abs(joined(trace) - counts * 64).max() <= 5 * 64


def test_a_log_that_starts_within_its_first_time_has_no_gap(opened):
    assert gaps(opened(timed([96, *range(10_100, 99_000, 4)]))) == []


def test_a_meters_samples_with_thousands_marks(opened):
    assert np.array_equal(joined(opened(f"{v:,}".replace(",", ".") for v in SAMPLES)), SAMPLES)


def test_a_row_count_is_no_time(opened):
    trace = opened([",ppg", *(f"{i},{value}" for i, value in enumerate(SAMPLES))])
    assert np.array_equal(joined(trace), SAMPLES)


@pytest.mark.parametrize("footer", ["\t125", ": 125.0", "\n125"])
@pytest.mark.parametrize("wrap_ms", [1000, 10**9])
def test_an_oximeters_log(opened, footer, wrap_ms):
    head = "Time [hh:mm:ss]\tTime [ms]\tRed [660nm]\tIR1 [940nm]\tIR2 [940nm]"
    rows = [
        f"10:15:{i // 125:02}\t{i * 8 % wrap_ms}\t{99_000 - v // 60}\t{78_000 - v // 40}\t0"
        for i, v in enumerate(SAMPLES[::2])
    ]
    trace = opened([head, *rows, "", f"Sampling frequency [Hz]{footer}"])
    assert (trace.rate, trace.duration_s, trace.notes) == (125, 30, [])
    assert_same_beats(trace, within_ms=2)
    red, infrared = next(trace.light_blocks())
    assert (red[0], infrared[0]) == (99_000 - SAMPLES[0] // 60, 78_000 - SAMPLES[0] // 40)


@pytest.mark.parametrize("column", ["right", "RIGHT", "2", "ri"])
def test_a_column_is_picked_by_name_or_number(opened, column):
    rows = ["left right", *(f"{value // 2} {value}" for value in SAMPLES)]
    assert np.array_equal(joined(opened(rows, column=column)), SAMPLES)


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param([*SAMPLES[:3000], "# gap 100", *SAMPLES[3100:]], id="marked"),
        pytest.param([*SAMPLES[:3000], *["NaN"] * 100, *SAMPLES[3100:]], id="missing values"),
        pytest.param([f"{i * 4};{v}" for i, v in enumerate(SAMPLES) if i // 100 != 30], id="time"),
    ],
)
def test_lost_samples_become_a_gap(opened, rows):
    trace = opened(rows)
    assert (gaps(trace), trace.duration_s) == ([100], 30)
    assert np.array_equal(joined(trace), np.delete(SAMPLES, range(3000, 3100)))


def test_a_gap_keeps_its_length_through_resampling(opened):
    wave = at_rate(100).round()
    trace = opened([*wave[:1200], "# gap 40", *wave[1240:]], rate=100)
    assert (gaps(trace), len(joined(trace))) == ([100], 7400)


def timed(times):
    return [f"{time},{value}" for time, value in zip(times, SAMPLES, strict=False)]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([*np.tile(SAMPLES, 8), "3x", 1], {}, "line 60001: '3x' is not a number"),
        ([*["raw=512"] * 9, "raw=5?2", "raw=512"], {}, "line 10: 'raw=5.2' is not a number"),
        ([*SAMPLES[:9], "# gap lots", 1], {}, "line 10: a gap is written"),
        ([*SAMPLES[:9], "# gap 99999999999", 1], {}, "over the limit of 48 h"),
        (SAMPLES, {"rate": 10}, "must be 25 to 1000 Hz"),
        (SAMPLES, {"rate": float("nan")}, "must be 25 to 1000 Hz"),
        (SAMPLES, {"column": "ir"}, "no one column of numbers called 'ir'"),
        (timed(range(0, 99_000, 100)), {}, "gives 10 Hz"),
        (timed([*range(0, 400, 4)] * 2), {}, "line 101: the time goes backwards"),
        (timed(np.cumsum([4] * 4000 + [8] * 3500) // 50 * 50), {}, "rate is not steady"),
        (np.cumsum([0.8] * 60), {}, "times or a count"),
        ([800, 810, 790] * 9, {}, "holds intervals"),
    ],
)
def test_faults_are_named(opened, rows, options, message):
    with pytest.raises(UserError, match=message):
        opened(rows, **options)


def test_a_file_over_the_time_limit_is_refused_from_its_start(opened, monkeypatch):
    """Reading on would have stopped at the bad line instead."""
    monkeypatch.setattr("picohrv.reading.file.LONGEST_HOURS", 0.5)
    rows = [f"{i * 40},{value}" for i, value in enumerate(np.tile(SAMPLES, 8))]
    rows[40_000] = "broken"
    with pytest.raises(UserError, match=r"lasts 0\.7 h, over the limit"):
        opened(rows)


def test_a_huge_file_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr("picohrv.reading.text.LARGEST_FILE_BYTES", 100)
    (tmp_path / "huge.txt").write_text(MADE.text(), encoding="utf-8")
    with pytest.raises(UserError, match="over the limit"):
        read_trace(tmp_path / "huge.txt")


@pytest.mark.parametrize(
    ("name", "given", "rate", "bpm"),
    [
        ("data.csv", 100, 100, 58.9),
        ("data2.csv", None, 117, 62.3),
        ("data3.csv", None, 100.4, 97.3),
    ],
)
def test_the_heartpy_traces(heartpy_data, name, given, rate, bpm):
    """The rates in bpm are HeartPy's own for these files."""
    trace = read_trace(heartpy_data / name, given)
    assert (trace.rate, gaps(trace)) == (pytest.approx(rate, abs=0.05), [])
    assert not any("--invert" in note for note in trace.notes)
    ppi_ms = [beat.ppi_ms for beat in analyse(trace).beats if beat.ok]
    assert 60_000 / np.mean(ppi_ms) == pytest.approx(bpm, abs=2)
