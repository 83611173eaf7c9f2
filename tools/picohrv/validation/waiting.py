"""Whether the whole meter, in the simulator, has a result soon after the press."""

from pathlib import Path
from tempfile import TemporaryDirectory

from picohrv.reading import Trace
from picohrv.sim.meter import Meter, NotShown
from picohrv.validation.methods import OURS
from picohrv.validation.tallies import Case

WITHIN_S = 45


def analysis_case(trace: Trace) -> Case:
    with TemporaryDirectory(prefix="picohrv-flash-") as flash, Meter(Path(flash)) as meter:
        meter.load_trace(trace.blocks())
        meter.power_on()
        meter.until("Measure HR")
        meter.select("Analysis")
        meter.until("Press to start")
        meter.press()
        try:
            meter.until("RMSSD", WITHIN_S)
            shown = True
        except NotShown:
            shown = False
    return Case(f"in {WITHIN_S} s", OURS, shown)
