"""Sorts a table's rows into data and the rest: comments, totals, footnotes and broken lines."""

import math
from collections.abc import Iterable, Iterator

from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.quantities import is_number, parse
from optimizer.formats.shared.wording import quote, some
from optimizer.formats.tables.grid import TOTAL, Row, Table


def data_rows(table: Table, draft: Draft) -> Iterator[Row]:
    """The rows to read. Whatever is left out, other than a plain comment, is reported."""
    sheet, width = table.sheet, len(table.header.cells)
    _check_titles(table, draft)
    widths = {len(row.cells) for row in table.rows[:-1] if not row.is_comment}
    unfinished = sheet.rows[-1] if sheet.ends_mid_line and sheet.rows else None
    known = table.named_nodes()
    footer = _footer_start(table)
    ignored = []
    for row in table.rows:
        short = row is unfinished and len(row.cells) < min(widths, default=0)
        if row.is_comment and len(row.filled) < len(table.header.filled):
            continue
        aside = row.is_comment or row.number >= footer or _is_total(table, row)
        if aside or (not short and _is_subheading(table, row, known)):
            ignored.append(f"{row} ({sheet.place(row)})")
        elif short:
            draft.fail(sheet.place(row), f"{row} is shorter than the other lines; is it cut off?")
        elif sheet.separator and any(cell != "" for cell in row.cells[width:]):
            draft.fail(
                sheet.place(row),
                f"{row} has more cells than the header's {width}; "
                f"put quotation marks around a name or number that holds the separator",
            )
        else:
            yield row
    draft.warn_of(ignored, "Ignored rows: {some}.")


def report_unused(
    table: Table, draft: Draft, used: Iterable[int | None], to: list[str], advice: str = ""
) -> None:
    """Unused ends and coordinates earn a warning, and so do cells that spill past the header."""
    filled = {i for row in table.rows for i, cell in enumerate(row.cells) if cell != ""}
    unused = sorted(filled.intersection(range(len(table.columns))).difference(used))
    names = []
    for column in unused:
        header, role = table.header.text(column), table.columns[column].role
        if header or column:  # An unnamed first column numbers the rows.
            names.append(quote(header) if header else f"column {column + 1}")
        if (column and not header) or role in ("other end", "longitude", "latitude"):
            to = draft.warnings
    if names:
        to.append(f"Ignored columns: {some(names)}.{advice}")


def _footer_start(table: Table) -> float:
    """Notes below the last gap: lone cells, or words about no node of a list that has numbers."""
    numeric = table.first("length", "traffic", "requests", "count")
    start = math.inf
    for index in range(len(table.rows) - 1, 0, -1):
        row = table.rows[index]
        if len(row.filled) > 1 and (numeric is None or row.text(numeric)):
            break
        if row.number > table.rows[index - 1].number + 1:
            start = row.number
    body = {name for row in table.rows if row.number < start for name in table.ends(row)} - {""}
    notes = (row for row in table.rows if row.number >= start and len(row.filled) > 1)
    if any(not body or body.intersection(table.ends(row)) for row in notes):
        return math.inf
    return start


def _is_subheading(table: Table, row: Row, known: set[str]) -> bool:
    """A lone cell such as "North ring". If it names a node, the row's other end is missing."""
    if table.shape == "nodes" or len(row.filled) > 1 or not known or all(table.ends(row)):
        return False
    return row.filled[0].casefold() not in known and not is_number(row.filled[0])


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
    called_so, last = bool(TOTAL.fullmatch(row.filled[0])), row is table.rows[-1]
    if table.shape == "pairs":
        a, b = table.ends(row)
        bare_sum = last and not (a or b) and all(map(is_number, row.filled))
        return bare_sum or (called_so and (a == b or not (a and b)))
    if not (called_so and last):
        return False
    if table.shape == "matrix":
        return True
    heights = [parse(other.cell(table.first("latitude", "y"))).readings for other in table.rows]
    *parts, whole = (min(readings.values(), key=abs, default=0) for readings in heights)
    return not whole or math.isclose(whole, sum(parts), abs_tol=0.01)
