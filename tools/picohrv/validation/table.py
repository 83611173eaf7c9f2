"""The scores as columns of text, for the terminal and the report."""

from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

Row = dict[str, Any]
Columns = dict[str, tuple[str, str]]  # key: heading, format

MAIN: Columns = {
    "f1_pct": ("F1 %", ".2f"),
    "limits_ms": ("limits ms", ".1f"),
    "error_ms": ("error ms", ".2f"),
    "wrong_pct": ("wrong %", ".1f"),
    "reported_pct": ("reported %", ".1f"),
    "rmssd_bias_ms": ("bias ms", "+z.1f"),
    "wide_right_pct": ("wide %", ".0f"),
    "rmssd_r2": ("r²", ".3f"),
}
INTERVALS: Columns = {
    "interval_bias_ms": ("interval bias ms", "+z.2f"),
    "interval_r2": ("interval r²", ".4f"),
}
TALLIES: Columns = {"windows": ("windows", "d")} | {
    key: MAIN[key] for key in ("error_ms", "wrong_pct", "reported_pct")
}
LEGEND = (
    "F1: beats right within 150 ms. Limits: 1.96 SD of the intervals' error. The rest are for the "
    "RMSSD of 30 s windows with a sound reference: its mean absolute error, the windows that were "
    "badly wrong, those that got a result, its bias, the windows of 100 ms or more that were right "
    "within 25 %, and where there is room its r²."
)
TALLY_LEGEND = (
    "By kind of 30 s window or clip. Wrong is off the RMSSD of the normal beats by over both 10 ms "
    "and 25 %, or any figure in fibrillation (AF). 'In 45 s' is the simulated meter's Analysis."
)


def cells(row: Row, columns: Columns) -> list[str]:
    return [
        "-" if row[key] is None else format(row[key], spec) for key, (_, spec) in columns.items()
    ]


def breathing_line(row: Row) -> str | None:
    if row["breaths_error"] is None:
        return None
    return (
        f"Breathing rate, {row['set']}, {row['method']}: mean error {row['breaths_error']:.2f} "
        f"a minute, in the {row['breaths_reported_pct']:.0f} % of 60 s windows that got one."
    )


def split(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Those of traces against reference beats, and those by kind of window."""
    return [row for row in rows if "kind" not in row], [row for row in rows if "kind" in row]


def show(rows: list[Row], console: Console) -> None:
    scored, tallied = split(rows)
    if scored:
        # With r² too, it would not fit 80 columns.
        columns = {key: MAIN[key] for key in MAIN if key != "rmssd_r2" or console.width >= 100}
        console.print(_table(scored, ("set",), columns))
        console.print(Text(f"\n{LEGEND}", "dim"))
    for line in filter(None, map(breathing_line, scored)):
        console.print(Text(line))
    if tallied:
        console.print(*["\n"] * bool(scored), _table(tallied, ("set", "kind"), TALLIES), sep="")
        console.print(Text(f"\n{TALLY_LEGEND}", "dim"))


def _table(rows: list[Row], groups: tuple[str, ...], columns: Columns) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    short = max(len(row["set"]) for row in rows) <= 24
    for name in (*groups, "method"):
        table.add_column(name, overflow="fold", no_wrap=name != "method" and short)
    for heading, _ in columns.values():
        table.add_column(heading.replace(" ", "\n"), justify="right", no_wrap=True)
    before: list[str] = []
    for row in rows:
        names = [row[group] for group in groups]
        shown = [Text("" if names == before else name) for name in names]
        table.add_row(*shown, row["method"], *cells(row, columns))
        before = names
    return table
