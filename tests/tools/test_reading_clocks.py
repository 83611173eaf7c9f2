"""One pulse, sampled at the times that cameras and sketches manage, and with its rate stated."""

import edfio
import numpy as np
import pytest

from picohrv import synthetic
from picohrv.analysis import analyse
from picohrv.errors import UserError
from picohrv.reading import Trace, read, read_trace

SECONDS = 45
MADE = synthetic.pulse(SECONDS, bpm=72, rmssd_ms=30)
FINE = np.fft.irfft(np.fft.rfft(MADE.samples), 8 * len(MADE.samples)) * 8  # at 2 kHz


def wave(times_s, bits=12):
    return np.rint(FINE[np.rint(times_s * 2000).astype(int)] / 2 ** (16 - bits)).astype(int)


@pytest.fixture
def opened(tmp_path):
    def open_lines(lines, **options):
        (tmp_path / "x").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return read(tmp_path / "x", **options)

    return open_lines


def assert_same_heart(trace):
    result, even = analyse(trace).result, np.array(MADE.ppi_ms)
    assert result["mean_hr_bpm"] == pytest.approx(60_000 / even.mean(), abs=0.7), trace.account
    assert result["rmssd_ms"] == pytest.approx(np.std(np.diff(even)), abs=2.5), trace.account


def taken(steps_s):
    times = np.cumsum(steps_s)
    return times[times < SECONDS - 0.01]


def losing(rate, share, chance):
    return taken(chance.geometric(1 - share, SECONDS * rate) / rate)


LOOPS = {
    "a camera loses frames": lambda c: losing(30, 0.04, c),
    "a fast camera loses frames": lambda c: losing(60, 0.1, c),
    "a logger loses a few": lambda c: losing(250, 0.005, c),
    "a logger loses many": lambda c: losing(125, 0.2, c),
    "a stall to draw": lambda c: taken(0.004 + 0.025 * (np.arange(12_000) % 50 == 0)),
    "a long stall": lambda c: taken(0.01 + 0.05 * (c.random(5000) < 0.01)),
    "a loop that wavers": lambda c: taken(0.01 + 0.003 * np.sin(np.arange(5000) / 70)),
    "a loop that slows for good": lambda c: taken(np.repeat([0.005, 0.008], 4000)),
    "a loop at random": lambda c: taken(c.uniform(0.008, 0.02, 4000)),
    "a camera in dim light": lambda c: taken(np.tile(np.repeat([1 / 30, 1 / 24], 90), 9)),
}
STAMPS = {
    "millis": lambda t: f"{t * 1000:.0f}",
    "t": lambda t: f"{t:.4f}",
    "ticks_us": lambda t: f"{(2**30 - 9e6 + t * 1e6) % 2**30:.0f}",
    "": lambda t: f"10:{t // 60:02.0f}:{t % 60:06.3f}",
}


@pytest.mark.parametrize(("seed", "loop"), list(enumerate(LOOPS)))
def test_an_exact_clock_is_followed(opened, seed, loop):
    times = LOOPS[loop](np.random.default_rng(seed))
    name, stamp = list(STAMPS.items())[seed % len(STAMPS)]
    rows = zip(map(stamp, times), wave(times), strict=True)
    trace = opened([f"{name};value", *(f"{at};{value}" for at, value in rows)])
    assert "resampled" in trace.account
    assert_same_heart(trace)


