"""Runs picohrv from a checkout, after setting up `.venv` with what the job needs.

python3 dev.py test [PYTEST ARGS]   the tests
python3 dev.py check                ruff, mypy and the import rules
python3 dev.py pictures             record the pinned screens and the animation anew
python3 dev.py sim [ARGS]           the simulator, or likewise any other picohrv command

On Windows, write `py` for `python3`.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
STUBS = VENV / "pico-stubs"
STUB_PACKAGES = (
    "micropython-rp2-rpi_pico_w-stubs==1.28.0.post4",
    "micropython-stdlib-stubs==1.28.0.post6",
)
EXTRAS = {
    "test": "test",
    "pictures": "test",
    "check": "check",
    "bench": "chip",
    "validate": "peers",
}


def install(name: str, *requirements: str) -> None:
    """Skipped while the last install under this name still matches `pyproject.toml`."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + repr(requirements).encode())
    stamp = VENV / f"installed-{name}"
    if stamp.exists() and stamp.read_text(encoding="utf-8") == wanted.hexdigest():
        return
    print(f"Setting up .venv ({name})", file=sys.stderr, flush=True)
    if not any(BIN.glob("pip*")):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip: tuple[str, ...] = (str(BIN / "python"), "-m", "pip", "install", "--quiet", "--no-compile")
    pip += ("--prefer-binary",)  # an older wheel, where the newest version needs a compiler
    if subprocess.call([*pip, *requirements], stdout=sys.stderr):
        sys.exit("error: the packages could not be installed; pip says why above")
    relate_paths()
    stamp.write_text(wanted.hexdigest(), encoding="utf-8")


def relate_paths() -> None:
    """Windows misreads the whole path to the checkout, if that has letters beyond ASCII."""
    for file in VENV.glob("[Ll]ib/**/site-packages/*picohrv*.pth"):
        paths = (os.path.relpath(ROOT / folder, file.parent) for folder in ("lib", "tools"))
        file.write_text("\n".join(paths), encoding="utf-8")


def run(program: str, *arguments: str, cwd: "Path | None" = ROOT) -> int:
    environment = os.environ | {
        "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}",
        "PICO_STUBS": str(STUBS),
    }
    process = subprocess.Popen([BIN / program, *arguments], cwd=cwd, env=environment)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the program has it too, and ends in its own time
            continue


def pytest(*arguments: str) -> int:
    # Or on Windows its workers fail to read a path with letters that the code page lacks.
    os.environ["PYTHONIOENCODING"] = "utf-8"
    return run("python", "-m", "pytest", *arguments)


def check() -> int:
    install("stubs", "--upgrade", "--target", str(STUBS), *STUB_PACKAGES)
    statuses = [
        run("ruff", "check"),
        run("ruff", "format", "--check"),
        run("mypy"),
        run("mypy", "--config-file", ".ci/mypy-firmware.ini"),
        run("lint-imports", "--no-cache"),
    ]
    return int(any(statuses))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"error: picohrv needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    if not arguments:
        print(__doc__)
        return 2
    extra = EXTRAS.get(arguments[0])
    install(extra or "picohrv", "--editable", f"{ROOT}[{extra}]" if extra else str(ROOT))
    if arguments[0] == "test":
        return pytest("--numprocesses", "auto", *arguments[1:])
    if arguments[0] == "check":
        return check()
    if arguments[0] == "pictures":
        os.environ["PICOHRV_RECORD_SCREENS"] = "1"
        return pytest("tests/journeys/test_screens.py") or run("python", "docs/animate.py")
    return run("picohrv", *arguments, cwd=None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
