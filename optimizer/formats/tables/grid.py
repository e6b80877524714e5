"""A sheet of cells, from a CSV file or a workbook, and a table within it."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from optimizer.formats.shared.column_names import Column, Measure, Role, classify, title_unit
from optimizer.formats.shared.draft import Draft, Value
from optimizer.formats.shared.fields import as_text
from optimizer.formats.shared.names import FORMULA_ERROR
from optimizer.formats.shared.quantities import REQUESTS, is_number
from optimizer.formats.shared.wording import quote

Cell = str | float

AMOUNTS: tuple[Role, ...] = ("traffic", "capacity", "requests", "count", "services")

Shape = Literal["pairs", "nodes", "matrix"]

TOTAL = re.compile(
    r"(grand |sub)?(totals?|totale|sum|summe|gesamt|somme|suma|σ|average|mean)\b.{0,20}", re.I
)
DASHES = ("", "-", "–", "—")
DIAGONAL = (*DASHES, "x", "X", "*", "\\", "n/a", "N/A", "NA")
"""How a matrix marks a cell as empty: anywhere, and where a node meets itself."""


class Row(NamedTuple):
    """A row that is not empty. Text in its `cells` is trimmed."""

    number: int
    cells: list[Cell]

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        return as_text(self.cell(column))

    @property
    def texts(self) -> list[str]:
        return [as_text(cell) for cell in self.cells]

    @property
    def filled(self) -> list[str]:
        return [as_text(cell) for cell in self.cells if cell != ""]

    @property
    def start(self) -> int:
        """The first column that is filled."""
        return next(column for column, cell in enumerate(self.cells) if cell != "")

    @property
    def is_comment(self) -> bool:
        first = self.text(0)
        marked = f"{first} ".startswith(("#", "//", "% ", "```"))
        return marked and not FORMULA_ERROR.fullmatch(first)

    def __str__(self) -> str:
        return quote(", ".join(self.filled[:20]))


@dataclass(frozen=True)
class Sheet:
    """`name` is a worksheet's, or a file's in an archive. A worksheet has no `separator`."""

    name: str
    rows: list[Row]
    separator: str = ""
    ends_mid_line: bool = False
    first_column: int = 0
    """The file's column for each row's first cell, where labels have been put before the rows."""

    def place(self, row: Row, column: int | None = None) -> str:
        column = column if column is None else column + self.first_column
        if self.separator:
            line = f"{quote(self.name)}, line" if self.name else "line"
            return f"{line} {row.number}" + ("" if column is None else f", column {column + 1}")
        where = "row " if column is None else f"cell {_letters(column)}"
        return f"sheet {quote(self.name)}, {where}{row.number}"

    def value(self, row: Row, column: int | None, unit: str | None = None) -> Value | None:
        cell = row.cell(column)
        return None if cell == "" else Value(cell, self.place(row, column), unit)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def split_ends(text: str) -> tuple[str, str]:
    """The two names in "Bonn - Kiel". The second is blank unless the text has just two."""
    for mark in ("<->", "->", "↔", "→", " -- ", " - ", " – ", " to ", "–", "-"):
        if len(parts := text.split(mark)) == 2:
            return parts[0].strip(), parts[1].strip()
    return text, ""


@dataclass
class Table:
    sheet: Sheet
    shape: Shape
    header: Row
    columns: list[Column]
    titles: list[Row]
    rows: list[Row] = field(default_factory=list)
    joined: int | None = None
    """The column that holds both ends, as in "Bonn - Kiel", if there is one."""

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

    def every(self, role: Role, *more: Role) -> list[int]:
        """The columns of these roles, role by role."""
        return [column for each in (role, *more) for column in self._roles.get(each, ())]

    def first(self, *roles: Role) -> int | None:
        """The leftmost column of the first of these roles that the table has."""
        return next((self._roles[role][0] for role in roles if role in self._roles), None)

    def ends(self, row: Row) -> tuple[str, str]:
        if self.joined is not None:
            return split_ends(row.text(self.joined))
        return row.text(self.first("source")), row.text(self.first("target"))

    def named_nodes(self) -> set[str]:
        """The names above a matrix, or in a list's rows that have both ends, in lower case."""
        if self.shape == "matrix":
            return {name.casefold() for name in self.header.filled}
        pairs = (self.ends(row) for row in self.rows if not row.is_comment)
        return {name.casefold() for ends in pairs if all(ends) for name in ends}

    def value(self, row: Row, column: int | None, unit: str | None = None) -> Value | None:
        return self.sheet.value(row, column, unit)

    @property
    def captions(self) -> list[str]:
        """What is written above the table, nearest first, and its sheet's name."""
        above = (text for row in reversed(self.titles) for text in row.filled[:5])
        return [*above, self.sheet.name]

    def caption_unit(self, kind: Measure, draft: Draft, counts: bool = True) -> str | None:
        for caption in self.captions:
            unit = title_unit(caption[:200], kind) if len(caption) > 2 else None
            if unit and (counts or unit != REQUESTS):
                draft.notes.append(f"The unit {unit} is taken from {quote(caption)}.")
                return unit
        return None