LATE = {
    "jitter": lambda t, c: t + c.uniform(0, 0.008, len(t)),
    "batches": lambda t, c: (t // 0.1 + 1) * 0.1,
    "bursts": lambda t, c: (t // 0.05 + 1) * 0.05 + t % 0.05 / 100,
    "a coarse tick": lambda t, c: t // 0.015625 * 0.015625,
    "a tick of 4 ms": lambda t, c: t // 0.004 * 0.004,
    "whole seconds": lambda t, c: t // 1,
}


@pytest.mark.parametrize("rate", [30, 100])
@pytest.mark.parametrize("late", LATE)
def test_stamps_that_are_only_late_are_not_followed(opened, late, rate):
    times = taken(np.full(SECONDS * rate, 1 / rate))
    rows = zip(LATE[late](times, np.random.default_rng(1)), wave(times), strict=True)
    trace = opened(["time (s),ppg", *(f"{at:.5f},{value}" for at, value in rows)])
    assert "resampled" not in trace.account
    assert trace.rate == pytest.approx(rate, rel=0.002)


def test_a_column_of_steps_is_a_clock(opened):
    steps = np.random.default_rng(0).integers(8, 14, 4000)
    rows = zip(steps, wave(taken(steps / 1000)), strict=False)
    assert_same_heart(opened(["interval_ms,value", *(f"{step},{value}" for step, value in rows)]))


def test_a_nominal_rate_does_not_undo_an_exact_clock_but_another_does(opened):
    times = losing(100, 0.05, np.random.default_rng(0))
    rows = [f"{at * 1000:.0f},{value}" for at, value in zip(times, wave(times), strict=True)]
    assert_same_heart(opened(rows, rate=100))
    assert opened(rows, rate=125).duration_s == len(rows) / 125
    assert opened(rows, rate=100, clock=False).duration_s == len(rows) / 100


def test_resampling_has_no_seams_and_keeps_long_gaps(opened):
    rows = np.flatnonzero(np.random.default_rng(0).random(80_000) > 0.05)
    rows = rows[(rows > 0) & ((rows < 32_760) | (rows >= 34_760))]
    sine = 30_000 + 9000 * np.sin(np.arange(80_000) / 40)
    trace = opened(f"{4 * row},{sine[row]:.0f}" for row in [0, *rows])
    blocks = [np.full(b, np.nan) if isinstance(b, int) else b for b in trace.blocks()]
    errors = np.concatenate(blocks) - sine[: rows[-1] + 1]
    assert np.nanmax(np.abs(errors)) < 5
    assert np.isnan(errors).sum() == pytest.approx(2000, abs=3)


EVEN = wave(taken(np.full(SECONDS * 200, 0.005)), bits=10)


@pytest.mark.parametrize(
    "header",
    [
        "# 200 samples/s",
        "Recorded at 200 SPS",
        "Frame rate (fps): 200",
        "sample_rate_hz=200",
        "Fs,200",
        '# {"note": "' + "x" * 900 + '", "samplingRate": 200}',
        "0.005 sec/sample\n1 channels",
        "5 ms per sample",
        "Interval=\t0.005 s",
        "Sampling period (us): 5000",
        "Delta_X\t0.005000",
        "# dt = 5e-3 s",
        "Time: 07:00:00\n# one sample every 5 ms",
    ],
    ids=lambda header: header[-24:],
)
def test_a_stated_rate_is_found(opened, header):
    trace = opened([header, *EVEN])
    assert (trace.rate, trace.duration_s) == (200, len(EVEN) / 200)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("dt,ppg", "5,{v}"),
        ("value\tdelta_t", "{v}\t0.005"),
        ("time_step,value", "5,{v}"),
        ("ms since last,value", "5,{v}"),
        ("ChannelTitle=\tPulse\nRange=\t10 V", "{ms}\t{v}"),
        ("fs,value", "200,{v}"),
        ("", "{ms},{v}"),
        ("t,A0", "{us},{v}"),
        ("n,Time,ch", "{seq},{ms},{v}"),
        ("", '{{"ms": {ms}, "ir": {v}}}'),
        ("t,type,value", "{ms},PPG,{v}\n{ms},ACC,3"),
    ],
)
@pytest.mark.parametrize("level", [0, 1500])
def test_samples_beside_a_clock_are_no_intervals(opened, header, row, level):
    rows = (row.format(v=v + level, ms=5 * i, us=5000 * i, seq=i % 16) for i, v in enumerate(EVEN))
    trace = opened([header, *rows])
    assert isinstance(trace, Trace) and (trace.rate, trace.duration_s) == (200, len(EVEN) / 200)


def test_a_step_of_two_could_be_seconds_between_beats_but_is_not(opened):
    values = wave(np.arange(0, 12, 0.002)) // 2
    assert opened(f"{2 * i},{value}" for i, value in enumerate(values)).rate == 500


@pytest.mark.parametrize("title", ["Interval training", "Time: 07:00", "20 seconds at rest"])
def test_a_title_is_no_name(opened, title):
    assert opened([title, *EVEN], rate=200).duration_s == len(EVEN) / 200


def test_a_trace_in_json(opened):
    trace = opened([f'{{"sampleRate": 200, "samples": {EVEN.tolist()}}}'])
    assert (trace.rate, trace.duration_s) == (200, len(EVEN) / 200)


@pytest.fixture
def edf(tmp_path):
    def write(*labels):
        pulse = wave(np.arange(SECONDS * 128) / 128) / 100
        signals = [edfio.EdfSignal(np.full(SECONDS, 72.0), 1, label="Pulse")]
        signals += [edfio.EdfSignal(pulse, 128, label=label) for label in labels]
        edfio.Edf(signals, annotations=()).write(tmp_path / "night")
        return tmp_path / "night"

    return write


def test_an_edf_files_pulse_wave_is_found_or_picked(edf, monkeypatch):
    monkeypatch.setattr("picohrv.reading.binary._EDF_BLOCK", 1000)
    trace = read_trace(edf("EEG Fpz", "Pleth"))
    assert (trace.rate, trace.duration_s) == (128, SECONDS)
    assert_same_heart(trace)
    with pytest.raises(UserError, match=r"EDF.*2 'ECG', 3 'Finger'.*--column"):
        read(edf("ECG", "Finger"))
    assert_same_heart(read_trace(edf("ECG", "Finger"), column="fin"))


def test_a_damaged_edf_file_is_named(edf):
    path = edf("Pleth")
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(UserError, match="damaged EDF"):
        read(path)
