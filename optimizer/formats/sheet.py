"""A grid of cells, from a CSV file or a workbook, and the names of its places."""

from dataclasses import dataclass
from typing import NamedTuple

from optimizer.formats.draft import Value
from optimizer.formats.graph import as_text
from optimizer.formats.names import FORMULA_ERROR
from optimizer.formats.wording import quote

Cell = str | float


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
