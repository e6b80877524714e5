"""The tables of a design's fibres and lightpaths."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from optimizer.planning.packed import PackedDesign
from planner.survey import FibreUse, Survey
from planner.tables import wording
from planner.tables.lightpaths import LightpathRows, Numbered

Row = TypeVar("Row")


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`word` writes a number for a page; a column without it holds text."""

    key: str
    title: str
    value: Callable[[Row], Any]
    word: Callable[[Any], str] | None = None
    keys: Callable[[], NDArray[Any]] | None = None
    """For `LightpathRows`, which are too many to sort by their cells."""
    digits: int | None = None
    """The decimals that a file gets, which keeps the noise of summing out of spreadsheets."""
    missing: str = wording.MISSING

    @property
    def is_number(self) -> bool:
        return self.word is not None

    @property
    def style(self) -> str:
        """Its cells' class on a page. Only routes and lists of parts are long enough to wrap."""
        wraps = self.key.endswith(("route", "parts"))
        return "number" if self.is_number else "long" if wraps else ""

    def text(self, row: Row) -> str:
        value = self.value(row)
        return self.missing if value is None else (self.word or str)(value)

    def exported(self, row: Row) -> Any:
        value = self.value(row)
        return value if value is None or self.digits is None else round(value, self.digits)


@dataclass(frozen=True)
class Table(Generic[Row]):
    """Cells are worked out on demand, so one page of a long table is cheap."""

    columns: Sequence[Column[Row]]
    rows: Sequence[Row]

    def values(self) -> Iterator[list[Any]]:
        return ([column.exported(row) for column in self.columns] for row in self.rows)

    def ordered(self, ordering: str) -> Self:
        """By a column's key, descending after a minus; empty cells last. Else left as it is."""
        column = next((c for c in self.columns if c.key == ordering.removeprefix("-")), None)
        if column is None:
            return self
        descending = ordering.startswith("-")
        if column.keys and isinstance(self.rows, LightpathRows):
            rows: Sequence[Any] = self.rows.sorted_by(column.keys(), descending)
            return replace(self, rows=rows)
        cells = [(column.value(row), row) for row in self.rows]
        key: Callable[[Any], Any] = float if column.is_number else cache(wording.natural)
        filled = sorted(
            (cell for cell in cells if cell[0] is not None),
            key=lambda cell: key(cell[0]),
            reverse=descending,
        )
        empty = [cell for cell in cells if cell[0] is None]
        return replace(self, rows=[row for _, row in filled + empty])


def fibre_table(survey: Survey) -> Table[FibreUse]:
    columns: list[Column[FibreUse]] = [
        Column("from", "From", lambda use: use.fibre.tail),
        Column("to", "To", lambda use: use.fibre.head),
        Column("link", "Link", lambda use: use.fibre.link),
        Column("subnetwork", "Subnetwork", lambda use: use.subnetwork, wording.number),
        Column("km", "Length (km)", lambda use: use.km, wording.tenths, digits=3),
        Column("useful", "Useful", lambda use: len(use.useful), wording.number),
        Column("waste", "Waste", lambda use: len(use.waste), wording.number),
        Column("lit", "Total", lambda use: use.lit, wording.number),
    ]
    if survey.channels or survey.off_grid:
        title = f"Beyond {survey.limit_name}"
        columns.append(Column("beyond", title, lambda use: use.beyond, wording.number))
    return Table(columns, survey.fibres)


def figure_column(
    key: str, title: str, word: Callable[[Any], str], of_all: Callable[[], Any], **more: Any
) -> Column[Numbered]:
    """`of_all` gives a number for every lightpath, or NaN. It is called once, if at all."""
    values = cache(of_all)

    def value(row: Numbered) -> float | None:
        number = values().item(row[0] - 1)
        return None if math.isnan(number) else number

    return Column(key, title, value, word, values, **more)


