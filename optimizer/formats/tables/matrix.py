"""A matrix of demands or links: a row for each source, a column for each target."""

import re
from collections import Counter

from optimizer.formats.shared import limits
from optimizer.formats.shared.column_names import classify, title_unit
from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, Value
from optimizer.formats.shared.quantities import REQUESTS, is_number, parse
from optimizer.formats.shared.wording import count, quote
from optimizer.formats.tables.grid import DASHES, DIAGONAL, TOTAL, Row, Table
from optimizer.formats.tables.row_filter import data_rows

_CONTENTS = {
    "traffic": re.compile(r"traff?ic|demand|bedarf|verkehr|wavelength|request", re.I),
    "distance": re.compile(r"distan|length|\bkm\b|\bmiles\b|entfernung|adjacen", re.I),
    "latency": re.compile(r"latenc|delay|\brtt\b", re.I),
    "cost": re.compile(r"\bcosts?\b|\bprices?\b|kosten", re.I),
    "loss": re.compile(r"\bloss|attenuation|\b[og]?snr\b|\bdb\b", re.I),
}
_TARGETS_DOWN = re.compile(r"(to|target|destination|dst)\s*[\\/|]\s*(from|source|origin|src)", re.I)


def content(table: Table) -> str:
    """What the nearest title that tells says the matrix holds. Untitled, it holds traffic."""
    titles = (_corner(table), *table.captions)
    told = (name for title in titles for name, words in _CONTENTS.items() if words.search(title))
    return next(told, "traffic")


def read_demands(table: Table, draft: Draft) -> None:
    unit, transposed = _unit(table, draft), _TARGETS_DOWN.fullmatch(_corner(table))
    entries, blanks = _entries(table, draft)
    for ends, value in entries:
        source, target = reversed(ends) if transposed else ends
        draft.add_demand(DemandEntry(value.place, "", source, target, value._replace(unit=unit)))
    draft.notes.append(
        f"The matrix at {table.sheet.place(table.header)} is read as demands, "
        f"with a row for each {'target' if transposed else 'source'}."
    )
    if blanks:
        draft.warnings.append(f"Read {count(blanks, 'blank cell')} of the matrix as no demand.")


def read_links(table: Table, draft: Draft) -> None:
    """A matrix of lengths, or of ones, with gaps where there is no link."""
    entries, _ = _entries(table, draft)
    pairs = {frozenset(ends) for ends, _ in entries if ends[0] != ends[1]}
    nodes = len({name for pair in pairs for name in pair})
    measured = any(set(parse(value.raw).readings.values()) != {1} for _, value in entries)
    if measured and len(pairs) == nodes * (nodes - 1) // 2:
        draft.fail(
            table.sheet.place(table.header),
            "a full distance matrix does not say where the links are; leave the other cells "
            "blank, or use a link list",
        )
        return
    unit = title_unit(_corner(table), "length") or table.caption_unit("length", draft)
    draft.link_lines = "arrows"
    for ends, value in entries:
        spans = (value._replace(unit=unit),) if measured else ()
        draft.add_link(LinkEntry(value.place, "", *ends, spans))
    draft.warnings.append("Each cell of the matrix that is not blank or zero is read as a link.")


def _entries(table: Table, draft: Draft) -> tuple[list[tuple[tuple[str, str], Value]], int]:
    """The cells that are not zero, each with its row's and column's name; how many are blank."""
    sheet, header, left = table.sheet, table.header, _left(table)
    rows = list(data_rows(table, draft))
    columns = _columns(table, draft, rows, left)
    labels = [label for column in columns if (label := header.text(column))]
    _check_labels(table, draft, labels, [row.text(left) for row in rows])
    entries = []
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
                entries.append((ends, Value(cell, sheet.place(row, column))))
                limits.check_count(len(entries), limits.MAX_DEMANDS, "values in a matrix")
    return entries, blanks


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
    draft.warn_of(ignored, "Ignored columns: {some}.")
    return columns


def _left(table: Table) -> int:
    """The column that names the rows."""
    return next((row for row in table.rows if not row.is_comment), table.header).start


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
