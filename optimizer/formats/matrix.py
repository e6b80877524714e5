"""A demand matrix: a row for each source, a column for each target."""

import re
from collections import Counter

from optimizer.formats import limits
from optimizer.formats.columns import classify, title_unit
from optimizer.formats.draft import DemandEntry, Draft, Value
from optimizer.formats.quantities import is_number, parse
from optimizer.formats.rows import data_rows
from optimizer.formats.sheet import Row
from optimizer.formats.table import DASHES, DIAGONAL, TOTAL, Table
from optimizer.formats.traffic import REQUESTS
from optimizer.formats.wording import count, quote, some

_DISTANCES = re.compile(r"distan|length|\bkm\b|\bmiles\b|entfernung|adjacen", re.I)
_TARGETS_DOWN = re.compile(r"(to|target|destination|dst)\s*[\\/|]\s*(from|source|origin|src)", re.I)


def holds_distances(table: Table) -> bool:
    return any(_DISTANCES.search(text) for text in (_corner(table), *table.captions))


def read(table: Table, draft: Draft) -> None:
    sheet, header, left = table.sheet, table.header, _left(table)
    rows = list(data_rows(table, draft))
    columns = _columns(table, draft, rows, left)
    labels = [label for column in columns if (label := header.text(column))]
    _check_labels(table, draft, labels, [row.text(left) for row in rows])
    unit, transposed = _unit(table, draft), _TARGETS_DOWN.fullmatch(_corner(table))
    blanks = 0
    # A lower triangle's rows end at the diagonal. In any other short row, values may have shifted.
    triangle = all(_ends_at_diagonal(row, header, left) for row in rows)
    for row in rows:
        if sheet.separator and not triangle and len(row.cells) <= max(columns, default=0):
            draft.fail(
                sheet.place(row), f"{row} has fewer cells than the header; which is missing?"
            )
        for column in columns:
            ends, cell = (row.text(left), header.text(column)), row.cell(column)
            if cell in (DIAGONAL if ends[0] == ends[1] else DASHES):
                blanks += bool(ends[1]) and ends[0] != ends[1]
            elif not _is_zero(cell):
                place = sheet.place(row, column)
                source, target = reversed(ends) if transposed else ends
                draft.add_demand(DemandEntry(place, "", source, target, Value(cell, place, unit)))
    draft.notes.append(f"The matrix has a row for each {'target' if transposed else 'source'}.")
    if blanks:
        draft.warnings.append(f"Read {count(blanks, 'blank cell')} of the matrix as no demand.")


def _columns(table: Table, draft: Draft, rows: list[Row], left: int) -> list[int]:
    """The columns of demands: not the totals, and not remarks."""
    names = {row.text(left) for row in rows}
    width = max(len(row.cells) for row in (table.header, *rows))
    limits.check_count(width * len(rows), limits.MAX_ELEMENTS, "cells")
    columns, ignored = [], []
    for column in range(left + 1, width):
        label = table.header.text(column)
        cells = [] if label in names else [row.cell(column) for row in rows if row.text(column)]
        if label in names or (any(map(is_number, cells)) and not TOTAL.fullmatch(label)):
            columns.append(column)
        elif label or cells:
            ignored.append(quote(label))
    if ignored:
        draft.warnings.append(f"Ignored columns: {some(ignored)}.")
    return columns


def _left(table: Table) -> int:
    """The column that names the rows."""
    first = next((row for row in table.rows if not row.is_comment), table.header)
    return next(column for column, cell in enumerate(first.cells) if cell != "")


def _corner(table: Table) -> str:
    return table.header.text(_left(table))[:200]


def _unit(table: Table, draft: Draft) -> str | None:
    role, unit = classify(corner := _corner(table))
    if role in ("requests", "count"):
        return REQUESTS
    stated = unit or (title_unit(corner, "traffic") if len(corner) > 2 else None)
    return stated or table.caption_unit("traffic", draft)


def _ends_at_diagonal(row: Row, header: Row, left: int) -> bool:
    return row.text(left) in (header.text(len(row.cells) - 1), header.text(len(row.cells)))


def _is_zero(cell: str | float) -> bool:
    readings, suffix = parse(cell)
    return set(readings.values()) == {0} and not suffix


def _check_labels(table: Table, draft: Draft, across: list[str], down: list[str]) -> None:
    place = table.sheet.place(table.header)
    for side, labels in (("columns", across), ("rows", down)):
        for label, times in Counter(labels).items():
            if times > 1:
                draft.fail(place, f"the matrix has {times} {side} for {quote(label)}")
    if len(across) != len(down):
        draft.warnings.append(
            f"The matrix is not square: it has {count(len(down), 'row')} and "
            f"{count(len(across), 'column')}. Is it cut off?"
        )
