"""CSV and Excel files in which users' text cannot become a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from xlsxwriter import Workbook

from optimizer.formats.tables.defusing import defused, looks_like_formula
from planner.diagrams.svg import printable
from planner.tables.design import Table

Rows = Iterable[Sequence[Any]]
"""The first row is the header."""

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_LONGEST_TEXT = 32_767
"""That a cell can hold."""


def rows_of(table: Table) -> Rows:
    return chain([[column.title for column in table.columns]], table.values())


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
                        look = quoted if looks_like_formula(value) else None
                        _write_text(sheet, y, x, value, look)
                    elif isinstance(value, bool):
                        sheet.write_boolean(y, x, value)
                    elif value is not None:
                        sheet.write_number(y, x, value)
    return file.getvalue()


def _defused(value: object) -> object:
    return defused(value) if isinstance(value, str) else value


def _write_text(sheet: Any, y: int, x: int, text: str, look: Any) -> None:
    text = printable(text)[:_LONGEST_TEXT]
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped. In pieces it can't.
        sheet.write_rich_string(y, x, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(y, x, text, look)
