import hashlib
import os
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from picohrv import packages
from picohrv.errors import UserError


@pytest.fixture
def wheel(tmp_path, monkeypatch):
    """The one wanted package, in a folder that pip.conf names as the only source."""
    wheel = tmp_path / "wheels" / "tiny-1.0-py3-none-any.whl"
    wheel.parent.mkdir()
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("tiny/core.py", "X = 1")
        archive.writestr("tiny/unused.py", "")
    digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
    wanted = packages._Package("tiny", "1.0", digest, ("tiny/core.py",))
    monkeypatch.setattr(packages, "_PACKAGES", (wanted,))
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
        monkeypatch.delenv(name)
    settings = tmp_path / "pip.conf"
    settings.write_text(
        f"[install]\nno-index = true\nfind-links = {wheel.parent}\n", encoding="utf-8"
    )
    monkeypatch.setenv("PIP_CONFIG_FILE", str(settings))
    monkeypatch.setenv("PICOHRV_CACHE", str(tmp_path / "cache"))
    return wheel


def test_libraries_are_fetched_once_also_by_several_at_a_time(wheel):
    with ThreadPoolExecutor() as pool:
        (folder,) = set(pool.map(lambda _: packages.library_dir(), range(3)))
    assert [file.name for file in folder.rglob("*.py")] == ["core.py"]
    wheel.unlink()
    assert (packages.library_dir() / "tiny/core.py").read_text(encoding="utf-8") == "X = 1"


def test_an_altered_archive_is_refused_and_nothing_is_cached(wheel):
    wheel.write_bytes(wheel.read_bytes() + b"!")
    with pytest.raises(UserError, match=r"tiny 1\.0.*expected hash"):
        packages.library_dir()
    assert not list(packages.cache_dir().iterdir())


def test_a_source_that_is_gone_gets_advice(wheel, monkeypatch):
    monkeypatch.setenv("PIP_FIND_LINKS", str(wheel.parent / "absent"))
    with pytest.raises(UserError, match="check the connection"):
        packages.library_dir()
