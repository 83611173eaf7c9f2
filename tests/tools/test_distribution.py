"""The built wheel, used from outside the checkout."""

import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from picohrv.sources import FIRMWARE_ROOT


def test_the_wheel_carries_the_firmware_and_runs_it(new_meter, tmp_path):
    [wheel] = WheelBuilder(str(FIRMWARE_ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        assert "picohrv/sim/page.html" in archive.namelist()
        assert not [name for name in archive.namelist() if "__pycache__" in name]
        archive.extractall(tmp_path / "site")

    def python(*arguments):
        paths = filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")])
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")

    places = python("-c", "from picohrv import sources as s; print(s.FIRMWARE_ROOT, s.PULSECORE)")
    assert places.count(str(tmp_path / "site")) == 2
    script = "select Measure HR; press; until bpm; text"
    assert "bpm" in python("-m", "picohrv", "sim", "--script", script)
