"""The tables of a design's fibres and lightpaths."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Generic, Self, TypeVar

from optimizer.design import Lightpath
from optimizer.planning.equipment import PathFigures
from planner.survey import FibreUse, Survey
from planner.tables import wording

Row = TypeVar("Row")
Numbered = tuple[int, Lightpath]


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`word` writes a number for a page; a column without it holds text."""

    key: str
    title: str
    value: Callable[[Row], Any]
    word: Callable[[Any], str] | None = None

    @property
    def is_number(self) -> bool:
        return self.word is not None

    def text(self, row: Row) -> str:
        value = self.value(row)
        return wording.MISSING if value is None else (self.word or str)(value)


@dataclass(frozen=True)
class Table(Generic[Row]):
    """Cells are worked out on demand, so one page of a long table is cheap."""

    columns: Sequence[Column[Row]]
    rows: Sequence[Row]

    def values(self) -> Iterator[list[Any]]:
        return ([column.value(row) for column in self.columns] for row in self.rows)

    def ordered(self, ordering: str) -> Self:
        """By a column's key, descending after a minus; empty cells last. Else left as it is."""
        column = next((c for c in self.columns if c.key == ordering.removeprefix("-")), None)
        if column is None:
            return self
        cells = [(column.value(row), row) for row in self.rows]
        key: Callable[[Any], Any] = float if column.is_number else cache(wording.natural)
        filled = sorted(
            (cell for cell in cells if cell[0] is not None),
            key=lambda cell: key(cell[0]),
            reverse=ordering.startswith("-"),
        )
        empty = [cell for cell in cells if cell[0] is None]
        return replace(self, rows=[row for _, row in filled + empty])


def fibre_table(survey: Survey) -> Table[FibreUse]:
    columns: list[Column[FibreUse]] = [
        Column("from", "From", lambda use: use.fibre.tail),
        Column("to", "To", lambda use: use.fibre.head),
        Column("link", "Link", lambda use: use.fibre.link),
        Column("subnetwork", "Subnetwork", lambda use: use.subnetwork, wording.number),
        Column("km", "Length (km)", lambda use: _metres(use.km), wording.tenths),
        Column("useful", "Useful", lambda use: len(use.useful), wording.number),
        Column("waste", "Waste", lambda use: len(use.waste), wording.number),
        Column("lit", "Total", lambda use: use.lit, wording.number),
    ]
    if survey.channels:
        columns.append(
            Column("beyond", "Beyond the budget", lambda use: use.beyond, wording.number)
        )
    return Table(columns, survey.fibres)


def lightpath_table(survey: Survey, search: str = "") -> Table[Numbered]:
    """The lightpaths whose two ends, between them, contain every word of `search`."""

    def figures(row: Numbered) -> PathFigures:
        return survey.equipment.figures(row[1])

    def frequency(row: Numbered) -> float | None:
        return survey.grid.frequency_thz(row[1].wavelength)

    columns: list[Column[Numbered]] = [
        Column("number", "No.", lambda row: row[0], str),
        Column("source", "Source", lambda row: row[1].source),
        Column("target", "Target", lambda row: row[1].target),
        Column("subnetwork", "Subnetwork", lambda row: row[1].subnetwork, str),
        Column("wavelength", "Wavelength", lambda row: row[1].wavelength, str),
        Column("thz", "Frequency (THz)", frequency, wording.frequency),
        Column("hops", "Hops", lambda row: len(row[1].route) - 1, str),
        Column("km", "Length (km)", lambda row: _metres(figures(row).km), wording.tenths),
        Column("loss", "Loss (dB)", lambda row: round(figures(row).loss_db, 2), wording.tenths),
        Column("route", "Route", lambda row: " → ".join(row[1].route)),
    ]
    rows = list(enumerate(survey.design.lightpaths, start=1))
    for word in search.casefold().split():
        rows = [row for row in rows if word in f"{row[1].source} {row[1].target}".casefold()]
    return Table(columns, rows)


def _metres(km: float | None) -> float | None:
    """Rounded to the metre, which keeps the noise of summing out of spreadsheets."""
    return None if km is None else round(km, 3)
