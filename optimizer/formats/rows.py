"""Sorts a table's rows into data and the rest: comments, totals, footnotes and broken lines."""

import math
from collections.abc import Iterator

from optimizer.formats.draft import Draft
from optimizer.formats.quantities import is_number, parse
from optimizer.formats.sheet import Row
from optimizer.formats.table import TOTAL, Table
from optimizer.formats.wording import some


def data_rows(table: Table, draft: Draft) -> Iterator[Row]:
    """The rows to read. Whatever is left out, other than a plain comment, is reported."""
    sheet, width = table.sheet, len(table.header.cells)
    _check_titles(table, draft)
    widths = {len(row.cells) for row in table.rows[:-1] if not row.is_comment}
    last_full = max((row.number for row in table.rows if len(row.filled) > 1), default=0)
    ignored, previous, footer = [], table.header, False
    for row in table.rows:
        footer = footer or (0 < last_full < row.number and row.number > previous.number + 1)
        previous = row
        if row.is_comment and len(row.filled) < len(table.header.filled):
            continue
        if row.is_comment or footer or _is_total(table, row):
            ignored.append(f"{row} ({sheet.place(row)})")
        elif sheet.separator and any(cell != "" for cell in row.cells[width:]):
            draft.fail(
                sheet.place(row),
                f"{row} has more cells than the header's {width}; "
                f"put quotation marks around a name or number that holds the separator",
            )
        elif sheet.ends_mid_line and row is sheet.rows[-1] and len(row.cells) < min(widths or {0}):
            draft.fail(sheet.place(row), f"{row} is shorter than the other lines; is it cut off?")
        else:
            yield row
    if ignored:
        draft.warnings.append(f"Ignored rows: {some(ignored)}.")


def _check_titles(table: Table, draft: Draft) -> None:
    """Sorting a sheet can move its header down among the data."""
    numeric = table.first("length", "traffic", "requests", "count", "longitude", "x")
    named = table.first("target", "id", "name", "town")
    for row in table.titles:
        full = len(row.filled) >= min(3, len(table.header.filled))
        if full and not row.is_comment and row.text(named) and is_number(row.cell(numeric)):
            draft.fail(table.sheet.place(row), f"{row} looks like data, but is above the header")
    if titles := [str(row) for row in table.titles if not row.is_comment]:
        draft.notes.append(f"Skipped above the header: {some(titles)}.")


def _is_total(table: Table, row: Row) -> bool:
    """A node may be called Total, so the name alone does not tell."""
    if not TOTAL.fullmatch(row.filled[0]):
        return False
    if table.shape == "pairs":
        ends = row.text(table.first("source")), row.text(table.first("target"))
        return "" in ends or ends[0] == ends[1]
    if row is not table.rows[-1]:
        return False
    if table.shape == "matrix":
        return True
    heights = [parse(other.cell(table.first("latitude", "y"))).readings for other in table.rows]
    *parts, whole = (min(readings.values(), key=abs, default=0) for readings in heights)
    return not whole or math.isclose(whole, sum(parts), abs_tol=0.01)
