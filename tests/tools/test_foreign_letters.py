"""The commands in a folder with a space and foreign letters, printing into a Windows pipe."""

import json
import os
import subprocess
import sys

from picohrv import synthetic

MEASURE = "until Measure HR; select Analysis; press; until RMSSD; text"


def test_from_a_trace_to_a_report(tmp_path):
    home = tmp_path / "Łukasz Jörg 心"
    home.mkdir()
    trace, flash = home / "pulse Ł.txt", home / "board Ł"
    trace.write_text(synthetic.pulse(45).text(), encoding="utf-8")

    def picohrv(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "picohrv", *arguments],
            cwd=home,
            env=os.environ | {"PYTHONIOENCODING": "cp1252", "TMPDIR": str(home)},
            capture_output=True,
            encoding="cp1252",
        )
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done.stderr if status else done.stdout

    assert "RMSSD" in picohrv("sim", "--trace", trace, "--flash", flash, "--script", MEASURE)
    assert "RMSSD" in picohrv("analyze", trace)
    assert json.loads(picohrv("analyze", trace, "--json"))["file"] == str(trace)
    assert "Jörg" in picohrv("export", "--flash", flash, "--out", home / "Ł.csv")
    assert "rmssd" in (home / "Ł.csv").read_text(encoding="utf-8").lower()
    assert "Jörg" in picohrv("report", "--flash", flash, "--out", home / "Ł.html")
    assert "Jörg" in picohrv("analyze", home / "missing", status=2)
    assert "--runtime" in picohrv("sim", "--help")
