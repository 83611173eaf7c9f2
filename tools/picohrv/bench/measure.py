"""Takes the measurements on a board, real or emulated."""

import ast
from collections.abc import Callable
from functools import partial
from typing import Any

from picohrv import synthetic
from picohrv.device import Board
from picohrv.errors import UserError

Figures = dict[str, float]
Measured = tuple[Figures, Figures]  # the meter's, and the course design's

_SILENCE_S = 400  # the emulator is slow
_FRAME_BYTES = 1024
_TRACE_S, _WAVE_S, _SETTLING_SAMPLES = 30, 15, 2500


def measure(board: Board, report: Callable[[str], None]) -> Measured:
    """`report` is told each stage."""
    parts = []
    for name, stage in STAGES.items():
        report(name)
        parts.append(stage(board))
    return joined(parts)


def joined(parts: list[Measured]) -> Measured:
    meter: Figures = {}
    course: Figures = {}
    for ours, theirs in parts:
        meter |= ours
        course |= theirs
    return meter, course


def _core(board: Board) -> Measured:
    def ask(expression: str) -> Any:
        return board.evaluate(expression, _SILENCE_S)

    board.load("bench_core")
    board.load("bench_course")
    if not ask("display_answers()"):
        raise UserError("the display does not answer, so it cannot be timed. Try `picohrv doctor`.")
    _send_trace(board, _TRACE_S)
    _send_intervals(board, 300)

    interrupt_us = ask("interrupt_us()")
    fifo_us, fifo_bytes = ask("fifo_cost()")
    detector_us, accepted = ask("detector_us(trace)")
    if accepted < 15:
        raise UserError("the detector did not find the test pulse, so its time would mean nothing")
    meter = {
        "us_per_sample": interrupt_us + fifo_us + detector_us,
        "interrupt_us": interrupt_us,
        "fifo_and_detector_us": fifo_us + detector_us,
        "bytes_per_sample": fifo_bytes + ask("detector_bytes(trace)"),
        "results_s": ask("results_s(ppi_ms)"),
    }

    interrupt_us = ask("interrupt_us(CourseFifo(500, pin).handler)")
    detector_us = ask(f"course_detect_us(trace, {_SETTLING_SAMPLES})")
    wave_ms, menu_ms = ask("course_frames_ms(trace)")
    course = {
        "us_per_sample": interrupt_us + detector_us,
        "interrupt_us": interrupt_us,
        "fifo_and_detector_us": detector_us,
        "wave_fps": 1000 / wave_ms,
        "wave_bytes_per_frame": _FRAME_BYTES,
        "knob_ms": menu_ms,
        "results_s": ask("course_results_s(ppi_ms)"),
    }
    return meter, course


def _short_result(board: Board) -> Measured:
    """Apart from the long one, so that each has to load its code."""
    board.reset()
    board.load("bench_core")
    _send_intervals(board, 30)
    return {"short_result_s": board.evaluate("results_s(ppi_ms, 30)", _SILENCE_S)}, {}


def _free_heap(key: str, sensor: str, board: Board) -> Measured:
    board.reset()
    board.load("bench_heap")
    return {key: board.evaluate(f"at_the_menu({sensor!r})", _SILENCE_S)}, {}


def _in_the_meter(steps: str, trace_s: int, board: Board) -> Measured:
    board.reset()
    board.load("bench_meter")
    if trace_s:
        _send_trace(board, trace_s)
    *said, last = board.run(f"gc.collect()\nprint(run_meter({steps}))", _SILENCE_S).splitlines()
    figures: Figures = ast.literal_eval(last)
    if not figures:
        raise UserError("\n".join(["the meter could not be measured:", *said]))
    return figures, {}


def _send_intervals(board: Board, seconds: int) -> None:
    ppi_ms = [round(ppi, 1) for ppi in synthetic.intervals(seconds)]
    del ppi_ms[int(seconds * 1000 * len(ppi_ms) / sum(ppi_ms)) + 1 :]
    board.run(f"import json\nppi_ms = json.loads('{ppi_ms}')")  # far quicker than compiling it


def _send_trace(board: Board, seconds: int) -> None:
    trace = synthetic.pulse(_TRACE_S).samples[: seconds * 250]
    board.run(f"import array as _array\ntrace = _array.array('H', range({len(trace)}))")
    for at in range(0, len(trace), 500):
        part = trace[at : at + 500]
        values = f"_array.array('H', bytes.fromhex({part.tobytes().hex()!r}))"
        board.run(f"trace[{at}:{at + len(part)}] = {values}")


# No stage depends on another. The longest come first.
STAGES: dict[str, Callable[[Board], Measured]] = {
    "samples and results": _core,
    "live wave": partial(_in_the_meter, f"lambda: live_wave(trace, {_SETTLING_SAMPLES})", _WAVE_S),
    "network code": partial(_in_the_meter, "with_network_code", 0),
    "menu and knob": partial(_in_the_meter, "at_the_menu", 0),
    "a short result": _short_result,
    "heap": partial(_free_heap, "free_heap_bytes", "analog"),
    "heap with a digital sensor": partial(_free_heap, "digital_free_heap_bytes", "max30101"),
}
