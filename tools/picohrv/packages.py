"""The MicroPython libraries that the firmware imports, fetched once from the user's index."""

import configparser
import hashlib
import os
import shutil
import ssl
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import platformdirs

from picohrv.errors import UserError

_TIMEOUT_S = 30


@dataclass(frozen=True)
class _Package:
    name: str
    version: str
    sha256: str
    files: tuple[str, ...]


_PACKAGES = (
    _Package(
        "micropython-ssd1306",
        "0.3",
        "d00cae1ff680e6ae504e258e700f002874b0d924b1a604253b6ea63144b58289",
        ("ssd1306.py",),
    ),
    _Package(
        "micropython-umqtt.simple",
        "1.3.4",
        "b6a2520239e3992c63a7de9370ee9b3d9d27819a90359c521f1c0f7ccab8d12f",
        ("umqtt/simple.py",),
    ),
)


def cache_dir() -> Path:
    """Where picohrv keeps what it can make or fetch again. `PICOHRV_CACHE` moves it."""
    folder = Path(os.environ.get("PICOHRV_CACHE") or platformdirs.user_cache_dir("picohrv"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(
            f"cannot make the cache folder {folder}: {error.strerror}. "
            "Set PICOHRV_CACHE to a folder that you can write to."
        ) from error
    return folder


def library_dir() -> Path:
    """A folder of the libraries' sources, laid out as the board's `/lib`."""
    key = hashlib.sha256(repr(_PACKAGES).encode()).hexdigest()[:12]
    target = cache_dir() / f"lib-{key}"
    if target.is_dir():
        return target
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        library = Path(scratch, "lib")
        for package in _PACKAGES:
            unpacked = _fetch(package, Path(scratch, package.name))
            for name in package.files:
                (library / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(unpacked / name, library / name)
        try:
            library.rename(target)  # whole or not at all
        except OSError:
            if not target.is_dir():  # otherwise another process got there first
                raise
    return target


def _fetch(package: _Package, folder: Path) -> Path:
    """Download and unpack the archive that has the pinned hash, from the first source with it."""
    from unearth import PackageFinder
    from unearth.auth import MultiDomainBasicAuth
    from unearth.fetchers import PyPIClient

    settings = _pip_settings()
    main = (
        os.environ.get("PIP_INDEX_URL")
        or os.environ.get("UV_DEFAULT_INDEX")
        or os.environ.get("UV_INDEX_URL")
        or settings.get("index-url", "")
    )
    extra = _words(settings.get("extra-index-url"), "UV_INDEX", "UV_EXTRA_INDEX_URL")
    links = _words(settings.get("find-links"), "UV_FIND_LINKS")
    sources: list[tuple[list[str], list[str]]] = [([], [link]) for link in links]
    if settings.get("no-index", "").lower() not in ("1", "true", "yes", "on"):
        sources += [([url], []) for url in extra]
        sources.append((main.split(), []))  # with no address, unearth asks the public index

    problem = "no index has it with the expected hash"
    cert = settings.get("cert")
    with PyPIClient(
        trusted_hosts=_words(settings.get("trusted-host"), "UV_INSECURE_HOST"),
        verify=ssl.create_default_context(cafile=cert) if cert and Path(cert).is_file() else True,
        timeout=_TIMEOUT_S,
    ) as session:
        session.auth = MultiDomainBasicAuth(index_urls=[*main.split(), *extra], prompting=False)
        for index_urls, find_links in sources:
            finder = PackageFinder(
                cast("Any", session), index_urls=index_urls, find_links=find_links
            )
            try:
                for found in finder.find_matches(f"{package.name}=={package.version}"):
                    content = session.get(found.link.normalized, follow_redirects=True).content
                    if hashlib.sha256(content).hexdigest() == package.sha256:
                        return _unpack(content, folder / found.link.filename)
            except Exception as error:  # the HTTP client's, unearth's and the system's own kinds
                problem = type(error).__name__
    raise UserError(
        f"cannot download {package.name} {package.version} ({problem}). The first run needs "
        "your package index: check the connection, or set PIP_INDEX_URL or PIP_FIND_LINKS."
    )


def _unpack(content: bytes, archive: Path) -> Path:
    from unearth.preparer import unpack_archive

    archive.parent.mkdir()
    archive.write_bytes(content)
    unpacked = archive.with_name("unpacked")
    if archive.suffix == ".whl":
        shutil.unpack_archive(archive, unpacked, "zip")
    else:
        unpack_archive(archive, unpacked)
    return unpacked


def _words(setting: str | None, *variables: str) -> list[str]:
    """The addresses in a pip setting and in uv's variables, where one may be `name=address`."""
    words = (setting or "").split()
    for variable in variables:
        for word in os.environ.get(variable, "").replace(",", " ").split():
            name, _, address = word.partition("=")
            words.append(address if address and "/" not in name else word)
    return words


def _pip_settings() -> dict[str, str]:
    """pip's settings, read in its own order. pip itself is absent from many environments."""
    folders: list[str | Path] = [
        *platformdirs.site_config_dir("pip", False, multipath=True).split(os.pathsep),
        "/etc",
        Path.home() / ".pip",
        Path.home() / ".config" / "pip",
        platformdirs.user_config_dir("pip", False, roaming=True),
        sys.prefix,
    ]
    files = [str(Path(folder, "pip.ini" if os.name == "nt" else "pip.conf")) for folder in folders]
    chosen = os.environ.get("PIP_CONFIG_FILE", "")
    parser = configparser.RawConfigParser()
    try:
        parser.read([] if chosen == os.devnull else [*files, chosen], encoding="utf-8")
    except configparser.Error as error:
        raise UserError(f"cannot read pip's configuration: {error}") from error
    settings = {
        key.replace("_", "-"): value
        for section in ("global", "install")
        if parser.has_section(section)
        for key, value in parser.items(section)
    }
    for variable, value in os.environ.items():
        if variable.startswith("PIP_"):
            settings[variable[4:].lower().replace("_", "-")] = value
    return settings
