"""CSV and Excel files in which users' text cannot become a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from xlsxwriter import Workbook

from planner.diagrams.svg import printable

Rows = Iterable[Sequence[Any]]
"""The first row is the header."""

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_LONGEST_TEXT = 32_767
"""That a cell can hold."""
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
    file = io.BytesIO()
    with Workbook(file, {"constant_memory": True}) as book:
        bold = book.add_format({"bold": True})
        quoted = book.add_format({"quote_prefix": True})  # Still text after someone edits it.
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            rest = iter(rows)
            header, *sample = islice(rest, 100)
            for x, column in enumerate(zip(header, *sample, strict=True)):
                sheet.set_column(x, x, min(max(len(str(value)) for value in column), 60) + 3)
                _write_text(sheet, 0, x, header[x], bold)
            for y, row in enumerate(chain(sample, rest), start=1):
                for x, value in enumerate(row):
                    if isinstance(value, str):
                        look = quoted if _looks_like_formula(value) else None
                        _write_text(sheet, y, x, value, look)
                    elif isinstance(value, bool):
                        sheet.write_boolean(y, x, value)
                    elif value is not None:
                        sheet.write_number(y, x, value)
    return file.getvalue()


def _looks_like_formula(value: object) -> bool:
    return isinstance(value, str) and _FORMULA.match(value) is not None


def _defused(value: object) -> object:
    """CSV has no types, so an apostrophe is the only way to say "text"."""
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def _write_text(sheet: Any, y: int, x: int, text: str, look: Any) -> None:
    text = printable(text)[:_LONGEST_TEXT]
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped. In pieces it can't.
        sheet.write_rich_string(y, x, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(y, x, text, look)
