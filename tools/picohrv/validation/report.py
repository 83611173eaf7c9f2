"""A study as one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape

from picohrv.validation.plots import agreement_png
from picohrv.validation.study import Study
from picohrv.validation.table import (
    INTERVALS,
    LEGEND,
    MAIN,
    TALLIES,
    TALLY_LEGEND,
    Columns,
    Row,
    breathing_line,
    cells,
    split,
)

_STYLE = """
body { max-width: 68rem; margin: 2rem auto; padding: 0 1rem; background: #fff; color: #1c2530;
  font: 1rem/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h2 { margin: 2.5rem 0 .5rem; }
header p, small, summary, th { color: #566270; font-weight: 400; }
img { width: 100%; }
summary { cursor: pointer; }
.scores { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; }
th, td { padding: .3rem .5rem; text-align: right; border-bottom: 1px solid #dde2e8; }
.name { text-align: left; white-space: nowrap; }
"""


def html_report(study: Study, rows: list[Row]) -> str:
    rows, tallied = split(rows)
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>picohrv validation</title><style>{_STYLE}</style>",
        f"<header><h1>Validation against reference beats</h1><p>{escape(LEGEND)}</p></header>",
        _table(rows, ("set", "method"), MAIN | INTERVALS) if rows else "",
    ]
    if tallied:
        parts += [
            f"<h2>Rhythms</h2><p><small>{escape(TALLY_LEGEND)}</small></p>",
            _table(tallied, ("set", "kind", "method"), TALLIES),
        ]
    for row in rows:
        png = b64encode(agreement_png(study[row["set"]][row["method"]])).decode()
        breathing = breathing_line(row)
        recordings = _table(row["recordings"], ("file",), {"lag_s": ("lag s", ".3f")} | MAIN)
        parts += [
            f"<h2>{escape(row['set'])} <small>{escape(row['method'])}</small></h2>",
            f'<img src="data:image/png;base64,{png}"',
            ' alt="Bland-Altman plots above, regression plots below">',
            f"<p>{escape(breathing)}</p>" if breathing else "",
            f"<details><summary>Each recording</summary>{recordings}</details>",
        ]
    return "\n".join([*parts, "</html>\n"])


def _table(rows: list[Row], names: tuple[str, ...], columns: Columns) -> str:
    lines = [_line("th", names, (heading for heading, _ in columns.values()))]
    lines += [_line("td", (row[name] for name in names), cells(row, columns)) for row in rows]
    return f'<div class="scores"><table>{"".join(lines)}</table></div>'


def _line(tag: str, names: Iterable[str], figures: Iterable[str]) -> str:
    left = "".join(f'<{tag} class="name">{escape(name)}</{tag}>' for name in names)
    right = "".join(f"<{tag}>{escape(figure)}</{tag}>" for figure in figures)
    return f"<tr>{left}{right}</tr>"
