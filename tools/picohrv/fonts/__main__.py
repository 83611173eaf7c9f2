"""`python -m picohrv.fonts` packs the font sheets into `firmware/screens/fonts.py`."""

import struct
from itertools import accumulate

from picohrv.fonts import SPACE_WIDTH, Columns, Font, read_sheet, text_fonts
from picohrv.sources import FIRMWARE_ROOT

TARGET = FIRMWARE_ROOT / "firmware" / "screens" / "fonts.py"

_HEADER = '''"""Made by `python -m picohrv.fonts` from the sheets beside it: edit those.

A font is its bytes per column, baseline, spacing, first character and number of characters,
then a 16-bit offset for each character and one for the end, then the columns. An icon is just
its columns.
"""
'''
_BYTES_PER_LINE = 23


def _pack_font(font: Font) -> bytes:
    glyphs: dict[str, Columns] = dict(font.glyphs)
    if "?" in glyphs:
        glyphs[" "] = (0,) * SPACE_WIDTH
    depth = (font.height + 7) // 8
    first, last = ord(min(glyphs)), ord(max(glyphs))
    shapes = [
        b"".join(column.to_bytes(depth, "little") for column in glyphs.get(chr(code), ()))
        for code in range(first, last + 1)
    ]
    head = bytes((depth, font.baseline, font.spacing, first, len(shapes)))
    offsets = list(accumulate(map(len, shapes), initial=len(head) + 2 * (len(shapes) + 1)))
    return head + struct.pack(f"<{len(offsets)}H", *offsets) + b"".join(shapes)


def _assignment(name: str, data: bytes) -> str:
    lines = [
        'b"' + "".join(f"\\x{byte:02x}" for byte in data[at : at + _BYTES_PER_LINE]) + '"'
        for at in range(0, len(data), _BYTES_PER_LINE)
    ]
    if len(lines) == 1:
        return f"{name} = {lines[0]}\n"
    return f"{name} = (\n" + "".join(f"    {line}\n" for line in lines) + ")\n"


def module_source() -> str:
    fonts = [_assignment(font.name, _pack_font(font)) for font in text_fonts()]
    icons = [_assignment(name.upper(), bytes(icon)) for name, icon in read_sheet("icons").items()]
    return "\n".join([_HEADER, *fonts, "".join(icons)])


if __name__ == "__main__":
    TARGET.write_text(module_source(), encoding="utf-8")
