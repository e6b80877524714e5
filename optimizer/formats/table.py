"""Finds the tables in a sheet: each one's header, its kind of content, and its rows of data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from optimizer.formats import limits
from optimizer.formats.columns import Column, Role, classify, title_unit
from optimizer.formats.draft import Draft, Value
from optimizer.formats.names import tidy
from optimizer.formats.quantities import is_number
from optimizer.formats.sheet import Row, Sheet
from optimizer.formats.wording import quote

Shape = Literal["pairs", "nodes", "matrix"]

TOTAL = re.compile(r"(grand |sub)?(totals?|totale|sum|summe|gesamt|somme|suma|σ)\b.{0,20}", re.I)
_NODE_SHEET = re.compile(r"node|site|knoten|standort|n[oœ]e?ud|nodo", re.I)
_TITLE_ROWS = 50
_MATRIX_SAMPLE = 600


@dataclass
class Table:
    sheet: Sheet
    shape: Shape
    header: Row
    columns: list[Column]
    titles: list[Row]
    rows: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._roles: dict[Role, list[int]] = {}
        for index, column in enumerate(self.columns):
            self._roles.setdefault(column.role, []).append(index)

    def every(self, role: Role) -> list[int]:
        return self._roles.get(role, [])

    def first(self, *roles: Role) -> int | None:
        """The leftmost column of the first of these roles that the table has."""
        return next((self._roles[role][0] for role in roles if role in self._roles), None)

    def value(self, row: Row, column: int | None, unit: str | None = None) -> Value | None:
        return self.sheet.value(row, column, unit)

    @property
    def captions(self) -> list[str]:
        """What is written above the table, nearest first, and its sheet's name."""
        return [
            *(text for row in reversed(self.titles) for text in row.filled[:5]),
            self.sheet.name,
        ]

    def caption_unit(self, kind: Literal["length", "traffic"], draft: Draft) -> str | None:
        for caption in self.captions:
            if len(caption) > 2 and (unit := title_unit(caption[:200], kind)):
                draft.notes.append(f"The unit {unit} is taken from {quote(caption)}.")
                return unit
        return None


def find_tables(sheet: Sheet, draft: Draft) -> Iterator[Table]:
    """The sheet's tables from top to bottom; a second one needs a gap or a title above it."""
    table = _first_table(sheet, draft)
    if not table:
        return
    previous = table.header
    for index, row in enumerate(sheet.rows):
        if row.number <= table.header.number or _repeats(row, table.header):
            continue
        apart = row.number > previous.number + 1 or len(previous.filled) == 1 or previous.is_comment
        previous = row
        if apart and not row.is_comment and (new := _next_table(sheet, index, draft)):
            while table.rows and (len(table.rows[-1].filled) == 1 or table.rows[-1].is_comment):
                new.titles.insert(0, table.rows.pop())
            yield table
            table = new
        else:
            table.rows.append(row)
    yield table


def _repeats(row: Row, header: Row) -> bool:
    """Exports repeat the header on each page. "A, B" is more likely a link."""
    return row.cells == header.cells and len("".join(row.filled)) > 2


def _first_table(sheet: Sheet, draft: Draft) -> Table | None:
    """A header in a comment counts only where the sheet has no other."""
    top = range(min(_TITLE_ROWS, len(sheet.rows)))
    plain = [index for index in top if not _is_remark(sheet.rows[index])]
    remarks = [index for index in reversed(top) if _is_remark(sheet.rows[index])]
    for index in (*plain, *remarks):
        if table := _table_at(sheet, index, draft):
            table.titles = sheet.rows[:index]
            return table
    return _headless_table(sheet, draft)


def _is_remark(row: Row) -> bool:
    return row.is_comment and row.text(0) != "#"  # That is the header of a column of numbers.


def _next_table(sheet: Sheet, index: int, draft: Draft) -> Table | None:
    row = sheet.rows[index]
    if any(map(is_number, row.filled)) or len(row.filled) < 2:
        return None
    table = _table_at(sheet, index, draft)
    if table and table.shape == "pairs" and len(row.text(table.first("source"))) < 3:
        return None  # A row of data between nodes called A and B.
    return table


