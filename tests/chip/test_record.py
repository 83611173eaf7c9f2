from typer.testing import CliRunner

from picohrv import synthetic
from picohrv.chip.serve import serve
from picohrv.cli import app


def test_record_streams_every_sample_over_usb_and_restarts_the_meter(meter, tmp_path):
    played = synthetic.pulse(4).samples
    meter.wait_for_text("Measure HR", 5)
    meter.play(played)
    out = tmp_path / "out.txt"
    with serve(meter) as port:
        result = CliRunner().invoke(app, ["record", str(out), "--seconds", "2", "--port", port])
    assert result.output == f"Wrote {out}: 2.0 s, no samples lost.\n"
    recorded = [int(line) >> 4 for line in out.read_text(encoding="utf-8").splitlines()[1:]]
    assert recorded == [sample >> 4 for sample in played[:500]]
    meter.wait_for_text("Measure HR", 5)
    assert meter.resets == 0