def lightpath_table(
    survey: Survey, search: str = "", services: bool = False, only_new: bool = False
) -> Table[Numbered]:
    """The lightpaths whose two ends, between them, contain every word of `search`.

    With `services`, for a duplex design, a row stands for both directions and their backups.
    """
    design, equipment, grid = survey.design, survey.equipment, survey.grid
    rows = everything = LightpathRows(design)
    for word in dict.fromkeys(search.split()):
        rows = rows.containing(word)
    rows = rows.working().one_way() if services else rows
    rows = rows.only(survey.is_new) if only_new else rows
    arrow = " ↔ " if services else " → "

    def frequencies() -> NDArray[np.float64]:
        by_channel = np.array([grid.frequency_thz(n) for n in range(grid.channels + 2)], float)
        return by_channel.take(design.rows["wavelength"], mode="clip")

    def owners() -> NDArray[np.int64]:
        return np.array(design.trees.owners)[design.rows["first"]]

    columns: list[Column[Numbered]] = [
        figure_column("number", "No.", str, lambda: np.arange(len(everything)) + 1),
        Column("source", "Source", lambda row: row[1].source, keys=rows.source_keys),
        Column("target", "Target", lambda row: row[1].target, keys=rows.target_keys),
        Column("subnetwork", "Subnetwork", lambda row: row[1].subnetwork, str, owners),
        figure_column("wavelength", "Wavelength", str, lambda: design.rows["wavelength"]),
        figure_column(
            "thz", "Frequency (THz)", wording.frequency, frequencies, missing="beyond the grid"
        ),
        figure_column("hops", "Hops", str, lambda: equipment.hops),
        figure_column(
            "km", "Length (km)", wording.tenths, lambda: equipment.lengths_km.round(6), digits=3
        ),
        figure_column(
            "loss", "Loss (dB)", wording.tenths, lambda: equipment.losses_db.round(6), digits=2
        ),
        Column("route", "Route", lambda row: arrow.join(row[1].route), keys=rows.route_keys),
    ]
    titles = {"source": "Between", "target": "And"} if services else {}
    if roadms := set(design.roadms):

        def switched_at(row: Numbered) -> str | None:
            return ", ".join(node for node in row[1].route[1:-1] if node in roadms) or None

        titles |= {"subnetwork": "First subnetwork", "loss": "Worst segment (dB)"}
        columns.append(Column("switched", "Switched at", switched_at))
    if design.has_backups:
        columns[1:1] = [] if services else _duty_columns(design)
        columns += _backup_columns(survey, rows, arrow) if services else []
    if survey.kept:

        def age(row: Numbered) -> str:
            return "new" if survey.is_new[row[0] - 1] else "kept"

        columns.append(Column("new", "New or kept", age, keys=lambda: 1 - survey.is_new))
    return Table([replace(c, title=titles.get(c.key, c.title)) for c in columns], rows)


def _duty_columns(design: PackedDesign) -> list[Column[Numbered]]:
    def requests() -> NDArray[np.int64]:
        return np.array([path.request for _, path in LightpathRows(design)])

    return [
        Column("request", "Request", lambda row: row[1].request, str, requests),
        Column("role", "Role", lambda row: row[1].role, keys=lambda: 1 - design.is_backup),
    ]


def _backup_columns(survey: Survey, rows: LightpathRows, arrow: str) -> list[Column[Numbered]]:
    design = survey.design

    def column(
        key: str, title: str, word: Any, value: Callable[[int], Any], keys: Callable[[], Any]
    ) -> Column[Numbered]:
        """`value` and `keys` are those of any lightpath, by its place."""

        def cell(row: Numbered) -> Any:
            mate = design.mates.item(row[0] - 1)
            return None if mate < 0 else value(mate)

        def of_mates() -> NDArray[np.float64]:
            return np.where(design.mates < 0, np.nan, keys()[design.mates])

        return Column(f"backup_{key}", f"Backup {title}", cell, word, of_mates)

    def route(place: int) -> str:
        return arrow.join(design.routes(lambda node: (node,), [place])[0])

    wavelengths = design.rows["wavelength"]
    return [
        column("wavelength", "wavelength", str, wavelengths.item, lambda: wavelengths),
        column("route", "route", None, route, rows.route_keys),
    ]
