"""A table as an Excel workbook, with numbers, dates and text each as what it is."""

import io
import re
from collections.abc import Sequence
from datetime import date, datetime

from openpyxl import Workbook
from openpyxl.styles import Font

_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST = 30


def as_workbook(table: Sequence[Sequence[object]]) -> bytes:
    """The first row names the columns."""
    book = Workbook()
    sheet = book.active
    sheet.title = "History"
    for row, values in enumerate(table, 1):
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column)
            if isinstance(value, bool | date | None) or _is_figure(value):
                cell.value = value
            else:
                cell.value = _NOT_IN_XML.sub(" ", str(value))
                cell.data_type = "s"  # or text that starts with = would be a formula
                cell.quotePrefix = True  # and would become one when it is edited
            if isinstance(value, datetime):
                cell.number_format = "yyyy-mm-dd hh:mm"
    for cells in sheet.columns:
        cells[0].font = Font(bold=True)
        widest = max(len(str(cell.value or "")) for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(_WIDEST, widest + 4)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _is_figure(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e15
