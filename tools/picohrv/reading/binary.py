"""Files in a binary format, read through its library and given on as lines of text."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from picohrv.errors import UserError
from picohrv.reading import cells
from picohrv.reading.account import Account
from picohrv.reading.names import is_name_of
from picohrv.reading.text import Chunk

LARGEST_FIT_BYTES = 20 * 10**6
_FIT_BEATS = {"hrv": 1000, "beat_intervals": 1}  # each message's ms to one of its `time`
_EDF_STARTS = (b"0       ", b"\xffBIOSEMI")
_EDF_BLOCK = 1 << 16


def decoded(path: Path, column: str | None, account: Account) -> Iterator[Chunk] | None:
    """None for any other file. `column` picks one of an EDF file's signals."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        start = file.read(256)
    if start[8:12] == b".FIT":
        return iter([_fit(path, account)])
    if start.startswith(_EDF_STARTS) and len(start) == 256 and b"\n" not in start:
        return _edf(path, column, account, is_bdf=start[0] == 0xFF)
    return None


@contextmanager
def _damage(form: str) -> Iterator[None]:
    """Neither library says which exceptions a damaged file can raise."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (UserError, OSError):
        raise
    except Exception as error:
        why = cells.quoted(str(error))
        raise UserError(f"is a damaged {form} file ({why}); export it again") from None


def _fit(path: Path, account: Account) -> Chunk:
    """Beats have no times of their own, so the latest record's serves as a rough clock."""
    import fitdecode

    if path.stat().st_size > LARGEST_FIT_BYTES:
        raise UserError(f"is over the limit of {LARGEST_FIT_BYTES // 10**6} MB for a FIT file")
    account.row_name = "beat"
    beats: dict[str, list[tuple[int | None, float]]] = {name: [] for name in _FIT_BEATS}
    now, state = None, "a FIT file"
    with _damage("FIT"), fitdecode.FitReader(path, check_crc=fitdecode.CrcCheck.RAISE) as frames:
        try:
            for frame in frames:
                name = frame.name if frame.frame_type == fitdecode.FIT_FRAME_DATA else None
                if name in ("record", "beat_intervals"):
                    now = frame.get_value("timestamp", raw_value=True, fallback=now)
                if name in beats:
                    found = frame.get_value("time", fallback=None)
                    packet = found if isinstance(found, tuple) else [found]
                    beats[name] += [(now, value * _FIT_BEATS[name]) for value in packet if value]
        except (fitdecode.FitEOFError, fitdecode.FitCRCError):
            state = "a FIT file that is cut off or fails its checksum"
    rows = max(beats.values(), key=len)
    if not rows:
        raise UserError(
            f"is {state}, and has no beat intervals; on a Garmin, turn on Log HRV in the data "
            "recording settings and wear a chest strap"
        )
    account.say(state)
    if first := next((time for time, _ in rows if time), None):
        lines = ["time (s),rr (ms)", *(f"{(time or first) - first},{ms:.0f}" for time, ms in rows)]
    else:
        lines = ["rr (ms)", *(f"{ms:.0f}" for _, ms in rows)]
    return Chunk(lines, range(len(lines)))


def _edf(path: Path, column: str | None, account: Account, is_bdf: bool) -> Iterator[Chunk]:
    import edfio

    if is_bdf:  # edfio would hold all of it in memory
        raise UserError("is a BDF file; convert it to EDF, or export the pulse wave as CSV")
    with _damage("EDF"):
        whole = edfio.read_edf(path, header_encoding="latin-1")
        if whole.reserved.startswith("EDF+D") and not whole.is_continuous:
            raise UserError("is an EDF+ file with pauses; export one unbroken stretch of it")
        place = _pulse_signal(whole.signals, column)
        signal = whole.signals[place]
        rate, label = signal.sampling_frequency, " ".join(signal.label.split())
        sign = 1 if signal.physical_max > signal.physical_min else -1
        block_s = whole.data_record_duration * -(-_EDF_BLOCK // signal.samples_per_data_record)
        blocks = int(-(-whole.duration // block_s))
    account.say(f"signal {place + 1} of an EDF file")
    account.row_name = "sample"
    lines, done = [f"# sample rate {rate} Hz", label], -1
    for block in range(blocks):
        with _damage("EDF"):
            # Opened anew, since all that was read through its map of the file stays in memory.
            signal = edfio.read_edf(path, header_encoding="latin-1").signals[place]
            end_s = min((block + 1) * block_s, whole.duration)
            counts = signal.get_digital_slice(block * block_s, end_s).astype(int) * sign
        lines += map(str, counts.tolist())
        yield Chunk(lines, range(done, done + len(lines)))
        lines, done = [], done + len(lines)


def _pulse_signal(signals: "tuple[Any, ...]", column: str | None) -> int:
    labels = [signal.label.lower() for signal in signals]
    places = range(len(signals))
    if column:
        wanted = column.strip().lower()
        choices = [
            [i for i in places if wanted in (labels[i], str(i + 1))],
            [i for i in places if labels[i].startswith(wanted)],
        ]
    else:
        # `Pulse` is often an oximeter's heart rate, beside the wave in `Pleth`.
        waves = [i for i in places if signals[i].sampling_frequency > 20]
        named = [i for i in waves if is_name_of(labels[i], "pulse", "infrared", "green")]
        choices = [named, [i for i in named if "pulse" not in labels[i]]]
    for found in choices:
        if len(found) == 1:
            return found[0]
    listed = ", ".join(f"{i + 1} {cells.quoted(signals[i].label)}" for i in places[:40])
    raise UserError(
        f"is an EDF file with no one {f'signal called {column!r}' if column else 'pulse wave'}; "
        f"it has {listed or 'no signals'}. Pick a pulse wave, not an ECG, with --column"
    )
