"""Windows reads text as cp1252 unless told. Ruff says so only where it can tell a path's type."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]
IN_MICROPYTHON = ("tools/picohrv/sim/board/", "tools/picohrv/onboard/")


def calls_with_no_encoding(source):
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call):
            keywords = {keyword.arg for keyword in call.keywords}
            name = getattr(call.func, "attr", "")
            on_text = (name, len(call.args)) in {("read_text", 0), ("write_text", 1), ("open", 0)}
            on_text |= name in {"run", "Popen", "check_output"} and "text" in keywords
            if on_text and not keywords & {"encoding", "mode"}:
                yield call.lineno


def test_a_call_with_no_encoding_is_found():
    source = "a.read_text()\nb.write_text(c, encoding='utf-8')\nsubprocess.run(d, text=True)"
    assert list(calls_with_no_encoding(source)) == [1, 3]


def test_text_is_read_and_written_in_a_named_encoding():
    patterns = ("*.py", "docs/*.py", "tests/**/*.py", "tools/**/*.py")
    files = [path for pattern in patterns for path in ROOT.glob(pattern)]
    names = [path.relative_to(ROOT).as_posix() for path in files]
    assert len(names) > 100
    assert [
        f"{name}:{line}"
        for name in names
        if not name.startswith(IN_MICROPYTHON) and not name.endswith("_mpy.py")
        for line in calls_with_no_encoding((ROOT / name).read_bytes())
    ] == []
