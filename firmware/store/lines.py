"""The lines of `history.txt`, read in chunks from either end."""

from micropython import const

from firmware.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

PATH = "history.txt"
CHUNK = const(768)

_LONGEST_LINE = const(12 * 1024)


def ends_in_newline() -> bool:
    if not files.size(PATH):
        return True
    with open(PATH, "rb") as file:
        file.seek(-1, 2)
        return file.read(1) == b"\n"


def at(offset: int) -> bytes:
    """It is measured first and read in one piece, since a long line barely fits a used heap."""
    length = 0
    with open(PATH, "rb") as file:
        file.seek(offset)
        while chunk := file.read(CHUNK):
            end = chunk.find(b"\n") + 1
            length += end or len(chunk)
            if end:
                break
        file.seek(offset)
        return file.read(length)


def forwards(offset: int = 0) -> "Generator[bytes]":
    """MicroPython's `readline` asks the file system for one byte at a time: this is far quicker."""
    rest = b""
    with open(PATH, "rb") as file:
        file.seek(offset)
        while chunk := file.read(CHUNK):
            rest += chunk
            while end := rest.find(b"\n") + 1:
                yield rest[:end]
                rest = rest[end:]
    if rest:
        yield rest


def backwards(end: int) -> "Iterator[tuple[int, bytes]]":
    """No file stays open between lines, so a caller may stop at any of them."""
    start, held = end, b""
    while held or start:
        cut = held.rfind(b"\n", 0, len(held) - 1) + 1
        if cut or not start or len(held) > _LONGEST_LINE:
            yield start + cut, held[cut:]
            held = held[:cut]
        else:
            count = min(CHUNK, start)
            start -= count
            with open(PATH, "rb") as file:
                file.seek(start)
                held = file.read(count) + held
