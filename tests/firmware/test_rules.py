"""The rules of the layout that imports alone do not show."""

import re

from picohrv.fonts.__main__ import TARGET, module_source
from picohrv.sources import FIRMWARE_ROOT


def files_matching(pattern):
    return {
        path.relative_to(FIRMWARE_ROOT / "firmware")
        for path in (FIRMWARE_ROOT / "firmware").rglob("*.py")
        if re.search(pattern, path.read_text(encoding="utf-8"))
    }


def test_only_the_store_writes_flash():
    writing = (
        r"""\bopen\(.*["'](w|a|r\+)b?["']|\bos\.(remove|rename|mkdir)|\bfiles\.(replace|remove)"""
    )
    assert {path.parts[0] for path in files_matching(writing)} == {"store"}


def test_the_firmware_never_asks_whether_it_is_simulated():
    assert (
        files_matching(r"sys\.(platform|implementation)|os\.(uname|getenv)|from board\b") == set()
    )


def test_only_memory_unloads_modules():
    unloading = r"del sys\.modules|sys\.modules\.pop"
    assert {path.name for path in files_matching(unloading)} == {"memory.py"}


def test_the_fonts_are_packed_from_the_present_sheets():
    assert TARGET.read_text(encoding="utf-8") == module_source(), "run: python -m picohrv.fonts"
