"""Makes the meter's web page small."""

import re

from picohrv.deflate import gzip

_KINDS = (".html", ".css", ".js")
_INDENT_OR_COMMENT = re.compile(r"^\s*(?:(?://.*|/\*.*\*/)\n\s*)*", re.MULTILINE)


def bundle_pages(files: dict[str, bytes]) -> None:
    """Replace each file of a page with `NAME.gz`. They stay apart, so that every reply is small."""
    for path in tuple(files):
        if path.endswith(_KINDS):
            text = files.pop(path).decode().replace("\r\n", "\n")
            files[f"{path}.gz"] = gzip(_INDENT_OR_COMMENT.sub("", text).encode())
