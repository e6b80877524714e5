"""The three lists that a spreadsheet can hold: nodes, links and demands."""

from collections.abc import Callable, Iterable

from optimizer.formats.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.quantities import length_unit, parse, traffic_unit
from optimizer.formats.rows import data_rows
from optimizer.formats.sheet import Row
from optimizer.formats.table import Table
from optimizer.formats.traffic import REQUESTS
from optimizer.formats.wording import either, quote, some


def key_column(table: Table) -> int | None:
    """The column by which links refer to a node. Unnamed, it is the first that is free."""
    key = table.first("id", "name", "town")
    return table.first("") if key is None else key


def read_nodes(table: Table, draft: Draft) -> None:
    x, y = table.first("longitude"), table.first("latitude")
    if x is not None and y is not None:
        draft.axes = "degrees"
    else:
        x, y = table.first("x"), table.first("y")
    key = key_column(table)
    label = table.first("name", "town") if table.every("id") else None
    for row in data_rows(table, draft):
        position = table.value(row, x), table.value(row, y)
        draft.add_node(NodeEntry(table.sheet.place(row), row.text(key), *position, row.text(label)))
    _report_unused(table, draft, (key, label, x, y, table.first("type")), draft.notes)


def read_links(table: Table, draft: Draft, gnpy: bool) -> None:
    """GNPy's workbook has a second column of lengths, for the way back."""
    a, b, name = table.first("source"), table.first("target"), table.first("id", "name")
    name = None if gnpy else name
    lengths = table.every("length")
    if len(lengths) > 1 and not gnpy:
        _ambiguous(table, draft, lengths, "length", "set length_column to one")
    units = [table.columns[i].unit or table.caption_unit("length", draft) for i in lengths[:2]]
    blank, ends = [], _EndPositions(table, draft)
    for row in data_rows(table, draft):
        own = _row_unit(table, row, draft, length_unit)
        spans = [table.value(row, i, own or unit) for i, unit in zip(lengths, units, strict=False)]
        there, back = [(span,) if span else () for span in (*spans, None, None)[:2]]
        place = table.sheet.place(row)
        draft.add_link(LinkEntry(place, row.text(name), row.text(a), row.text(b), there, back))
        ends.add(row)
        if lengths and not there:
            blank.append(table.sheet.place(row, lengths[0]))
    if blank:
        draft.warnings.append(f"The length is blank at {some(blank)}.")
    used = (a, b, name, table.first("unit"), *lengths, *ends.columns)
    if lengths:
        _report_unused(table, draft, used, draft.notes)
    else:
        _report_unused(table, draft, used, draft.warnings, " Name a length in length_column.")


def read_demands(table: Table, draft: Draft, default_unit: str | None) -> None:
    source, target, name = table.first("source"), table.first("target"), table.first("id", "name")
    amount, times = _amount_column(table, draft), table.first("count")
    if amount is None:
        amount, times = times, None
    unit = _demand_unit(table, draft, amount) or default_unit
    for row in data_rows(table, draft):
        place = table.sheet.place(row, amount)
        value = table.value(row, amount, _row_unit(table, row, draft, traffic_unit) or unit)
        value = value or Value("1" if amount is None else "", place, unit)
        factor = None if times is None else Value(row.cell(times), table.sheet.place(row, times))
        ends = row.text(source), row.text(target)
        draft.add_demand(DemandEntry(table.sheet.place(row), row.text(name), *ends, value, factor))
    if times is not None:
        draft.notes.append(f"Each demand is multiplied by its {quote(table.header.text(times))}.")
    used = (source, target, name, amount, times, table.first("unit"))
    _report_unused(table, draft, used, draft.warnings)


def _amount_column(table: Table, draft: Draft) -> int | None:
    """A column called Demand may hold the amounts, or only name or number the rows."""
    columns = table.every("requests") or [*table.every("traffic"), *table.every("capacity")]
    columns = [i for i in columns if _has_numbers(table, i)] or columns[:1]
    columns = [i for i in columns if table.columns[i].unit] or columns
    if len(columns) > 1:
        _ambiguous(table, draft, columns, "traffic", "keep one of these columns")
    return next(iter(columns), None)


def _demand_unit(table: Table, draft: Draft, amount: int | None) -> str | None:
    if amount is None:
        if unread := [table.header.text(i) for i in table.every("") if _has_numbers(table, i)]:
            place, which = table.sheet.place(table.header), either(map(quote, unread))
            draft.fail(place, f'no column is known as traffic; if it is {which}, call it "traffic"')
        draft.warnings.append("The demand list has no amounts, so each row is one request.")
        return REQUESTS
    role, unit = table.columns[amount]
    if role in ("requests", "count"):
        return REQUESTS
    return unit or table.caption_unit("traffic", draft)


def _has_numbers(table: Table, column: int) -> bool:
    numbers_rows = column == 0 and table.header.text(column) in ("", "#")
    return not numbers_rows and any(parse(row.cell(column)).readings for row in table.rows)


def _row_unit(
    table: Table, row: Row, draft: Draft, unit_of: Callable[[str], str | None]
) -> str | None:
    """The unit in the row's own cell, where the table has a column of units."""
    column = table.first("unit")
    if (text := row.text(column)) and not unit_of(text):
        draft.fail(table.sheet.place(row, column), f"the unit {quote(text)} is unknown here")
    return unit_of(text)


def _ambiguous(table: Table, draft: Draft, columns: Iterable[int], what: str, fix: str) -> None:
    which = either(quote(table.header.text(column)) for column in columns)
    draft.fail(table.sheet.place(table.header), f"the {what} could be {which}; {fix}")


def _report_unused(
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
        if (column and not header) or role in ("source", "target", "longitude", "latitude"):
            to = draft.warnings
    if names:
        to.append(f"Ignored columns: {some(names)}.{advice}")


class _EndPositions:
    """Coordinates that a link list gives for the two ends in every row."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self.draft = table, draft
        self.seen: set[tuple[object, ...]] = set()
        self.ends = (
            (
                table.first("source"),
                table.first("source longitude"),
                table.first("source latitude"),
            ),
            (
                table.first("target"),
                table.first("target longitude"),
                table.first("target latitude"),
            ),
        )
        columns = [column for end in self.ends for column in end]
        self.columns = [] if None in columns or draft.nodes else columns

    def add(self, row: Row) -> None:
        for name, x, y in self.ends if self.columns else ():
            if (content := (row.text(name), row.cell(x), row.cell(y))) not in self.seen:
                self.seen.add(content)
                position = self.table.value(row, x), self.table.value(row, y)
                self.draft.axes = "degrees"
                self.draft.add_node(NodeEntry(self.table.sheet.place(row), content[0], *position))
