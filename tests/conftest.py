import os
from importlib.util import find_spec
from pathlib import Path

import pytest

from picohrv.sim.process import Runtime, choose_runtime

pytest_plugins = ["tests.support.browser", "tests.support.meters", "tests.support.network"]

ROOT = Path(__file__).parents[1]


def pytest_addoption(parser):
    parser.addoption("--runtime", choices=list(map(str, Runtime)), help="of the simulated meters")


def pytest_configure(config):
    if runtime := config.getoption("--runtime"):
        os.environ["PICOHRV_RUNTIME"] = runtime  # so that it reaches `picohrv sim` too


def pytest_report_header():
    return f"simulated meters: {choose_runtime().description}"


@pytest.fixture(autouse=True)
def _backups_stay_out_of_the_home_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PICOHRV_BACKUPS", str(tmp_path_factory.getbasetemp() / "backups"))


@pytest.fixture(scope="session")
def data():
    """The folder of reference recordings, which are not part of the project."""
    folder = Path(os.environ.get("PICOHRV_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("no reference recordings at ../shared/data or in PICOHRV_DATA")
    return folder


@pytest.fixture(scope="session")
def heartpy_data():
    """The folder of the three real traces that the heartpy package carries."""
    return Path(find_spec("heartpy").origin).parent / "data"
