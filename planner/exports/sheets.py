"""CSV and Excel files in which users' text cannot become a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from planner.diagrams.svg import printable

Rows = Iterable[Sequence[Any]]
"""The first row is the header."""

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write_csv(rows: Rows) -> bytes:
    """With a byte-order mark, without which Excel reads UTF-8 as a legacy code page."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_defused, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def write_workbook(sheets: Mapping[str, Rows]) -> bytes:
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        rest = iter(rows)
        header, *sample = islice(rest, 100)
        for index, column in enumerate(zip(header, *sample, strict=True), start=1):
            widest = max(len(str(value)) for value in column)
            sheet.column_dimensions[get_column_letter(index)].width = min(widest, 60) + 3
        sheet.append([_cell(sheet, name, Font(bold=True)) for name in header])
        for row in chain(sample, rest):
            sheet.append(
                [_cell(sheet, value) if isinstance(value, str) else value for value in row]
            )
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _looks_like_formula(value: object) -> bool:
    return isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)


def _defused(value: object) -> object:
    """CSV has no types, so an apostrophe is the only way to say "text"."""
    return f"'{value}" if _looks_like_formula(value) else value


def _cell(sheet: Any, text: str, font: Font | None = None) -> Any:
    cell = WriteOnlyCell(sheet, printable(text))
    cell.data_type = "s"
    if _looks_like_formula(text):
        cell.quotePrefix = True  # Still text after someone edits the cell.
    if font:
        cell.font = font
    return cell
