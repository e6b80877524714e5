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
DASHES = ("", "-", "–", "—")
DIAGONAL = (*DASHES, "x", "X", "n/a", "N/A", "NA")
"""How a matrix marks a cell as empty: anywhere, and where a node meets itself."""

_NODE_SHEET = re.compile(r"node|site|knoten|standort|n[oœ]e?ud|nodo", re.I)
_TITLE_ROWS = 50
_MOST_HEADERS = 2_000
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
        self._index()

    def take_units(self, row: Row) -> bool:
        """Apply a row of units just below the header, if that is what the row is."""
        if self.shape == "matrix" or any(map(is_number, row.filled)):
            return False
        if row.text(self.first("source", "id", "name", "town")).strip("-[]()"):
            return False
        for index, column in enumerate(self.columns):
            if text := row.text(index).strip("-[]()°"):
                both = classify(f"{self.header.text(index)} ({text})")
                if both.unit or column.role == "length":
                    self.columns[index] = both
        self._index()
        return True

    def _index(self) -> None:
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
    previous, tried = table.header, 0
    for index, row in enumerate(sheet.rows):
        if row.number <= table.header.number or _repeats(row, table.header):
            continue
        apart = row.number > previous.number + 1 or len(previous.filled) == 1 or previous.is_comment
        previous = row
        if not table.rows and table.take_units(row):
            continue
        new = None
        if apart and _may_be_header(row, sheet.rows[index + 1 : index + 2]):
            limits.check_count(tried := tried + 1, _MOST_HEADERS, "rows that look like headers")
            new = _table_at(sheet, index, draft)
        if new:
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


def _may_be_header(row: Row, below: Sequence[Row]) -> bool:
    """A quick test. It asks for words, lest a link between nodes called A and B pass."""
    texts = row.filled
    if len(texts) < 2 or row.is_comment or not below:
        return False
    if not row.text(0) and below[0].text(0) in texts:
        return True  # A matrix with an empty corner, whose nodes may be numbers.
    if any(map(is_number, texts)):
        return False
    roles = {classify(text).role for text in texts[: limits.MAX_COLUMNS]}
    if {"source", "target"} <= roles or {"longitude", "latitude"} <= roles or {"x", "y"} <= roles:
        return max(map(len, texts)) > 2
    return below[0].filled[0] in texts and any(map(is_number, below[0].filled[1:]))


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
        return (
            None
            if _is_data(table, [*sheet.rows[max(0, index - _TITLE_ROWS) : index], *below])
            else table
        )
    roles = {column.role for column in columns}
    plane = {"x", "y"} <= roles and len(columns) > 2 and not any(map(is_number, header.filled))
    placed = plane or {"longitude", "latitude"} <= roles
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


def _is_data(table: Table, around: Sequence[Row]) -> bool:
    """Whether a header such as "Site A, Site B" is really a link between nodes of those names."""
    header, source, target = table.header, table.first("source"), table.first("target")
    ends = {header.text(source), header.text(target)}
    others = [text for text in header.filled if text not in ends]
    if any(map(is_number, ends)):
        return True
    if any(classify(text).role for text in others if not is_number(text)):
        return False
    if others and all(map(is_number, others)) and max(map(len, ends)) < 3:
        return True
    # Another table's header, with the same two words, is no evidence of such nodes.
    rows = (row for row in around if {row.text(source), row.text(target)} != ends)
    return any(ends & {row.text(source), row.text(target)} for row in rows)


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
    corner_cells = (cell for row in rows[:20] for cell in row.cells[left + 1 : left + 21])
    body = [cell for cell in corner_cells if cell not in DIAGONAL]
    numeric = 2 * sum(map(is_number, body)) > len(body)
    shared, corner = len(labels.intersection(names)), header.text(left)
    if not numeric or is_number(corner) or len(labels) < 2 or (corner and _key(corner) in names):
        return None
    if shared >= 2 and 2 * shared > min(len(labels), len(names)):
        alike = not any(map(is_number, labels)) or all(map(is_number, labels))
        return header if alike or shared == len(labels) or not corner else None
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