def _table_at(sheet: Sheet, index: int, draft: Draft) -> Table | None:
    header, below = sheet.rows[index], sheet.rows[index + 1 : index + 1 + _MATRIX_SAMPLE]
    if matrix := _matrix_header(header, below, draft):
        return Table(sheet, "matrix", matrix, [], [])
    if len(header.cells) > limits.MAX_COLUMNS:
        return None
    columns = [
        classify(header.text(i), draft.options.length_column) for i in range(len(header.cells))
    ]
    table = Table(sheet, "pairs", header, columns, [])
    if table.every("source") and table.every("target"):
        return None if _is_data(table, below) else table
    roles = {column.role for column in columns}
    placed = {"longitude", "latitude"} <= roles or {"x", "y"} <= roles
    listed = draft.purpose == "nodes" or _NODE_SHEET.search(sheet.name)
    if placed or (listed and roles & {"id", "name", "town"} and _spans_rows(header, below)):
        table.shape = "nodes"
        return table
    return None


def _spans_rows(header: Row, below: Sequence[Row]) -> bool:
    """A title such as "Nodes" is narrower than the rows below it, or stands above a header."""
    return (
        bool(below)
        and len(header.filled) >= len(below[0].filled)
        and (
            len(header.filled) > 1 or not classify(below[0].text(0)).role.startswith(("name", "id"))
        )
    )


def _is_data(table: Table, below: Sequence[Row]) -> bool:
    """Whether a header such as "A, B" is really the first link of a list without one."""
    source, target = table.first("source"), table.first("target")
    ends = {table.header.text(source), table.header.text(target)}
    others = [text for text in table.header.filled if text not in ends]
    if any(is_number(text) for text in ends):
        return True
    if others:
        return all(map(is_number, others)) and max(map(len, ends)) < 3
    named = any(ends & {row.text(source), row.text(target)} for row in below)
    return named and max(map(len, ends)) < 3


def _matrix_header(header: Row, below: Sequence[Row], draft: Draft) -> Row | None:
    """The row, if it names the same nodes as the column at its left, with numbers between."""
    rows = [row for row in below if not row.is_comment]
    if not rows or len(header.filled) < 2:
        return None
    left = next(i for i, cell in enumerate(rows[0].cells) if cell != "")
    names = [_key(row.text(left)) for row in rows]
    if [*map(_key, header.filled)] == names and header.cell(left) != "":
        header = header._replace(cells=["", *header.cells])  # No corner cell, as R writes it.
    labels = {_key(header.text(i)) for i in range(left + 1, len(header.cells))} - {""}
    body = [cell for row in rows[:20] for cell in row.cells[left + 1 : left + 21] if cell != ""]
    numeric = 2 * sum(map(is_number, body)) > len(body)
    shared, corner = len(labels.intersection(names)), header.text(left)
    if not numeric or is_number(corner) or len(labels) < 2:
        return None
    if shared >= 2 and 2 * shared > min(len(labels), len(names)):
        lettered = not any(map(is_number, labels)) or all(map(is_number, labels))
        return header if (lettered and _key(corner) not in names) or shared == len(labels) else None
    known = any(len(label) > 1 and classify(label).role for label in labels)
    return header if draft.purpose == "demands" and not corner and not known else None


def _key(name: str) -> str:
    return tidy(name).casefold()


def _headless_table(sheet: Sheet, draft: Draft) -> Table | None:
    """Rows of two names and perhaps a number, where the first row's names come up again."""
    start = next((i for i, r in enumerate(sheet.rows) if r.filled[1:] and not r.is_comment), None)
    if start is None or not sheet.separator:
        return None
    first, *rest = (row for row in sheet.rows[start:] if not row.is_comment)
    width, ends = len(first.filled), {first.text(0), first.text(1)}
    if width > 3 or "" in ends or (width == 3 and not is_number(first.cell(2))):
        return None
    if not any(ends & {row.text(0), row.text(1)} for row in rest) or draft.purpose == "nodes":
        return None
    third: Role = "traffic" if draft.purpose == "demands" else "length"
    roles: list[Role] = ["source", "target", third]
    draft.warnings.append(
        f"The table has no header, so its columns are read as {', '.join(roles[:width])}."
    )
    header = Row(first.number - 1, [*roles[:width]])
    return Table(sheet, "pairs", header, [Column(r) for r in roles[:width]], sheet.rows[:start])
