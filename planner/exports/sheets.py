"""CSV and Excel files in which users' text cannot become a formula."""

import csv
import io
import re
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

_SIGN = r"[-=+@\uff0d\uff1d\uff0b\uff20\ufe63\ufe66\ufe62\ufe6b]"
"""What starts a formula, also in the full-width and small forms of East Asian text."""
_SKIPPED = r'(?![\t\r\n])[\s"\x00-\x1f\u200b-\u200f\u2060\ufeff]'
_FORMULA = re.compile(rf"^(?=[\t\r\n])|(?:^|(?<=[;\t\r\n]))(?=(?:{_SKIPPED})*{_SIGN})")
"""Where a formula could start. A spreadsheet that expects semicolons or tabs ignores the quotation
marks around a cell, and starts a new one after each of those, and after each line break."""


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
    return isinstance(value, str) and _FORMULA.match(value) is not None


def _defused(value: object) -> object:
    """CSV has no types, so an apostrophe is the only way to say "text"."""
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def _cell(sheet: Any, text: str, font: Font | None = None) -> Any:
    cell = WriteOnlyCell(sheet, printable(text))
    cell.data_type = "s"
    if _looks_like_formula(text):
        cell.quotePrefix = True  # Still text after someone edits the cell.
    if font:
        cell.font = font
    return cell
