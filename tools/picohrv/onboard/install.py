"""What `picohrv flash` asks of a board. It needs nothing to be installed."""

import binascii
import hashlib
import os


def survey(paths: "list[str]") -> "dict[str, tuple[int, str]]":
    """The size and SHA-256 of those of `paths` that exist."""
    found = {}
    for path in paths:
        try:
            file = open("/" + path, "rb")
        except OSError:
            continue
        with file:
            digest = hashlib.sha256()
            while chunk := file.read(1024):
                digest.update(chunk)
            found[path] = (file.tell(), binascii.hexlify(digest.digest()).decode())
    return found


def existing(paths: "list[str]") -> "list[str]":
    """Files and folders alike."""
    return [path for path in paths if _exists(path)]


def backup_name(path: str) -> str:
    """One that no earlier backup has."""
    path += ".bak"
    return backup_name(path) if _exists(path) else path


def remove_if_empty(folder: str) -> None:
    try:
        os.rmdir("/" + folder)
    except OSError:
        pass


def _exists(path: str) -> bool:
    try:
        os.stat("/" + path)
    except OSError:
        return False
    return True


def free_bytes() -> int:
    block_bytes, _, _, free_blocks = os.statvfs("/")[:4]
    return block_bytes * free_blocks
