"""What someone adds to the meter: a flow, or a destination for results."""

import re
from pathlib import Path

import pytest

from picohrv.sim import script
from tests.support.network import keep

GUIDE = (Path(__file__).parents[2] / "docs" / "contributing.md").read_text(encoding="utf-8")
# With the toolkit, `measuring.measure` and the Context's methods as version 0.1.0 had them.
FLOW_OF_0_1 = """
import asyncio
from firmware.pulse import Listener
from firmware.screens import live, measuring, options, pages, result, widgets, words
from firmware.screens.canvas import BOTTOM_LINE
from firmware.screens.controls import BackToMenu
from firmware.screens.wave import Wave

class Counter(Listener):
    beats = 0
    def on_beat(self, beat): self.beats += beat.ok

async def run(ctx):
    await live.prompt(ctx, "Mine", "five beats")
    counter, wave = Counter(), Wave(ctx.pulse.invert)
    with ctx.pulse.heard_by(counter, wave):
        frames = live.Frames(ctx)
        while counter.beats < 5 and not await frames.pressed():
            live.draw_header(ctx)
            wave.draw(ctx.canvas, 12, 28)
            ctx.canvas.center(live.advice(ctx), BOTTOM_LINE)
    rate = ctx.pulse.detector.rate_bpm
    await widgets.ask(ctx, "Mine", f"{rate} bpm for {words.duration(30)}", ("Go on",))
    record = await measuring.measure(ctx, "Mine", "mine")
    ctx.keep({"kind": "copy", "mean_hr_bpm": record["mean_hr_bpm"], "rmssd_ms": 1})
    await options.save(ctx, "person", "age", 30)
    await pages.browse(ctx, result.pages_of(ctx, record))
    await result.show(ctx, record)

    async def later():
        await asyncio.sleep(2)
        ctx.notify("Mine", "Done after " + words.duration(120))
    ctx.spawn(later)
    raise BackToMenu
"""


@pytest.fixture
def with_own(new_meter):
    """A meter with one more file, and one more line before `marker` in the file `table`."""

    def make(path, source, table, marker, line):
        meter = new_meter(boot=False)
        firmware = meter.scratch / "tree" / "firmware"
        (firmware / path).write_text(source, encoding="utf-8")
        listed = (firmware / table).read_text(encoding="utf-8")
        assert marker in listed
        (firmware / table).write_text(listed.replace(marker, line + marker), encoding="utf-8")
        meter.restart()
        return meter

    return make


def test_the_flow_in_the_guide_works_as_the_guide_says(with_own):
    section = GUIDE.partition("## A flow from nothing")[2]
    source = re.search(r"```python\n(.*?)```", section, re.DOTALL)[1]
    line = re.search(r"the line `(.*?)`", section)[1]
    meter = with_own("flows/spread.py", source, "menu.py", '    ("About"', line)
    for step in script.parse(re.search(r'--script "(.*)"', section)[1]):
        step(meter)
    beats = meter.history()[0]["ppi_ms"]
    shown = [int(figure) for figure in re.findall(r"\d+", meter.text)]
    assert shown == pytest.approx([max(beats) - min(beats), min(beats), max(beats)], abs=0.51)


def test_a_flow_written_for_the_first_release_still_runs(with_own):
    meter = with_own("flows/mine.py", FLOW_OF_0_1, "menu.py", '("About"', '("Mine", "mine"), ')
    meter.start("Mine")
    meter.until("bpm for 30 s", 20)
    meter.press()
    meter.until("Press to start", 2)
    meter.press()
    for _ in range(2):
        meter.until("RMSSD")
        meter.press()
    meter.until("Done after 2 min", 5)
    assert [saved["kind"] for saved in meter.history()] == ["mine", "copy"]


def test_a_new_destination_is_one_file_and_one_line(with_own):
    source = (
        "def start(ctx): ctx.on_result.append(lambda r, saved: print('got', r.get('n'), saved))"
    )
    meter = with_own("net/log.py", source, "services.py", '("ntp"', '("log", True, 0), ')
    keep(meter)
    meter.run("ctx.amend(ctx.history.find(1), {'n': 7})")
    assert meter.console.splitlines() == ["got None True", "got 7 True"]
    assert meter.history()[0]["n"] == 7
